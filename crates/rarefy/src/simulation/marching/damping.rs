//! The stress and the heat flux after a projective step.

use rarefy_kinetic::Step;
use rarefy_time::InnerSteps;

use super::Marching;
use crate::solution::Solution;

/// Steps of fewer collision times than this follow the fast modes, and leave no error in them to damp.
const STIFF: f64 = 3.0;

impl Marching {
    /// Finds the stress and the heat flux at an output time, if a whole projective step has led there.
    ///
    /// Extrapolation leaves an error in the fast modes that does not shrink with ε, as the true values do. So a copy
    /// of f takes the inner steps of one stage and of two, and the line through the results is followed back.
    pub(super) fn prepare_output(&mut self, solution: &mut Solution) {
        let choice = self.controller.choice();
        let Some(method) = choice.method.projective().filter(|_| solution.problem.time.step.is_some()) else {
            return;
        };
        if choice.step.min(solution.time()) * self.controller.envelope().rates[1] < STIFF {
            return;
        }
        let k = 2 * (method.k() + 1);
        let inner = InnerSteps { k, corrected: false, ..InnerSteps::of(method) };
        let longer = &choice.name.method(inner);
        let time = solution.time();
        let evaluations = solution.domain.evaluations();
        self.has_damped_moments = [1, 2].into_iter().all(|stages| {
            let step = Step {
                name: &choice.name,
                method: longer,
                time,
                size: stages as f64 * method.damping_time(),
                in_halves: false,
                measures_change: false,
                first_order: &[],
            };
            let (_, incidents) = solution.domain.step(step);
            solution.domain.keep_moments(stages);
            solution.domain.undo();
            incidents.troubled.is_empty()
        });
        solution.domain.set_evaluations(evaluations);
    }
}
