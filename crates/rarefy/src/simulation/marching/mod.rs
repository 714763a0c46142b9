//! Marching in time.

mod damping;
mod failure;
mod saved;
mod settling;
mod stepping;
mod tolerance;

use rarefy_grid::{Gas, Moments};
use rarefy_kinetic::CellState;
use rarefy_plan::{StepController, TimeError};

use super::solution::Solution;
use super::tally::INSTABILITY;
use crate::advice::{broken_by_waves, check_steps, instability, outrun_by_forcing};
use crate::setup::{Problem, check_memory_for};
use crate::{Options, Result};

/// What takes a solution from one time to the next.
pub(super) struct Marching {
    pub(super) controller: StepController,
    /// Those of the step under way.
    next_states: Vec<CellState>,
    /// With a tolerance, the gas that this step gives if it is taken whole.
    whole_step: Vec<Gas>,
    pub(super) time_error: TimeError,
    /// The moments of the present state, if its own stress and heat flux will not do.
    pub(super) damped_moments: Option<Vec<Moments>>,
}

impl Marching {
    /// Plans the first steps, and sets the problem up if they can be afforded.
    pub(super) fn start(problem: Problem, options: &Options) -> Result<(Self, Solution)> {
        let controller = problem.controller(problem.controller_start())?;
        let copies = controller.choice().method.storage() + u64::from(problem.time.tolerance.is_some());
        check_memory_for(&problem.case, Some(options.processes()), copies, 0)?;
        let mut warnings = Vec::from_iter(check_steps(&problem, &controller)?);
        warnings.extend(broken_by_waves(&problem, &controller));
        warnings.extend(outrun_by_forcing(&problem));
        let mut solution = Solution::new(problem, options, warnings)?;
        let marching = Self {
            controller,
            next_states: solution.states.clone(),
            whole_step: Vec::new(),
            time_error: start_time_error(&solution),
            damped_moments: None,
        };
        marching.warn_of_instability(&mut solution);
        solution.warn_of_few_nodes();
        Ok((marching, solution))
    }

    /// Plans for the gas that is about to replace the solution's. After an error nothing has changed.
    pub(super) fn plan_for(&mut self, solution: &mut Solution, gas: &[Gas]) -> Result<()> {
        let problem = &solution.problem;
        let has_replanned = self.controller.restart(&problem.equation, problem.envelope(gas.iter()));
        solution.tally.replans += u64::from(has_replanned.map_err(|fault| problem.step_error(fault))?);
        self.warn_of_instability(solution);
        Ok(())
    }

    /// Forgets the states before the present one.
    pub(super) fn restart(&mut self, solution: &Solution) {
        self.time_error = start_time_error(solution);
        self.damped_moments = None;
    }

    fn warn_of_instability(&self, solution: &mut Solution) {
        solution.warn_once(INSTABILITY, |solution| instability(&solution.problem, &self.controller));
    }
}

fn start_time_error(solution: &Solution) -> TimeError {
    let states = &solution.states;
    TimeError::new(states.len(), solution.equation().velocity.axes().len(), &|cell| states[cell].gas)
}
