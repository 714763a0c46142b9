//! A run in progress.

mod compatibility;
mod cycling;
mod distribution;
mod driver;
mod fields;
mod jacobian;
mod ladder;
mod loading;
mod marching;
mod operator;
mod pilot;
mod probe;
mod relatives;
mod reporting;
mod resuming;
mod right_hand_side;
mod saving;
mod succession;

use std::ops::ControlFlow;

use rarefy_kinetic::Semidiscretization;
use rarefy_steady::{COPIES, bytes_per_cell};
use rarefy_time::MethodName;

use self::driver::Driver;
pub use self::jacobian::Jacobian;
pub(crate) use self::ladder::{Differences, Ladder, Limit, Rung, Sample, VelocityTest};
pub(crate) use self::probe::Probe;
use self::right_hand_side::RightHandSide;
use crate::diagnostics::kinds::idle_ranks;
use crate::results::{Selection, check_names};
use crate::setup::Problem;
use crate::solution::Solution;
use crate::{Case, Error, Options, Result};

/// A distribution and the means to advance it. After an error it holds the last good state.
pub struct Simulation {
    solution: Solution,
    driver: Driver,
    options: Options,
    /// The results that the history follows.
    followed: Selection,
    pub(crate) ladder: Ladder,
    /// It is made when a program first asks for it.
    right_hand_side: Option<Box<RightHandSide>>,
}

impl Simulation {
    /// The case at time 0.
    pub fn new(case: &Case) -> Result<Self> {
        Self::with_options(case, &Options::new())
    }

    /// The case at time 0, with limits on how it uses the machine.
    pub fn with_options(case: &Case, options: &Options) -> Result<Self> {
        Self::start(Problem::shared(case, Some(options.ranks()))?, Ladder::of(case), options)
    }

    fn start(problem: Problem, ladder: Ladder, options: &Options) -> Result<Self> {
        let (driver, mut solution) = Driver::start(problem, options)?;
        if let Some(warning) = idle_ranks::warning(solution.domain.blocks(), options.ranks().all) {
            solution.warnings.give(warning);
        }
        let followed = Selection::of(&solution)?;
        let mut named = solution.case().spec().accuracy.results.clone();
        let fields = &["rho", "T", "ux", "uy", "uz"][..2 + solution.case().velocity_dimensions()];
        named.retain(|name| !fields.contains(&name.as_str()));
        check_names(&solution, "accuracy.results", &named)?;
        Ok(Self { solution, driver, options: options.clone(), followed, ladder, right_hand_side: None })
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

    /// Whether the run has reached its end or the steady state that its case asks for, or has given up on that.
    ///
    /// A run that measures its errors is finished once it has them, and has met any tolerance or given up on it.
    pub fn is_finished(&self) -> bool {
        self.has_ended() && !self.ladder.is_pending
    }

    /// Whether it has no more steps to take on its present grids.
    pub(crate) fn has_ended(&self) -> bool {
        self.driver.is_finished(&self.solution)
    }

    /// Takes a step or a cycle on its present grids. A steady method that gives up only ends the run.
    pub(crate) fn take_step(&mut self) -> Result<()> {
        if self.has_ended() { Ok(()) } else { self.driver.advance(&mut self.solution) }
    }

    /// The error, if the run has given up on its steady state or its tolerance.
    pub(crate) fn outcome(&self) -> Result<()> {
        self.driver.cycling().and_then(|cycling| cycling.outcome.clone()).unwrap_or(Ok(()))?;
        self.ladder.refining.shortfall.clone().map_or(Ok(()), Err)
    }

    /// The time reached. The steady method leaves it as it is.
    pub fn time(&self) -> f64 {
        self.solution.tally.clock.time
    }

    /// The case as it is run, with its present grids filled in.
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
        self.driver.marching().map(|marching| marching.controller.choice().name.clone())
    }

    /// The bytes of the copies of f that its method holds, and of the steady method's matrices.
    pub(crate) fn bytes(&self) -> f64 {
        let equation = self.equation();
        let (copies, more) = match self.driver.marching() {
            Some(marching) => (marching.controller.choice().method.storage() + 1, 0),
            None => (COPIES, bytes_per_cell(equation)),
        };
        let of_cell = copies * (equation.velocity.cell_len() * size_of::<f64>()) as u64 + more;
        equation.space.region().count() as f64 * of_cell as f64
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
