//! The stress and the heat flux after a projective step.

use std::array::from_fn;

use rarefy_grid::Moments;
use rarefy_kinetic::Step;
use rarefy_time::InnerSteps;

use super::Marching;
use crate::simulation::solution::Solution;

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
        let inner =
            InnerSteps { step: method.inner_step(), k, corrected: false, levels: method.levels().into() };
        let longer = &choice.name.method(inner);
        let time = solution.time();
        let evaluations = solution.domain.evaluations();
        let [once, twice] = [1.0, 2.0].map(|stages| {
            let size = stages * method.damping_time();
            let step =
                Step { name: choice.name, method: longer, time, size, in_halves: false, first_order: &[] };
            let is_sound = solution.domain.step(step, &mut self.next_states).troubled.is_empty()
                && self.next_states.iter().all(|cell| cell.gas.is_physical());
            let moments = is_sound.then(|| solution.domain.moments());
            solution.domain.undo();
            moments
        });
        solution.domain.set_evaluations(evaluations);
        self.damped_moments = once.zip(twice).map(|(once, twice)| {
            let now = solution.domain.moments().into_iter().zip(once.iter().zip(&twice));
            now.map(|(now, (once, twice))| followed_back(now, once, twice)).collect()
        });
    }
}

/// The gas of `now`, with the departure from equilibrium that it will have at two equal intervals, extrapolated.
fn followed_back(now: Moments, once: &Moments, twice: &Moments) -> Moments {
    let pressure =
        |cell: &Moments, i: usize, j: usize| if i == j { cell.gas.rho * cell.gas.temperature } else { 0.0 };
    let stress = |cell: &Moments, i: usize, j: usize| cell.pressure[i][j] - pressure(cell, i, j);
    let tensor =
        from_fn(|i| from_fn(|j| pressure(&now, i, j) + (2.0 * stress(once, i, j) - stress(twice, i, j))));
    Moments::new(now.gas, from_fn(|d| 2.0 * once.heat_flux[d] - twice.heat_flux[d]), tensor)
}
