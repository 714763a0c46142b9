//! One thread's pass over its cells.

use std::array::from_fn;
use std::ops::Range;

use pulp::Arch;
use rarefy_collision::{Collider, Collision};
use rarefy_grid::simd::Simd;
use rarefy_grid::{Buffer, Region, VelocityGrid};
use rarefy_time::Term;
use rarefy_transport::{Acceleration, Advection, Block};

use super::combination::Combination;
use crate::setup::Problem;

/// The stencils of a tile should fit in the second-level cache.
const CACHE_BYTES: usize = 512 << 10;
/// A tile reconstructs its lower faces again, so a narrower one wastes more work than it saves in traffic.
const NARROWEST_TILE: usize = 8;

/// The cells of a batch, their slopes and their Maxwellians should fit in the first-level cache.
const BATCH_BYTES: usize = 6 << 10;
const LARGEST_BATCH: usize = 8;

/// The terms of the equation.
pub(super) struct Physics {
    pub(super) velocity: VelocityGrid,
    collision: Collision,
    advection: Advection,
    acceleration: Option<Acceleration>,
    dimensions: usize,
    reach: usize,
    /// The number of cells that collide together.
    batch: usize,
    /// The sweep marches along x through tiles of at most this many cells along each axis.
    pub(super) tile: [usize; 3],
}

impl Physics {
    pub(super) fn new(problem: &Problem, region: Region) -> Self {
        let (velocity, force) = (problem.velocity.clone(), problem.case.spec().force);
        let density = problem.given_gas().map(|gas| gas.rho).fold(0.0, f64::max);
        let column_bytes = (2 * problem.scheme.reach() + 1) * velocity.cell_len() * size_of::<f64>();
        let ([_, ny, nz], columns) = (region.shape(), CACHE_BYTES / column_bytes);
        let along_z = nz.min(columns.isqrt().max(NARROWEST_TILE));
        Self {
            collision: problem.collision.clone(),
            advection: Advection::new(&problem.space, &velocity, density),
            acceleration: (force != [0.0; 3]).then(|| Acceleration::new(&velocity, force)),
            dimensions: problem.space.axes().len(),
            batch: (BATCH_BYTES / (velocity.cell_len() * size_of::<f64>())).clamp(1, LARGEST_BATCH),
            reach: problem.scheme.reach(),
            tile: [usize::MAX, ny.min((columns / along_z).max(NARROWEST_TILE)), along_z],
            velocity,
        }
    }
}

/// One thread's work space.
pub(super) struct Worker {
    collider: Collider,
    slopes: Buffer,
    /// Takes the flux differences that are not wanted.
    waste: Buffer,
    /// For each axis, the values on the last face of every line of cells that is under way.
    carried: [Buffer; 3],
    pub(super) troubled: Vec<[usize; 3]>,
}

impl Worker {
    pub(super) fn new(physics: &Physics) -> Self {
        let (len, [_, ny, nz]) = (physics.velocity.cell_len(), physics.tile);
        Self {
            collider: Collider::new(&physics.collision, &physics.velocity, physics.batch),
            slopes: Buffer::zeros(physics.batch * len),
            waste: Buffer::zeros(len),
            carried: [ny * nz, nz, 1].map(|lines| Buffer::zeros(lines * len)),
            troubled: Vec::new(),
        }
    }
}

/// The evaluation of one term at one state.
#[derive(Clone, Copy)]
pub(super) struct Kernel<'a> {
    pub(super) physics: &'a Physics,
    pub(super) block: &'a Block,
    pub(super) term: Term,
    pub(super) f: &'a [f64],
}

impl Kernel<'_> {
    pub(super) fn dispatch(
        self,
        arch: Arch,
        region: Region,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        struct Call<'a, 'b>(Kernel<'a>, Region, &'a mut Worker, &'a mut [Combination<'b>]);
        impl pulp::WithSimd for Call<'_, '_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) {
                self.0.sweep(simd, self.1, self.2, self.3);
            }
        }
        arch.dispatch(Call(self, region, worker, combinations));
    }

    #[inline(always)]
    pub(super) fn sweep<S: Simd>(
        self,
        simd: S,
        region: Region,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let tiles =
            Region { lower: [0; 3], upper: from_fn(|d| region.shape()[d].div_ceil(self.physics.tile[d])) };
        // Along the last axis that has more than one cell, neighbours are consecutive in memory.
        let along = self.block.region().shape().iter().rposition(|&cells| cells > 1).unwrap_or(0);
        for [_, j, k] in tiles.cells() {
            let tile = region.slab(1, j, tiles.upper[1]).slab(2, k, tiles.upper[2]);
            for mut cell in tile.with(along, tile.lower[along]..tile.lower[along] + 1).cells() {
                while cell[along] < tile.upper[along] {
                    let (first, count) = (
                        self.block.region().index(cell),
                        self.physics.batch.min(tile.upper[along] - cell[along]),
                    );
                    let collided = self.start_slopes(simd, first..first + count, worker);
                    for member in 0..count {
                        if collided && worker.collider.is_troubled(member) {
                            worker.troubled.push(cell);
                        }
                        self.finish_cell(simd, tile, cell, member, worker, combinations);
                        cell[along] += 1;
                    }
                }
            }
        }
    }

    /// Writes the collision term of a batch of cells, or what takes its place. Returns whether they collided.
    #[inline(always)]
    fn start_slopes<S: Simd>(self, simd: S, cells: Range<usize>, worker: &mut Worker) -> bool {
        let Physics { collision, velocity, .. } = self.physics;
        let values = &self.f[cells.start * velocity.cell_len()..cells.end * velocity.cell_len()];
        let slopes = &mut worker.slopes[..values.len()];
        match self.term {
            Term::Identity => slopes.copy_from_slice(values),
            Term::NonStiff => slopes.fill(0.0),
            term => {
                let h = if let Term::Implicit(h) = term { h } else { 0.0 };
                worker.collider.slopes(simd, collision, velocity, h, values, slopes);
                return true;
            }
        }
        false
    }

    /// Adds the force and transport to the slope of one `member` of the batch, and combines it into the targets.
    #[inline(always)]
    fn finish_cell<S: Simd>(
        self,
        simd: S,
        tile: Region,
        cell: [usize; 3],
        member: usize,
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let Self { physics, block, term, f } = self;
        let len = physics.velocity.cell_len();
        let start = block.region().index(cell) * len;
        let (values, slope) = (&f[start..][..len], &mut worker.slopes[member * len..][..len]);
        if matches!(term, Term::Whole | Term::NonStiff) {
            if let Some(acceleration) = &physics.acceleration {
                acceleration.apply(values, slope);
            }
            let [_, ny, nz] = block.region().shape();
            let leading = f.get(start + (physics.reach * ny * nz + 1) * len..).unwrap_or(values);
            let target =
                |index: usize| combinations.get(index).map_or(values, |first| first.target_from(start));
            let upcoming = [target(0), leading, target(1)];
            let (y, z) = (cell[1] - tile.lower[1], cell[2] - tile.lower[2]);
            let lines = [y * physics.tile[2] + z, z, 0];
            for axis in 0..physics.dimensions {
                let (carried, mut next) = (&mut worker.carried[axis][lines[axis] * len..], cell);
                if cell[axis] == tile.lower[axis] {
                    let face = block.face(f, axis, cell);
                    physics.advection.apply(simd, axis, &face, carried, &mut worker.waste, values);
                }
                next[axis] += 1;
                physics.advection.apply(
                    simd,
                    axis,
                    &block.face(f, axis, next),
                    carried,
                    slope,
                    upcoming[axis],
                );
            }
        }
        for combination in combinations {
            combination.apply(simd, start, slope);
        }
    }
}
