//! Long messages as several short ones, since MPI counts in 32 bits.

use smallvec::SmallVec;

use crate::link::{Link, Transfer};

/// A link that hands no more than so many bytes at a time to another.
#[derive(Debug)]
pub struct InPieces<L> {
    link: L,
    most_bytes: usize,
}

impl<L: Link> InPieces<L> {
    /// `most_bytes` must hold a number, and be the same in every process.
    pub fn new(link: L, most_bytes: usize) -> Self {
        Self { link, most_bytes }
    }
}

impl<L: Link> Link for InPieces<L> {
    fn rank(&self) -> usize {
        self.link.rank()
    }

    fn size(&self) -> usize {
        self.link.size()
    }

    fn local_size(&self) -> usize {
        self.link.local_size()
    }

    fn sharing_cores(&self) -> usize {
        self.link.sharing_cores()
    }

    /// The first piece that is not full ends the message, so that one may be empty.
    fn send(&self, to: usize, message: &[u8]) {
        let pieces = message.chunks_exact(self.most_bytes);
        let last = pieces.remainder();
        pieces.chain([last]).for_each(|piece| self.link.send(to, piece));
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        let mut message = self.link.receive(from);
        let mut latest = message.len();
        while latest == self.most_bytes {
            let piece = self.link.receive(from);
            latest = piece.len();
            message.extend(piece);
        }
        message
    }

    fn has_message(&self, from: usize) -> bool {
        self.link.has_message(from)
    }

    /// Ghost layers are as long in each direction.
    fn exchange(&self, transfers: &mut [Transfer<'_>], meanwhile: &mut dyn FnMut()) {
        let numbers = self.most_bytes / size_of::<f64>();
        let mut pieces = SmallVec::<[Transfer; 6]>::new();
        for Transfer { peer, side, peer_side, outgoing, incoming } in transfers {
            for (outgoing, incoming) in outgoing.chunks(numbers).zip(incoming.chunks_mut(numbers)) {
                pieces.push(Transfer { peer: *peer, side: *side, peer_side: *peer_side, outgoing, incoming });
            }
        }
        self.link.exchange(&mut pieces, meanwhile);
    }
}
