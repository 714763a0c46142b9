//! Marching in time.

mod attempt;
mod damping;
mod failure;
mod saved;
mod settling;
mod stepping;
mod watching;

use rarefy_grid::Gas;
use rarefy_plan::{StepController, TimeError, Watch};

use crate::diagnostics::kinds::too_many_steps;
use crate::setup::{Problem, check_memory_for};
use crate::solution::Solution;
use crate::{Options, Result, diagnostics};

/// What takes a solution from one time to the next.
pub(super) struct Marching {
    pub(super) controller: StepController,
    pub(super) time_error: TimeError,
    watch: Watch,
    /// A tolerance halves every step already. Otherwise the watch needs room for the copy of f that halving takes.
    is_watched: bool,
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
        let has_room = || check_memory_for(&problem.case, Some(options.ranks()), copies + 1, 0).is_ok();
        let is_watched = problem.time.tolerance.is_none() && has_room();
        too_many_steps::refuse(&problem, &controller)?;
        let mut solution = Solution::new(problem, options)?;
        solution.warnings = diagnostics::at_start(&solution.problem, Some(&controller));
        let followed_cells = TimeError::followed_cells(solution.equation().space.region().count());
        let mut followed_gas = Vec::new();
        let time_error = start_time_error(&solution, &followed_cells, &mut followed_gas);
        let watch = Watch::default();
        let marching = Self {
            controller,
            time_error,
            watch,
            is_watched,
            followed_cells,
            followed_gas,
            has_damped_moments: false,
        };
        Ok((marching, solution))
    }

    /// Plans for the gas that is about to replace the solution's. After an error nothing has changed.
    pub(super) fn plan_for(&mut self, solution: &mut Solution, gas: &[Gas]) -> Result<()> {
        let problem = &solution.problem;
        let has_replanned = self.controller.restart(&problem.equation, problem.envelope(gas.iter().copied()));
        solution.tally.replans += u64::from(has_replanned.map_err(|fault| problem.step_error(fault))?);
        diagnostics::at_replan(solution, &self.controller);
        Ok(())
    }

    /// Plans for the present gas and time, as if the run started there.
    fn plan_anew(&mut self, solution: &Solution) -> Result<()> {
        let problem = &solution.problem;
        let envelope = problem.envelope_of_cells(&solution.survey);
        let state = problem.controller_start().at(&problem.equation, solution.time(), envelope);
        self.controller = problem.controller(state)?;
        Ok(())
    }

    /// Goes on from the state of another run, and from the error in time that its march has left.
    pub(super) fn take_over(&mut self, solution: &mut Solution, earlier: Option<&Self>) -> Result<()> {
        self.plan_anew(solution)?;
        diagnostics::at_replan(solution, &self.controller);
        self.restart(solution);
        if let Some(earlier) = earlier {
            self.time_error.restore(earlier.time_error.history().clone());
        }
        Ok(())
    }

    /// Forgets the states before the present one.
    pub(super) fn restart(&mut self, solution: &Solution) {
        self.time_error = start_time_error(solution, &self.followed_cells, &mut self.followed_gas);
        self.watch = Watch::default();
        self.has_damped_moments = false;
    }
}

fn start_time_error(solution: &Solution, cells: &[usize], gas: &mut Vec<Gas>) -> TimeError {
    solution.gas_in(cells.iter().copied(), gas);
    TimeError::new(&solution.equation().velocity, gas, solution.survey.densities())
}
