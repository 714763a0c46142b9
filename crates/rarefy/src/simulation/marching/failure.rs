//! What to say when no retry of a step has helped.

use rarefy_grid::Gas;

use super::Marching;
use crate::diagnostics::kinds::limited_target;
use crate::diagnostics::kinds::unstable_steps::Symptom;
use crate::diagnostics::step_advice::steadier_parameters;
use crate::notation::{describe_point, rounded};
use crate::solution::Solution;
use crate::{Error, ErrorKind};

/// A frequency that fails within these factors of ρ or T gets the blame.
const NEARBY: [f64; 2] = [0.95, 1.05];

impl Marching {
    /// The error for a step that left no gas in `cell`.
    pub(super) fn failure(&self, solution: &mut Solution, cell: [usize; 3]) -> Error {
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
        let help = model_remedy(solution, gas).unwrap_or_else(|| self.step_remedy(solution));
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

    /// The fix if the steps are to blame. Those that are set also get a warning.
    fn step_remedy(&self, solution: &mut Solution) -> String {
        let time = &solution.problem.time;
        if time.step.is_some() || !self.controller.decision().is_stable {
            self.warn_of_instability(solution, Symptom::NoGas);
            format!("the step is probably too long: {}", steadier_parameters(solution, &self.controller))
        } else if !time.is_automatic() {
            "no shorter step helped; set time.method = \"auto\", which tries other methods, or widen or refine the velocity grid".into()
        } else {
            "no shorter step helped; widen or refine the velocity grid, or set space.scheme = \"upwind1\""
                .into()
        }
    }
}

/// The fix if the collision model is to blame, given the last good state of the cell.
fn model_remedy(solution: &Solution, gas: Gas) -> Option<String> {
    let collision = &solution.equation().collision;
    let scaled = |factor: f64| {
        [Gas { rho: factor * gas.rho, ..gas }, Gas { temperature: factor * gas.temperature, ..gas }]
    };
    if !collision.properties().is_conservative {
        Some("the sampled Maxwellian does not conserve at small ε; set collision.equilibrium = \"conservative\"".into())
    } else if NEARBY.into_iter().flat_map(scaled).any(|gas| !collision.has_rate(&gas)) {
        Some(
            "collision.frequency is negative or not finite near that state; make it hold for every ρ and T"
                .into(),
        )
    } else {
        None
    }
}
