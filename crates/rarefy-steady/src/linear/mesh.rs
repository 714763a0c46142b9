//! The orders and the coarsenings of a box of cells.

use std::array::from_fn;

use rarefy_grid::Region;

/// Smoothing works along the axes with the narrowest cells, so only those within this factor are coarsened.
const MOST_ASPECT: f64 = 1.5;
/// A thinner slab, or one with fewer cells, would weaken the smoother and not repay a thread.
const THINNEST_SLAB: usize = 4;
const SMALLEST_SLAB: usize = 900;

/// What a linear solver knows of its cells.
#[derive(Clone)]
pub(crate) struct Mesh {
    /// Where the blocks of the processes begin along each axis, and where the last one ends.
    pub(crate) edges: [Vec<usize>; 3],
    pub(crate) spacing: [f64; 3],
    pub(crate) is_periodic: [bool; 3],
}

impl Mesh {
    pub(crate) fn whole(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.edges[d][self.edges[d].len() - 1]) }
    }

    /// The cells of one process.
    pub(crate) fn block(&self, rank: usize) -> Region {
        let place = self.blocks().cell(rank);
        Region {
            lower: from_fn(|d| self.edges[d][place[d]]),
            upper: from_fn(|d| self.edges[d][place[d] + 1]),
        }
    }

    /// The process that has a cell.
    pub(super) fn owner(&self, cell: [usize; 3]) -> usize {
        self.blocks().index(from_fn(|d| self.edges[d].partition_point(|&edge| edge <= cell[d]) - 1))
    }

    fn blocks(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.edges[d].len() - 1) }
    }

    /// The same cells as one block.
    pub(super) fn undivided(&self) -> Self {
        Self { edges: self.whole().upper.map(|cells| vec![0, cells]), ..*self }
    }

    /// The cells of a block that a thread takes at a time. They make 1, 2, 4, … slabs of whole planes.
    pub(super) fn slab(block: Region) -> usize {
        let planes = block.shape()[block.slowest_axis()];
        let most = (planes / THINNEST_SLAB).min(block.count() / SMALLEST_SLAB).max(1);
        planes.div_ceil(1 << most.ilog2()) * (block.count() / planes)
    }

    /// The mesh of pairs of cells within each block, and the parent of each cell.
    pub(super) fn coarsened(&self) -> (Self, impl Fn([usize; 3]) -> [usize; 3] + use<>) {
        let can_shrink = |d: &usize| self.whole().upper[*d] > self.blocks().upper[*d];
        let narrowest = (0..3).filter(can_shrink).map(|d| self.spacing[d]).fold(f64::INFINITY, f64::min);
        let ratio: [usize; 3] = from_fn(|d| 1 + usize::from(self.spacing[d] <= MOST_ASPECT * narrowest));
        let mut edges: [Vec<usize>; 3] = from_fn(|_| vec![0]);
        let mut parents: [Vec<usize>; 3] = Default::default();
        for d in 0..3 {
            for (block, ends) in self.edges[d].windows(2).enumerate() {
                let (first, cells) = (edges[d][block], ends[1] - ends[0]);
                parents[d].extend((0..cells).map(|cell| first + cell / ratio[d]));
                edges[d].push(first + cells.div_ceil(ratio[d]));
            }
        }
        let coarse = Self { edges, spacing: from_fn(|d| self.spacing[d] * ratio[d] as f64), ..*self };
        (coarse, move |cell| from_fn(|d| parents[d][cell[d]]))
    }

    /// How far from the diagonal a stencil with this reach lies, in the order of elimination.
    pub(crate) fn half_width(&self, reach: usize) -> usize {
        let axis = self.slowest_axis();
        reach * self.whole().count() / self.whole().shape()[axis] * (1 + usize::from(self.is_periodic[axis]))
    }

    /// Plane by plane. Along a periodic axis the planes come from both ends in turn, so that the seam lies in the band.
    pub(super) fn elimination_order(&self) -> Vec<usize> {
        let (region, is_periodic) = (self.whole(), self.is_periodic);
        let axis = self.slowest_axis();
        let count = region.shape()[axis];
        let plane = move |turn: usize| match (is_periodic[axis], turn % 2) {
            (false, _) => turn,
            (true, 0) => turn / 2,
            (true, _) => count - 1 - turn / 2,
        };
        let cells = |turn| {
            let moved = move |cell: [usize; 3]| from_fn(|d| if d == axis { plane(turn) } else { cell[d] });
            region.with(axis, 0..1).cells().map(move |cell| region.index(moved(cell)))
        };
        (0..count).flat_map(cells).collect()
    }

    fn slowest_axis(&self) -> usize {
        (0..3).max_by_key(|&d| self.whole().shape()[d] * (2 - usize::from(self.is_periodic[d]))).unwrap_or(0)
    }
}
