//! The exchange of ghost layers with other processes.

use std::sync::Arc;

use rarefy_grid::{Buffer, Region, Side};
use rarefy_transport::Block;
use smallvec::SmallVec;

use crate::link::{Link, Transfer};

/// The sides of a block that face other blocks.
pub(crate) struct Halo {
    link: Arc<dyn Link>,
    /// Each side, the process beyond it, and the layers to send there.
    sides: Vec<(Side, usize, Buffer)>,
    /// The cells whose stencils reach no other block.
    pub(super) interior: Region,
    /// The rest of the block.
    pub(super) rim: Vec<Region>,
}

impl Halo {
    pub(crate) fn new(
        link: Arc<dyn Link>,
        peers: impl Iterator<Item = (Side, usize)>,
        block: &mut Block,
        reach: usize,
    ) -> Self {
        let mut halo = Self { link, sides: Vec::new(), interior: block.region(), rim: Vec::new() };
        for (side @ Side { axis, end }, peer) in peers {
            halo.sides.push((side, peer, Buffer::zeros(block.ghosts_mut(side).len())));
            let (lower, upper) = (halo.interior.lower[axis], halo.interior.upper[axis]);
            let depth = reach.min(upper - lower);
            let [rim, rest] = if end == 0 {
                [lower..lower + depth, lower + depth..upper]
            } else {
                [upper - depth..upper, lower..upper - depth]
            };
            halo.rim.push(halo.interior.with(axis, rim));
            halo.interior = halo.interior.with(axis, rest);
        }
        halo
    }

    /// Fills the ghosts of these sides. `meanwhile` may work on the interior while they are under way.
    pub(super) fn exchange(&mut self, block: &mut Block, f: &[f64], mut meanwhile: impl FnMut(&Block)) {
        let mut ghosts = SmallVec::<[Buffer; 6]>::new();
        for (side, _, outgoing) in &mut self.sides {
            block.export(f, *side, outgoing);
            ghosts.push(std::mem::take(block.ghosts_mut(*side)));
        }
        let mut transfers = SmallVec::<[Transfer; 6]>::new();
        for ((side, peer, outgoing), incoming) in self.sides.iter().zip(&mut ghosts) {
            let peer_side = side.opposite().index();
            transfers.push(Transfer { peer: *peer, side: side.index(), peer_side, outgoing, incoming });
        }
        self.link.exchange(&mut transfers, &mut || meanwhile(block));
        drop(transfers);
        for ((side, ..), ghosts) in self.sides.iter().zip(ghosts) {
            *block.ghosts_mut(*side) = ghosts;
        }
    }
}
