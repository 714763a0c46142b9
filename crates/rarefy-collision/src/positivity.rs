//! Removes the negative part of a target, and keeps its mass, momentum and energy.

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::{Lanes, Simd};

use crate::relaxation::Relaxation;

/// A target counts as positive once its negative part has less than this share of the mass.
const TOLERANCE: f64 = 1e-10;
/// This bounds the work where the grid has no positive distribution with the moments of f.
const MOST_ROUNDS: usize = 30;

/// Turns the `difference` S − f into that of a target that is not negative. Returns the share of the mass
/// that was negative.
///
/// It projects in turn onto S ≥ 0 and onto the moments of f. Both sets are convex and hold M, so this converges.
/// The last projection onto the moments is left to the caller.
#[inline(always)]
pub(crate) fn make_positive<S: Simd>(
    work: &mut Relaxation<S>,
    grid: &VelocityGrid,
    lane: usize,
    f: &[f64],
    difference: &mut [f64],
) -> f64 {
    let simd = work.maxwellians.simd;
    let density = work.maxwellians.gas.rho.lane(lane);
    let negative = clip(simd, grid, f, difference) / density;
    let mut remaining = negative;
    for _ in 0..MOST_ROUNDS {
        if remaining < TOLERANCE {
            break;
        }
        work.correction.conserve(&work.maxwellians, grid, lane, difference);
        remaining = clip(simd, grid, f, difference) / density;
    }
    negative
}

/// Raises S to 0 wherever it is negative, in each component, and returns the mass that this adds.
#[inline(always)]
fn clip<S: Simd>(simd: S, grid: &VelocityGrid, f: &[f64], difference: &mut [f64]) -> f64 {
    let count = grid.cell_len() / S::F64_LANES;
    let masses = grid.component_len() / S::F64_LANES;
    let f = simd.read(f, count);
    let mut difference = simd.write(difference, count);
    let mut added = simd.splat(0.0);
    for i in 0..count {
        let clipped = difference.at(i).max(-f.at(i));
        if i < masses {
            added += clipped - difference.at(i);
        }
        difference.set(i, clipped);
    }
    added.sum()
}
