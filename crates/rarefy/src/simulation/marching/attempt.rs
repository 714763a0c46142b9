//! The length and the method of the next step.

use rarefy_kinetic::{Clock, Face, Step};
use rarefy_plan::{Choice, StepController};

use crate::solution::Solution;

/// A step to try.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) size: f64,
    /// Whether plain Runge-Kutta stands in for the planned method.
    is_plain: bool,
}

impl Attempt {
    /// The next one on the way to `stop`, and the clock after it.
    pub(super) fn next(controller: &StepController, solution: &Solution, stop: f64) -> (Self, Clock) {
        let time = solution.time();
        let landing = controller.landing(time, stop);
        let planned = controller.step(time);
        let following = solution.problem.following_step(time, planned, landing);
        let plain = (following < planned).then(|| controller.plain_step(following)).flatten();
        let (size, clock) = solution.tally.clock.tick(plain.unwrap_or(following), landing);
        (Self { size, is_plain: plain.is_some() }, clock)
    }

    pub(super) fn choice(self, controller: &StepController) -> &Choice {
        controller.plain().filter(|_| self.is_plain).unwrap_or(controller.choice())
    }

    /// It as a whole step from the present state.
    pub(super) fn step<'a>(
        self,
        controller: &'a StepController,
        solution: &Solution,
        first_order: &'a [Face],
    ) -> Step<'a> {
        let choice = self.choice(controller);
        Step {
            name: &choice.name,
            method: &choice.method,
            time: solution.time(),
            size: self.size,
            in_halves: false,
            measures_change: solution.problem.steady.is_some(),
            first_order,
        }
    }
}
