//! Carries the messages of a Rarefy cluster over MPI.
//!
//! An internal crate of Rarefy: programs should use the `mpi` feature of the command line.

use std::sync::Arc;

use mpi::Threading;
use mpi::environment::Universe;
use mpi::request::WaitGuard;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};
use rarefy::cluster::{InPieces, Link, Transfer, dismiss, follow};

/// Ghost layers carry the number of the side that receives them, from 0 to 5.
const MESSAGE_TAG: i32 = 6;
/// MPI counts the bytes of a message in 31 bits.
const MOST_BYTES: usize = 1 << 30;

/// This process' place in an MPI job. Dropping it ends MPI.
pub struct World {
    link: Arc<dyn Link>,
    _universe: Universe,
}

impl World {
    /// Starts MPI, or returns `None` if the library cannot be called from the solver's threads.
    ///
    /// `cores` is a fingerprint of the cores that this process may use.
    pub fn join(cores: u64) -> Option<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)?;
        let world = universe.world();
        let machine = world.split_shared(0);
        let [rank, size, local_size] = [world.rank(), world.size(), machine.size()].map(|n| n as usize);
        let sharing_cores = count_alike(&machine, cores);
        // A rank that panics would leave the others waiting for ever.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            report(panic);
            SimpleCommunicator::world().abort(1);
        }));
        let link = Arc::new(InPieces::new(Mpi { rank, size, local_size, sharing_cores }, MOST_BYTES));
        (threading >= Threading::Serialized).then_some(Self { link, _universe: universe })
    }

    /// Whether this is rank 0.
    pub fn is_leader(&self) -> bool {
        self.link.rank() == 0
    }

    /// Whether every rank gives the same value. All ranks call this together.
    pub fn agrees_on(&self, value: u64) -> bool {
        count_alike(&SimpleCommunicator::world(), value) == self.link.size()
    }

    /// The link to give to the leader's simulation.
    pub fn link(&self) -> Arc<dyn Link> {
        self.link.clone()
    }

    /// Rank 0 does `work` and returns its result. The others serve it until then.
    pub fn lead_or_follow<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        if !self.is_leader() {
            follow(&self.link);
            return None;
        }
        let result = work();
        dismiss(&*self.link);
        Some(result)
    }
}

/// The number of processes that give this value.
fn count_alike(group: &SimpleCommunicator, value: u64) -> usize {
    let mut all = vec![0_u64; group.size() as usize];
    group.all_gather_into(&value, &mut all[..]);
    all.into_iter().filter(|&other| other == value).count()
}

#[derive(Debug)]
struct Mpi {
    rank: usize,
    size: usize,
    local_size: usize,
    sharing_cores: usize,
}

impl Link for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn local_size(&self) -> usize {
        self.local_size
    }

    fn sharing_cores(&self) -> usize {
        self.sharing_cores
    }

    fn send(&self, to: usize, message: &[u8]) {
        SimpleCommunicator::world().process_at_rank(to as i32).send_with_tag(message, MESSAGE_TAG);
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        SimpleCommunicator::world().process_at_rank(from as i32).receive_vec_with_tag(MESSAGE_TAG).0
    }

    fn has_message(&self, from: usize) -> bool {
        SimpleCommunicator::world()
            .process_at_rank(from as i32)
            .immediate_probe_with_tag(MESSAGE_TAG)
            .is_some()
    }

    fn exchange(&self, transfers: &mut [Transfer<'_>], meanwhile: &mut dyn FnMut()) {
        let Some((Transfer { peer, side, peer_side, outgoing, incoming }, rest)) =
            transfers.split_first_mut()
        else {
            return meanwhile();
        };
        let world = SimpleCommunicator::world();
        let peer = world.process_at_rank(*peer as i32);
        let (side, peer_side) = (*side as i32, *peer_side as i32);
        // Each level starts one transfer, and its guards wait for it once the levels within have returned.
        mpi::request::scope(|scope| {
            let _received =
                WaitGuard::from(peer.immediate_receive_into_with_tag(scope, &mut **incoming, side));
            let _sent = WaitGuard::from(peer.immediate_send_with_tag(scope, *outgoing, peer_side));
            self.exchange(rest, meanwhile);
        });
    }
}
