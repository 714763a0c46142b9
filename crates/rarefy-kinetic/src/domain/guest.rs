//! Work on the blocks that is not a step in time, such as a cycle towards a steady state.

use rarefy_grid::{Buffer, Region, Side};
use rarefy_time::{Base, System, Term, Update};
use rarefy_transport::Scheme;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::message::{receive_numbers, send_numbers};
use super::partition::Partition;
use super::team::Team;
use crate::fallback::Face;
use crate::link::Link;
use crate::rhs::{Incidents, RightHandSide};

/// What another crate keeps beside each block. Every process has one, and all get the same orders.
pub trait Guest: Send {
    /// What it can be told to do. It is encoded only for other processes.
    type Order: Serialize + DeserializeOwned + Sync;

    /// Carries out an order on the distribution `f` of a block. Each cell has the same count of numbers in `given`,
    /// and so it must in the answer.
    fn serve(&mut self, order: &Self::Order, given: &[f64], f: &mut Buffer, rhs: &mut BlockRhs) -> Vec<f64>;
}

/// The right-hand side of one block. All processes must evaluate it together.
pub struct BlockRhs<'a> {
    pub(super) rhs: &'a mut RightHandSide,
    /// The other blocks.
    pub neighbours: Neighbours<'a>,
    /// All processes, and the threads of this one.
    pub team: Team<'a>,
}

impl BlockRhs<'_> {
    /// The cells of the block.
    pub fn region(&self) -> Region {
        self.rhs.block().region()
    }

    /// Uses a scheme that reaches no further than the equation's own, with first order on these faces.
    pub fn use_scheme(&mut self, scheme: Scheme, first_order: &[Face]) {
        let block = self.rhs.block_mut();
        block.use_scheme(scheme);
        block.restore_order();
        first_order.iter().for_each(|&(axis, cell)| block.lower_order(axis, cell));
    }

    /// Gives the cells that bodies have merged their common mean.
    pub fn merge(&mut self, cells: &mut [f64]) {
        self.rhs.merge(cells);
    }

    /// Sets `result` to `base` + `weight`·∂f/∂t.
    pub fn evaluate(
        &mut self,
        f: &Buffer,
        base: Base<Buffer>,
        weight: f64,
        result: &mut Buffer,
    ) -> Incidents {
        self.rhs.evaluate(Term::Whole, 0.0, f, &mut [Update::new(result, base, weight)]);
        self.rhs.take_incidents()
    }
}

/// The blocks that touch one block, without those across a periodic side of the mesh.
#[derive(Clone, Copy)]
pub struct Neighbours<'a> {
    pub(super) link: Option<&'a dyn Link>,
    pub(super) partition: Partition,
}

impl Neighbours<'_> {
    /// Where the blocks begin along each axis, and where the last one ends. The blocks are numbered like cells.
    pub fn edges(&self) -> [Vec<usize>; 3] {
        self.partition.edges()
    }

    /// Sends numbers to the block beyond a side, if there is one.
    pub fn send(&self, side: Side, numbers: impl Iterator<Item = f64>) {
        if let Some((link, peer)) = self.beyond(side) {
            send_numbers(link, peer, numbers);
        }
    }

    /// Waits for the numbers of the block beyond a side. Without a block there are none.
    pub fn receive(&self, side: Side) -> Vec<f64> {
        self.beyond(side).map(|(link, peer)| receive_numbers(link, peer)).unwrap_or_default()
    }

    fn beyond(&self, side: Side) -> Option<(&dyn Link, usize)> {
        let link = self.link?;
        let position = |region| side.layer(region).lower[side.axis];
        let is_inner = position(self.partition.block(link.rank())) != position(self.partition.whole());
        Some((link, self.partition.neighbour(link.rank(), side).filter(|_| is_inner)?))
    }
}
