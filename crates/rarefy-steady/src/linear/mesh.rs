//! The orders and the coarsenings of a box of cells.

use std::array::from_fn;

use rarefy_grid::Region;

/// Smoothing works along the axes with the narrowest cells, so only those within this factor are coarsened.
const MOST_ASPECT: f64 = 1.5;

/// What a linear solver knows of its cells.
#[derive(Clone, Copy)]
pub(crate) struct Mesh {
    pub(crate) region: Region,
    pub(crate) spacing: [f64; 3],
    pub(crate) is_periodic: [bool; 3],
}

impl Mesh {
    /// The mesh of pairs of cells, and the parent of each cell.
    pub(super) fn coarsened(self) -> (Self, Vec<usize>) {
        let shape = self.region.shape();
        let narrowest =
            (0..3).filter(|&d| shape[d] > 1).map(|d| self.spacing[d]).fold(f64::INFINITY, f64::min);
        let ratio: [usize; 3] = from_fn(|d| 1 + usize::from(self.spacing[d] <= MOST_ASPECT * narrowest));
        let region = Region { lower: [0; 3], upper: from_fn(|d| shape[d].div_ceil(ratio[d])) };
        let parents = self.region.cells().map(|cell| region.index(from_fn(|d| cell[d] / ratio[d]))).collect();
        (Self { region, spacing: from_fn(|d| self.spacing[d] * ratio[d] as f64), ..self }, parents)
    }

    /// How far from the diagonal a stencil with this reach lies, in the order of elimination.
    pub(crate) fn half_width(self, reach: usize) -> usize {
        let axis = self.slowest_axis();
        reach * self.region.count() / self.region.shape()[axis] * (1 + usize::from(self.is_periodic[axis]))
    }

    /// Plane by plane. Along a periodic axis the planes come from both ends in turn, so that the seam lies in the band.
    pub(super) fn elimination_order(self) -> Vec<usize> {
        let Self { region, is_periodic, .. } = self;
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

    fn slowest_axis(self) -> usize {
        (0..3).max_by_key(|&d| self.region.shape()[d] * (2 - usize::from(self.is_periodic[d]))).unwrap_or(0)
    }
}
