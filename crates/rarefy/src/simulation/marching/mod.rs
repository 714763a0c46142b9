//! Marching in time.

mod damping;
mod failure;
mod saved;
mod settling;
mod stepping;
mod tolerance;

use rarefy_grid::Gas;
use rarefy_plan::{StepController, TimeError};

use super::solution::Solution;
use super::tally::INSTABILITY;
use crate::diagnostics::step_advice::{broken_by_waves, check_steps, instability, outrun_by_forcing};
use crate::setup::{Problem, check_memory_for};
use crate::{Options, Result};

/// What takes a solution from one time to the next.
pub(super) struct Marching {
    pub(super) controller: StepController,
    pub(super) time_error: TimeError,
    /// The cells that the time error follows, and their latest gas.
    followed_cells: Vec<usize>,
    followed_gas: Vec<Gas>,
    /// Whether the stress and the heat flux of the present state are to come from inner steps.
    pub(super) has_damped_moments: bool,
}

impl Marching {
    /// Plans the first steps, and sets the problem up if they can be afforded.
    pub(super) fn start(problem: Problem, options: &Options) -> Result<(Self, Solution)> {
        let controller = problem.controller(problem.controller_start())?;
        let copies = controller.choice().method.storage() + u64::from(problem.time.tolerance.is_some());
        check_memory_for(&problem.case, Some(options.ranks()), copies, 0)?;
        let mut warnings = Vec::from_iter(check_steps(&problem, &controller)?);
        warnings.extend(broken_by_waves(&problem, &controller));
        warnings.extend(outrun_by_forcing(&problem));
        let mut solution = Solution::new(problem, options, warnings)?;
        let followed_cells = TimeError::followed_cells(solution.equation().space.region().count());
        let mut followed_gas = Vec::new();
        let time_error = start_time_error(&solution, &followed_cells, &mut followed_gas);
        let marching =
            Self { controller, time_error, followed_cells, followed_gas, has_damped_moments: false };
        marching.warn_of_instability(&mut solution);
        solution.warn_of_few_nodes();
        Ok((marching, solution))
    }

    /// Plans for the gas that is about to replace the solution's. After an error nothing has changed.
    pub(super) fn plan_for(&mut self, solution: &mut Solution, gas: &[Gas]) -> Result<()> {
        let problem = &solution.problem;
        let has_replanned = self.controller.restart(&problem.equation, problem.envelope(gas.iter().copied()));
        solution.tally.replans += u64::from(has_replanned.map_err(|fault| problem.step_error(fault))?);
        self.warn_of_instability(solution);
        Ok(())
    }

    /// Forgets the states before the present one.
    pub(super) fn restart(&mut self, solution: &Solution) {
        self.time_error = start_time_error(solution, &self.followed_cells, &mut self.followed_gas);
        self.has_damped_moments = false;
    }

    fn warn_of_instability(&self, solution: &mut Solution) {
        solution.warn_once(INSTABILITY, |solution| instability(&solution.problem, &self.controller));
    }
}

fn start_time_error(solution: &Solution, cells: &[usize], gas: &mut Vec<Gas>) -> TimeError {
    solution.gas_in(cells.iter().copied(), gas);
    TimeError::new(solution.equation().velocity.axes().len(), gas)
}
