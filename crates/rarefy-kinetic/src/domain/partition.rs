//! How space is cut into blocks, one for each process.

use std::array::from_fn;

use rarefy_grid::{Region, Side};

use crate::semidiscretization::Semidiscretization;

/// A grid of near-equal blocks, numbered like cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partition {
    whole: Region,
    blocks: Region,
    is_periodic: [bool; 3],
}

impl Partition {
    /// As many blocks as there are processes, if each can be as thick as its ghosts, and the least area between them.
    pub(crate) fn new(equation: &Semidiscretization, processes: usize) -> Self {
        let whole = equation.space.region();
        let most = whole.shape().map(|cells| (cells / equation.scheme.reach()).clamp(1, processes));
        let is_periodic: [bool; 3] = from_fn(|d| equation.is_periodic(d));
        let area = |counts: &[usize; 3]| -> usize {
            let cuts = |d: usize| if is_periodic[d] && counts[d] > 1 { counts[d] } else { counts[d] - 1 };
            (0..3).map(|d| cuts(d) * (whole.count() / whole.shape()[d])).sum()
        };
        let with_z = |x: usize, y: usize| [x, y, most[2].min(processes / (x * y))];
        let choices = (1..=most[0]).flat_map(|x| (1..=most[1].min(processes / x)).map(move |y| with_z(x, y)));
        let best =
            choices.max_by_key(|counts| (counts.iter().product::<usize>(), std::cmp::Reverse(area(counts))));
        Self { whole, blocks: Region { lower: [0; 3], upper: best.unwrap_or([1; 3]) }, is_periodic }
    }

    /// The number of blocks.
    pub(crate) fn count(&self) -> usize {
        self.blocks.count()
    }

    pub(crate) fn whole(&self) -> Region {
        self.whole
    }

    pub(crate) fn block(&self, rank: usize) -> Region {
        let place = self.blocks.cell(rank);
        (0..3).fold(self.whole, |block, d| block.slab(d, place[d], self.blocks.upper[d]))
    }

    pub(crate) fn edges(&self) -> [Vec<usize>; 3] {
        let counts = self.blocks.upper;
        from_fn(|d| (0..=counts[d]).map(|block| self.whole.slab(d, block, counts[d]).lower[d]).collect())
    }

    pub(crate) fn owner(&self, cell: [usize; 3]) -> usize {
        // Block b starts at ⌊nb/p⌋, so cell i lies in block ⌊((i + 1)p − 1)/n⌋.
        self.blocks.index(from_fn(|d| ((cell[d] + 1) * self.blocks.upper[d] - 1) / self.whole.upper[d]))
    }

    /// The process beyond one side of a block, if there is another.
    pub(crate) fn neighbour(&self, rank: usize, side: Side) -> Option<usize> {
        let axis = side.axis;
        let mut place = self.blocks.cell(rank);
        let count = self.blocks.upper[axis];
        let is_outer = place[axis] == side.outermost(count);
        place[axis] = side.next_periodic(place[axis], count);
        (count > 1 && (self.is_periodic[axis] || !is_outer)).then(|| self.blocks.index(place))
    }
}
