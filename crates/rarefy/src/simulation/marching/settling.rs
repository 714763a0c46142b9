//! How far a march is from its steady state.
//!
//! A small residual r does not say that it is near, since a mode that decays over a time τ is still rτ from its limit. No decay
//! that a run has shown rules out a slower one behind it, so τ is the longest that the gas and the domain allow.

use rarefy_grid::Gas;
use rarefy_kinetic::{Change, GasScales, gas_ranges};

use super::Marching;

use crate::solution::Solution;

/// The least share of a whole step from which a residual is taken.
const SHORTEST_TELLING_STEP: f64 = 1e-6;

/// A variation that only the loads on the walls depend on counts this many times.
const WALL_ALLOWANCE: f64 = 10.0;

/// Shear heats a gas by at least this share of the square of its range of speeds.
const VISCOUS_HEATING: f64 = 0.05;
/// A gas is in motion if its speeds have this share of its variation.
const MOVING: f64 = 0.1;
/// Round-off hides whether a smaller relative variation has settled.
const LEAST_DRIVE: f64 = 1e-7;
/// A gas that varies and changes by less than this, relatively, is uniform.
const ROUND_OFF: f64 = 1e-11;

impl Marching {
    /// With `time.steady`, judges the step just taken.
    pub(super) fn measure_settling(&self, solution: &mut Solution, step: f64) {
        let Some(tolerance) = solution.problem.steady else { return };

        // A sliver of a step shows only round-off, or nothing.
        if step >= SHORTEST_TELLING_STEP * self.controller.step(solution.time()) {
            let residual = solution.survey.extremes.change.any / step;
            let is_near_end = solution.time() + step >= solution.problem.time.end;
            solution.tally.residual = Some(residual);
            solution.tally.change_to_come =
                (residual < tolerance || is_near_end).then(|| self.change_to_come(solution, step));
        }
    }

    /// rτ over the flow's variation, at most 1, after a step of this length.
    fn change_to_come(&self, solution: &Solution, step: f64) -> f64 {
        let Change { any: change, motion, warming } = solution.survey.extremes.change;
        let variation = variation(solution);
        if variation.max(change) < ROUND_OFF && solution.equation().force == [0.0; 3] {
            return 0.0;
        }
        let steps_to_come = solution.decay_time() / step;
        let mut share = change / variation.max(f64::MIN_POSITIVE);

        // Near the fluid limit the shear and the heat flux follow u and T alone, however little those vary.
        for (change, drive) in [motion, warming].into_iter().zip(wall_drives(solution, variation)) {
            if drive > LEAST_DRIVE {
                share = share.max(change / (WALL_ALLOWANCE * drive));
            }
        }
        (share * steps_to_come).min(1.0)
    }
}

/// The widest relative range of ρ, u and T. A flow that nothing drives ends uniform, so its start counts too.
fn variation(solution: &Solution) -> f64 {
    let problem = &solution.problem;
    let [speeds, temperatures] = spread(solution.bounds().chain(problem.boundary_gas.iter().copied()));
    let present = GasScales::of(solution.bounds()).range.max(speeds).max(temperatures);
    if solution.equation().force != [0.0; 3] || spread(problem.boundary_gas.iter().copied()) != [0.0; 2] {
        return present;
    }
    // The entropy shows the start of a gas whose moments never varied.
    let [first, latest] = [solution.tally.first, solution.tally.latest].map(|all| all.entropy / all.mass);
    present.max(problem.given_range).max((latest - first).abs())
}

/// The ranges of u/√T and T/T that keep up a shear and a heat flux at the walls.
fn wall_drives(solution: &Solution, variation: f64) -> [f64; 2] {
    let equation = solution.equation();
    let walls = equation.walls().filter(|&side| equation.boundary(side).is_diffuse);
    let emitted: Vec<Gas> = walls
        .flat_map(|side| equation.boundary_gas(side))
        .chain(solution.problem.diffuse_surface().map(|(_, gas)| gas))
        .collect();
    if emitted.is_empty() {
        return [0.0; 2];
    }
    let [sliding, heating] = spread(emitted.iter().copied());
    let [speeds, temperatures] = spread(solution.bounds().chain(emitted));
    let viscous = if speeds > MOVING * variation { VISCOUS_HEATING * speeds * speeds } else { 0.0 };
    let if_driven = |drive: f64, range: f64| if drive > LEAST_DRIVE { drive.max(range) } else { 0.0 };
    [if_driven(sliding, speeds), if_driven(heating.max(viscous), temperatures)]
}

/// The widest range of u/√T, and the range of T/T. They are 0 if there is no gas.
fn spread(gas: impl Iterator<Item = Gas>) -> [f64; 2] {
    let [_, [coldest, hottest], speeds @ ..] = gas_ranges(gas);
    if coldest > hottest {
        return [0.0; 2];
    }
    let widest = speeds.into_iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    [widest / hottest.sqrt(), (hottest - coldest) / hottest]
}
