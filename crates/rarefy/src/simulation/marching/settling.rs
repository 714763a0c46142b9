//! Whether a march has reached its steady state.
//!
//! A small residual r does not say so, since a mode that decays over a time τ is still rτ from its limit. No decay
//! that a run has shown rules out a slower one behind it, so τ is the longest that the gas and the domain allow.

use rarefy_grid::Gas;
use rarefy_kinetic::{Change, GasScales, gas_ranges};

use super::Marching;
use crate::diagnostics::unsteadiness::no_steady_state;
use crate::notation::rounded;
use crate::simulation::solution::Solution;

/// The least share of a whole step from which a residual is taken.
const SHORTEST_TELLING_STEP: f64 = 1e-6;
/// The share of the flow's variation that may still be to come.
const MOST_TO_COME: f64 = 1e-3;
/// A variation that only the loads on the walls depend on counts this many times.
const WALL_ALLOWANCE: f64 = 10.0;
/// A run that is still changing at the time t has a mode with a τ of at least this share of t.
const SHARE_OF_AGE: f64 = 0.1;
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
        let is_at_end = solution.time() == solution.problem.time.end;
        // A sliver of a step shows only round-off, or nothing.
        if step >= SHORTEST_TELLING_STEP * self.controller.step(solution.time()) {
            let residual = solution.survey.extremes.change.any / step;
            let is_near_end = solution.time() + step >= solution.problem.time.end;
            solution.tally.residual = Some(residual);
            solution.tally.change_to_come =
                (residual < tolerance || is_near_end).then(|| self.change_to_come(solution, step));
        }
        if is_at_end && solution.has_settled() == Some(false) {
            solution.warnings.push(solution.unsettled_warning(tolerance));
        }
    }

    /// rτ over the flow's variation, at most 1, after a step of this length.
    fn change_to_come(&self, solution: &Solution, step: f64) -> f64 {
        let Change { any: change, motion, warming } = solution.survey.extremes.change;
        let variation = solution.variation();
        if variation.max(change) < ROUND_OFF && solution.equation().force == [0.0; 3] {
            return 0.0;
        }
        let steps_to_come = solution.decay_time() / step;
        let mut share = change / variation.max(f64::MIN_POSITIVE);

        // Near the fluid limit the shear and the heat flux follow u and T alone, however little those vary.
        for (change, drive) in [motion, warming].into_iter().zip(solution.wall_drives(variation)) {
            if drive > LEAST_DRIVE {
                share = share.max(change / (WALL_ALLOWANCE * drive));
            }
        }
        (share * steps_to_come).min(1.0)
    }
}

impl Solution {
    /// Whether marching has reached the end time, or the steady state that the case asks for.
    pub(in crate::simulation) fn has_marched_far_enough(&self) -> bool {
        self.time() >= self.problem.time.end || self.has_settled() == Some(true)
    }

    /// With `time.steady`, whether marching has reached the steady state.
    pub(in crate::simulation) fn has_settled(&self) -> Option<bool> {
        let tolerance = self.problem.steady?;
        let is_slow = self.tally.residual.is_some_and(|residual| residual < tolerance);
        Some(is_slow && self.tally.change_to_come.is_some_and(|share| share < MOST_TO_COME))
    }

    /// τ.
    pub(in crate::simulation) fn decay_time(&self) -> f64 {
        self.relaxation_time().max(SHARE_OF_AGE * self.time())
    }

    /// The widest relative range of ρ, u and T. A flow that nothing drives ends uniform, so its start counts too.
    fn variation(&self) -> f64 {
        let problem = &self.problem;
        let [speeds, temperatures] = spread(self.bounds().chain(problem.boundary_gas.iter().copied()));
        let present = GasScales::of(self.bounds()).range.max(speeds).max(temperatures);
        if self.equation().force != [0.0; 3] || spread(problem.boundary_gas.iter().copied()) != [0.0; 2] {
            return present;
        }
        // The entropy shows the start of a gas whose moments never varied.
        let [first, latest] = [self.tally.first, self.tally.latest].map(|all| all.entropy / all.mass);
        present.max(problem.given_range).max((latest - first).abs())
    }

    /// The ranges of u/√T and T/T that keep up a shear and a heat flux at the walls.
    fn wall_drives(&self, variation: f64) -> [f64; 2] {
        let equation = self.equation();
        let walls = equation.walls().filter(|&side| equation.boundary(side).is_diffuse);
        let emitted: Vec<Gas> = walls
            .flat_map(|side| equation.boundary_gas(side))
            .chain(self.problem.diffuse_surface().map(|(_, gas)| gas))
            .collect();
        if emitted.is_empty() {
            return [0.0; 2];
        }
        let [sliding, heating] = spread(emitted.iter().copied());
        let [speeds, temperatures] = spread(self.bounds().chain(emitted));
        let viscous = if speeds > MOVING * variation { VISCOUS_HEATING * speeds * speeds } else { 0.0 };
        let if_driven = |drive: f64, range: f64| if drive > LEAST_DRIVE { drive.max(range) } else { 0.0 };
        [if_driven(sliding, speeds), if_driven(heating.max(viscous), temperatures)]
    }

    fn unsettled_warning(&self, tolerance: f64) -> String {
        if let Some((message, fix)) = no_steady_state(self.equation()) {
            return format!("the end time came first, and {message}; {fix}, or remove time.steady");
        }
        let mut reasons = Vec::new();
        if let Some(residual) = self.tally.residual {
            let excess = format!(", where time.steady asks for less than {}", rounded(tolerance));
            let excess = if residual < tolerance { "" } else { &excess };
            reasons.push(format!("the fields still change by {} per unit time{excess}", rounded(residual)));
        }
        if let Some(share) = self.tally.change_to_come {
            let amount =
                if share < 1.0 { format!("about {}%", two_digits(100.0 * share)) } else { "all".into() };
            reasons.push(format!(
                "the slowest decay takes a time of about {}, so up to {amount} of the flow's variation is still to come",
                two_digits(self.decay_time())
            ));
        }
        reasons.push(
            "raise time.end, or solve for the steady state directly with time.method = \"steady\"".into(),
        );
        format!("the end time came before the steady state: {}", reasons.join("; "))
    }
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

fn two_digits(value: f64) -> String {
    rounded(format!("{value:.1e}").parse().unwrap_or(value))
}
