//! The order in which a pass takes the cells: tiles, their lines, and batches of those.

use std::array::from_fn;

use rarefy_grid::Region;
use rarefy_grid::simd::MAX_LANES;

/// The stencils of a tile should stay in cache.
const TILE_BYTES: usize = 1 << 20;
/// A tile reconstructs its lower faces again, so a narrower one wastes more work than it saves in traffic.
const NARROWEST_TILE: usize = 24;
/// Small cells share the cost of setting up a loop, as far as the first-level cache holds their derivatives.
const RUN_BYTES: usize = 10 << 10;

/// How many cells are taken together. No result depends on it.
#[derive(Clone, Copy)]
pub(super) struct Batching {
    /// The pass marches along x through tiles of at most this many cells along each axis.
    pub(super) tile: [usize; 3],
    /// The cells that collide together: at least one for each SIMD lane.
    pub(super) batch: usize,
    /// The cells of a batch that are transported together.
    pub(super) run: usize,
}

impl Batching {
    pub(super) fn new(region: Region, cell_len: usize, reach: usize, lanes: usize) -> Self {
        let cell_bytes = cell_len * size_of::<f64>();
        let columns = TILE_BYTES / ((2 * reach + 1) * cell_bytes);
        let [_, ny, nz] = region.shape();
        let widest =
            |cells: usize, wanted: usize| cells.div_ceil((cells / wanted.max(NARROWEST_TILE)).max(1));
        let along_z = widest(nz, columns.isqrt());
        let along_y = widest(ny, columns / along_z);
        let run = 1 << (RUN_BYTES / cell_bytes).clamp(1, 2 * MAX_LANES).ilog2();
        Self { tile: [usize::MAX, along_y, along_z], batch: (2 * lanes).max(run), run }
    }
}

/// Cells that follow each other in memory.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) first: [usize; 3],
    pub(super) along: usize,
    pub(super) count: usize,
}

impl Run {
    #[inline(always)]
    pub(super) fn cell(self, member: usize) -> [usize; 3] {
        from_fn(|d| self.first[d] + usize::from(d == self.along) * member)
    }

    /// Cuts it into runs of at most this many cells.
    #[inline(always)]
    pub(super) fn parts(self, most: usize) -> impl Iterator<Item = Self> {
        let part =
            move |member| Self { first: self.cell(member), count: most.min(self.count - member), ..self };
        (0..self.count).step_by(most).map(part)
    }
}
