//! A run in progress.

mod accuracy;
mod distribution;
mod energy;
mod energy_warning;
mod grid_warnings;
mod marching;
mod model_warning;
mod outflow;
mod probe;
mod resuming;
mod saving;
mod solution;
mod tally;
#[cfg(test)]
mod tests;
mod velocity_error;
mod walls;

use std::ops::ControlFlow;

use rarefy_grid::{Moments, Side};
use rarefy_kinetic::Semidiscretization;
use rarefy_time::MethodName;

use self::marching::Marching;
pub(crate) use self::probe::Probe;
use self::solution::Solution;
use crate::setup::Problem;
use crate::{Accuracy, Case, Error, Fields, Options, Record, Result, Summary, WallLoad};

/// Runs a case to its end.
pub fn solve(case: &Case) -> Result<Simulation> {
    let mut simulation = Simulation::new(case)?;
    simulation.run()?;
    Ok(simulation)
}

/// A distribution and the means to advance it. After an error it holds the last good state.
pub struct Simulation {
    solution: Solution,
    marching: Marching,
    options: Options,
}

impl Simulation {
    /// The case at time 0.
    pub fn new(case: &Case) -> Result<Self> {
        Self::with_options(case, &Options::new())
    }

    /// The case at time 0, with limits on how it uses the machine.
    pub fn with_options(case: &Case, options: &Options) -> Result<Self> {
        let problem = Problem::shared(case, Some(options.processes()))?;
        let (marching, solution) = Marching::start(problem, options)?;
        Ok(Self { solution, marching, options: options.clone() })
    }

    /// Takes one step, shortened if it reaches an output time or the end. Does nothing once finished.
    pub fn step(&mut self) -> Result<()> {
        let end = self.solution.problem.time.end;
        if self.is_finished() { Ok(()) } else { self.marching.step_towards(&mut self.solution, end) }
    }

    /// Takes steps until exactly `time`, which may lie past the end of the case.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.advance_to_with(time, |_| ControlFlow::Continue(()))
    }

    /// Like [`Self::advance_to`], and calls `observe` after each step. If that breaks, it returns early.
    pub fn advance_to_with(
        &mut self,
        time: f64,
        mut observe: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<()> {
        if !(self.time()..f64::INFINITY).contains(&time) {
            let help = format!("give a finite time from {:?} on", self.time());
            return Err(Error::bad_input(format!("cannot advance to t = {time:?}"), help));
        }
        while self.time() < time {
            self.marching.step_towards(&mut self.solution, time)?;
            if observe(self).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Takes steps until the run is finished.
    pub fn run(&mut self) -> Result<()> {
        while !self.is_finished() {
            self.step()?;
        }
        Ok(())
    }

    /// Whether the run has reached its end, or the steady state that its case asks for.
    pub fn is_finished(&self) -> bool {
        self.solution.has_marched_far_enough()
    }

    /// With `time.steady`, the fastest relative change of any cell per unit time in the last step.
    pub fn residual(&self) -> Option<f64> {
        self.solution.tally.residual
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.solution.tally.clock.time
    }

    /// The case as it is run, with its velocity grid filled in.
    pub fn case(&self) -> &Case {
        &self.solution.problem.case
    }

    /// The totals of the present state.
    pub fn record(&self) -> Record {
        self.solution.tally.latest
    }

    /// The method and the cost of the run so far.
    pub fn summary(&self) -> Summary {
        let choice = self.marching.controller.choice();
        let tally = &self.solution.tally;
        let projective = choice.method.projective();
        Summary {
            method: choice.name.name().into(),
            step: choice.step,
            inner_step: projective.map(|method| method.inner_step()),
            k: projective.map(|method| method.k()),
            steps: tally.steps,
            time: self.time(),
            rhs_evaluations: self.solution.domain.evaluations(),
            solve_seconds: tally.seconds,
            drift: tally.latest.drift_since(&tally.first),
            replans: tally.replans,
            retries: tally.retries,
            fallbacks: tally.fallbacks,
            steady: self.solution.has_settled(),
            residual: tally.residual,
            change_to_come: tally.change_to_come,
            walls: self.solution.wall_loads(),
            accuracy: self.is_finished().then(|| self.accuracy()),
        }
    }

    /// The moments of every cell.
    pub fn fields(&self) -> Fields {
        let equation = self.equation();
        let of = |cells: &[Moments]| {
            Fields::of_moments(self.time(), &equation.space, equation.velocity.axes().len(), cells)
        };
        self.marching.damped_moments.as_deref().map_or_else(|| of(&self.solution.domain.moments()), of)
    }

    /// Estimates of the errors of the present state. This takes about as long as a few evaluations.
    pub fn accuracy(&self) -> Accuracy {
        Accuracy { time: self.marching.time_error.estimate(), ..self.solution.accuracy() }
    }

    /// The load on each face of a wall, in the order of its cells.
    pub(crate) fn face_loads(&self, side: Side) -> Vec<WallLoad> {
        self.solution.face_loads(side)
    }

    /// Removes the warnings that have come up since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.solution.warnings)
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.solution.warnings.push(warning);
    }

    /// Whether the spectrum says that the steps are stable.
    pub(crate) fn is_stable(&self) -> bool {
        self.marching.controller.decision().is_stable
    }

    pub(crate) fn equation(&self) -> &Semidiscretization {
        &self.solution.problem.equation
    }

    pub(crate) fn method(&self) -> MethodName {
        self.marching.controller.choice().name
    }

    pub(crate) fn steps(&self) -> u64 {
        self.solution.tally.steps
    }

    /// The time of each frame, by its number.
    pub(crate) fn frame_times(&self) -> &[f64] {
        &self.solution.frame_times
    }

    /// The nodes along velocity axis 0, 1 or 2; empty if the case lacks that axis.
    pub fn velocities(&self, axis: usize) -> &[f64] {
        self.solution.problem.equation.velocity.axes().get(axis).map_or(&[], |axis| axis.nodes())
    }

    /// The number of unknowns: cells times velocity nodes, twice that with reduced dimensions.
    pub fn unknowns(&self) -> usize {
        self.solution.problem.equation.space.region().count()
            * self.solution.problem.equation.velocity.unknowns()
    }
}
