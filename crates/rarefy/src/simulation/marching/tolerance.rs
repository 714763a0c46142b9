//! Warnings for a march that misses `time.tolerance`.

use super::Marching;
use crate::notation::rounded;
use crate::simulation::solution::Solution;

/// An estimated error of this many times the tolerance is more than the estimate's own uncertainty.
const MOST_EXCESS: f64 = 4.0;

impl Marching {
    pub(super) fn shortest_step_warning(&self, solution: &Solution) -> Option<String> {
        Some(format!(
            "at t = {} even the shortest step of {} misses time.tolerance, and the run goes on with it; raise the \
             tolerance, or use a method of higher order if the flow is smooth",
            rounded(solution.time()),
            self.controller.choice().name.name()
        ))
    }

    /// Halving a step does not show the error of inner steps, but the history of the moments does.
    pub(super) fn floor_warning(&self, solution: &Solution) -> Option<String> {
        let tolerance = solution.problem.time.tolerance?;
        self.controller.choice().method.projective().filter(|method| method.k() > 0)?;
        let error = self.time_error.estimate();
        (error > MOST_EXCESS * tolerance).then(|| {
            format!(
                "the inner steps of {} leave a time error of about {error:.0e} at any Δt, which is more than \
                 time.tolerance; set time.method = \"auto\", and leave the inner steps to be planned",
                self.controller.choice().name.name()
            )
        })
    }
}
