//! One thread's pass over its cells.

use std::array::from_fn;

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

/// The terms of the equation.
pub(super) struct Physics {
    pub(super) velocity: VelocityGrid,
    collision: Collision,
    advection: Advection,
    acceleration: Option<Acceleration>,
    dimensions: usize,
    reach: usize,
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
            reach: problem.scheme.reach(),
            tile: [usize::MAX, ny.min((columns / along_z).max(NARROWEST_TILE)), along_z],
            velocity,
        }
    }
}

/// One thread's work space.
pub(super) struct Worker {
    collider: Collider,
    slope: Buffer,
    /// For each axis, the values on the last face of every line of cells that is under way.
    carried: [Buffer; 3],
    pub(super) troubled: Vec<[usize; 3]>,
}

impl Worker {
    pub(super) fn new(physics: &Physics) -> Self {
        let (len, [_, ny, nz]) = (physics.velocity.cell_len(), physics.tile);
        Self {
            collider: Collider::new(&physics.collision, &physics.velocity),
            slope: Buffer::zeros(len),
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
        for [_, j, k] in tiles.cells() {
            let tile = region.slab(1, j, tiles.upper[1]).slab(2, k, tiles.upper[2]);
            for x in tile.lower[0]..tile.upper[0] {
                for y in tile.lower[1]..tile.upper[1] {
                    for z in tile.lower[2]..tile.upper[2] {
                        self.cell(simd, tile, [x, y, z], worker, combinations);
                    }
                }
            }
        }
    }

    /// Adds up collisions, the force and transport in `worker.slope`, and combines it into the targets.
    #[inline(always)]
    fn cell<S: Simd>(
        self,
        simd: S,
        tile: Region,
        cell: [usize; 3],
        worker: &mut Worker,
        combinations: &mut [Combination],
    ) {
        let Self { physics, block, term, f } = self;
        let len = physics.velocity.cell_len();
        let start = block.region().index(cell) * len;
        let (values, slope) = (&f[start..][..len], &mut worker.slope[..len]);
        let is_moving = matches!(term, Term::Whole | Term::NonStiff);
        let moving_axes = 0..if is_moving { physics.dimensions } else { 0 };
        let (y, z) = (cell[1] - tile.lower[1], cell[2] - tile.lower[2]);
        let line = [y * physics.tile[2] + z, z, 0];

        for axis in moving_axes.clone().filter(|&axis| cell[axis] == tile.lower[axis]) {
            // Only the face value is wanted: the slope is overwritten next.
            let carried = &mut worker.carried[axis][line[axis] * len..];
            physics.advection.apply(simd, axis, &block.face(f, axis, cell), carried, slope, values);
        }
        match term {
            Term::Identity => slope.copy_from_slice(values),
            Term::NonStiff => slope.fill(0.0),
            _ => {
                let h = if let Term::Implicit(h) = term { h } else { 0.0 };
                if !worker.collider.slope(simd, &physics.collision, &physics.velocity, h, values, slope) {
                    worker.troubled.push(cell);
                }
            }
        }
        if is_moving && let Some(acceleration) = &physics.acceleration {
            acceleration.apply(values, slope);
        }
        let [_, ny, nz] = block.region().shape();
        let leading = f.get(start + (physics.reach * ny * nz + 1) * len..).unwrap_or(values);
        let target = |index: usize| combinations.get(index).map_or(values, |first| first.target_from(start));
        let upcoming = [target(0), leading, target(1)];
        for axis in moving_axes {
            let mut next = cell;
            next[axis] += 1;
            let carried = &mut worker.carried[axis][line[axis] * len..];
            physics.advection.apply(simd, axis, &block.face(f, axis, next), carried, slope, upcoming[axis]);
        }
        for combination in combinations {
            combination.apply(simd, start, slope);
        }
    }
}
