//! What to say when no retry of a step has helped.

use rarefy_grid::Gas;
use rarefy_plan::Envelope;

use super::Marching;
use crate::diagnostics::kinds::limited_target;
use crate::diagnostics::step_advice::stable_parameters;
use crate::notation::{describe_point, rounded};
use crate::solution::Solution;
use crate::{Error, ErrorKind};

/// A frequency that fails within these factors of ρ or T gets the blame.
const NEARBY: [f64; 2] = [0.95, 1.05];

impl Marching {
    /// The error for a step that left no gas in `cell`.
    pub(super) fn failure(&self, solution: &Solution, cell: [usize; 3]) -> Error {
        let space = &solution.problem.equation.space;
        let mut found = Vec::new();
        solution.gas_in([space.region().index(cell)].into_iter(), &mut found);
        let gas = found[0];
        let message = format!(
            "the gas in cell {:?} at {} turned non-physical in the step from t = {}, when it had ρ = {} and T = {}",
            &cell[..space.axes().len()],
            describe_point(space, space.centre(cell)),
            rounded(solution.time()),
            rounded(gas.rho),
            solution.case().temperature_text(gas.temperature),
        );
        let help = self.remedy(solution, gas);
        let help = match limited_target::remedy(solution.equation()) {
            Some(remedy) => format!("{help}; {remedy}"),
            None => help,
        };
        let help = match solution.case().own_model() {
            Some(model) => format!(
                "check that the collision model {model:?} writes a finite value for every unknown, and keeps to its rates; if it does, {help}"
            ),
            None => help,
        };
        Error::new(ErrorKind::RunFailed, message, help)
    }

    /// The most likely fix, given the last good state of the cell.
    fn remedy(&self, solution: &Solution, gas: Gas) -> String {
        let problem = &solution.problem;
        let collision = &problem.equation.collision;
        let is_stable = self.controller.decision().is_stable;
        let scaled = |factor: f64| {
            [Gas { rho: factor * gas.rho, ..gas }, Gas { temperature: factor * gas.temperature, ..gas }]
        };
        if !collision.properties().is_conservative {
            "the sampled Maxwellian does not conserve at small ε; set collision.equilibrium = \"conservative\"".into()
        } else if NEARBY.into_iter().flat_map(scaled).any(|gas| !collision.has_rate(&gas)) {
            "collision.frequency is negative or not finite near that state; make it hold for every ρ and T"
                .into()
        } else if problem.time.step.is_some() || !is_stable {
            // Parameters that were unstable from the start have spoilt the last state. Others were outrun by it.
            let extremes = &solution.survey.extremes;
            let reached = is_stable.then_some((extremes.fastest.gas, extremes.rates));
            let given = problem.given_gas().map(|gas| (gas, collision.rate_range(&gas)));
            let envelope = Envelope::of_rated(&problem.equation, given.chain(reached));
            let advice = stable_parameters(problem, envelope.widened(&problem.equation));
            format!("the step is probably too long: {advice}")
        } else if !problem.time.is_automatic() {
            "no shorter step helped; set time.method = \"auto\", which tries other methods, or widen or refine the velocity grid".into()
        } else {
            "no shorter step helped; widen or refine the velocity grid, or set space.scheme = \"upwind1\""
                .into()
        }
    }
}
