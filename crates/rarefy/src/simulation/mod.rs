//! A run in progress.

mod compatibility;
mod cycling;
mod distribution;
mod driver;
mod fields;
mod loading;
mod marching;
mod pilot;
mod probe;
mod reporting;
mod resuming;
mod saving;
mod succession;

use std::ops::ControlFlow;

use rarefy_kinetic::Semidiscretization;
use rarefy_time::MethodName;

use self::driver::Driver;
pub(crate) use self::probe::Probe;
use crate::diagnostics::kinds::idle_ranks;
use crate::results::Selection;
use crate::setup::Problem;
use crate::solution::Solution;
use crate::{Case, Error, Options, Result};

/// Runs a case to its end.
pub fn solve(case: &Case) -> Result<Simulation> {
    let mut simulation = Simulation::new(case)?;
    simulation.run()?;
    Ok(simulation)
}

/// A distribution and the means to advance it. After an error it holds the last good state.
pub struct Simulation {
    solution: Solution,
    driver: Driver,
    options: Options,
    /// The results that the history follows.
    followed: Selection,
}

impl Simulation {
    /// The case at time 0.
    pub fn new(case: &Case) -> Result<Self> {
        Self::with_options(case, &Options::new())
    }

    /// The case at time 0, with limits on how it uses the machine.
    pub fn with_options(case: &Case, options: &Options) -> Result<Self> {
        let problem = Problem::shared(case, Some(options.ranks()))?;
        let (driver, mut solution) = Driver::start(problem, options)?;
        if let Some(warning) = idle_ranks::warning(solution.domain.blocks(), options.ranks().all) {
            solution.warnings.give(warning);
        }
        let followed = Selection::of(&solution)?;
        Ok(Self { solution, driver, options: options.clone(), followed })
    }

    /// Takes one step, shortened if it reaches an output time or the end. Does nothing once finished.
    ///
    /// With the steady method it takes one cycle. If that method gives up, the run is finished and holds its best
    /// state, and this call and every later one return the reason as an error.
    pub fn step(&mut self) -> Result<()> {
        self.advance()?;
        self.outcome()
    }

    /// Takes steps until exactly `time`, which may lie past the end of the case. The steady method refuses.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.advance_to_with(time, |_| ControlFlow::Continue(()))
    }

    /// Like [`Self::advance_to`], and calls `observe` after each step. If that breaks, it returns early.
    pub fn advance_to_with(
        &mut self,
        time: f64,
        mut observe: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.driver.cycling().is_some() {
            let help = "call step or run, or set time.method = \"auto\" and a time.end";
            return Err(self.case().error(
                "time.method",
                "is the steady method, which has no time to advance",
                help,
            ));
        }
        if !(self.time()..f64::INFINITY).contains(&time) {
            let help = format!("give a finite time from {:?} on", self.time());
            return Err(Error::bad_input(format!("cannot advance to t = {time:?}"), help));
        }
        while self.time() < time
            && let Driver::Marching(marching) = &mut self.driver
        {
            marching.step_towards(&mut self.solution, time)?;
            if observe(self).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Takes steps until the run is finished.
    pub fn run(&mut self) -> Result<()> {
        while !self.is_finished() {
            self.advance()?;
        }
        self.outcome()
    }

    /// Whether the run has reached its end or the steady state that its case asks for, or has given up on that.
    pub fn is_finished(&self) -> bool {
        self.driver.is_finished(&self.solution)
    }

    /// Like [`Self::step`], but a steady method that gives up only finishes the run.
    pub(crate) fn advance(&mut self) -> Result<()> {
        if self.is_finished() { Ok(()) } else { self.driver.advance(&mut self.solution) }
    }

    /// The error, if the steady method has given up.
    pub(crate) fn outcome(&self) -> Result<()> {
        self.driver.cycling().and_then(|cycling| cycling.outcome.clone()).unwrap_or(Ok(()))
    }

    /// The time reached. The steady method leaves it as it is.
    pub fn time(&self) -> f64 {
        self.solution.tally.clock.time
    }

    /// The case as it is run, with its velocity grid filled in.
    pub fn case(&self) -> &Case {
        &self.solution.problem.case
    }

    /// Whether the spectrum says that the steps are stable.
    pub(crate) fn is_stable(&self) -> bool {
        self.driver.marching().is_none_or(|marching| marching.controller.decision().is_stable)
    }

    pub(crate) fn equation(&self) -> &Semidiscretization {
        &self.solution.problem.equation
    }

    /// The integrator of a march.
    pub(crate) fn method(&self) -> Option<MethodName> {
        self.driver.marching().map(|marching| marching.controller.choice().name)
    }

    /// The time of each frame, by its number.
    pub(crate) fn frame_times(&self) -> &[f64] {
        &self.solution.frame_times
    }

    /// The nodes along velocity axis 0, 1 or 2; empty if the case lacks that axis.
    ///
    /// In an axisymmetric flow, axes 1 and 2 are the angle ω and the speed ζ, with (v_y, v_z) = ζ(cos ω, sin ω).
    pub fn velocities(&self, axis: usize) -> &[f64] {
        self.solution.problem.equation.velocity.axes().get(axis).map_or(&[], |axis| axis.nodes())
    }

    /// The number of threads that it uses, which is fewer than its options allow if the case is small.
    pub fn threads(&self) -> usize {
        self.solution.domain.threads()
    }

    /// The number of unknowns: cells times velocity nodes, twice that with reduced dimensions.
    pub fn unknowns(&self) -> usize {
        self.solution.problem.equation.space.region().count()
            * self.solution.problem.equation.velocity.unknowns()
    }
}
