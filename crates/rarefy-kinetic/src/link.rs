//! What a cluster needs from a message-passing library.

/// Blocking messages between the processes of one run. Only one thread of a process calls at a time.
pub trait Link: Send + Sync + std::fmt::Debug {
    /// The number of this process. Process 0 leads.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn size(&self) -> usize;

    /// The number of processes on this machine.
    fn local_size(&self) -> usize;

    /// The number of processes that may use the same cores as this one, itself included.
    fn sharing_cores(&self) -> usize;

    /// Sends a message. Messages to one process arrive in order.
    fn send(&self, to: usize, message: &[u8]);

    /// Waits for the next message from a process.
    fn receive(&self, from: usize) -> Vec<u8>;

    /// Whether a message from a process has begun to arrive.
    fn has_message(&self, from: usize) -> bool;

    /// Starts all transfers, calls `meanwhile` once, and waits for them.
    fn exchange(&self, transfers: &mut [Transfer<'_>], meanwhile: &mut dyn FnMut());
}

/// The ghost layers that cross one side of a block.
#[derive(Debug)]
pub struct Transfer<'a> {
    /// The process on the other side.
    pub peer: usize,
    /// The [index](rarefy_grid::Side::index) of the side.
    pub side: usize,
    /// That of the opposite side, by which the peer knows it.
    pub peer_side: usize,
    /// What to send.
    pub outgoing: &'a [f64],
    /// Where to receive.
    pub incoming: &'a mut [f64],
}
