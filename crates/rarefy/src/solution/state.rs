//! The distribution of a run, whichever method changes it.

use std::sync::OnceLock;

use rarefy_grid::{Gas, Region};
use rarefy_kinetic::{Domain, GasField, GasScales, Semidiscretization, StartError, Survey};
use rarefy_transport::Boundary;

use super::worst::Worst;
use super::{Energy, Measurement, Tally};
use crate::setup::{Problem, relaxation_time};
use crate::warning::WarningLog;
use crate::{Case, Error, Options, Record, Result};

/// What is left of a flow that dies away counts as at least this share of what it was given.
const LEAST_REMNANT: f64 = 0.01;
/// Beside a smaller variation, round-off would pass for an error.
const LEAST_VARIATION: f64 = 1e-8;

/// f, its moments, and what the run has to say about them.
pub(crate) struct Solution {
    pub(crate) problem: Problem,
    pub(crate) domain: Domain,
    pub(crate) survey: Survey,
    pub(crate) frame_times: Vec<f64>,
    pub(crate) tally: Tally,
    pub(crate) warnings: WarningLog,
    pub(crate) worst: Worst,
    /// Whether f came from a run with another `[initial]`, so that the case's own says nothing of the gas.
    pub(crate) has_foreign_start: bool,
    /// Whether f was set, or has come through a run with other grids or other values.
    pub(crate) has_detour: bool,
    /// The errors of the present state, once they have been measured.
    pub(crate) measurement: Option<Measurement>,
    /// That of the state which was last set or loaded.
    pub(crate) first_energy: Energy,
    /// The modelled velocity error and the dissipation of the present state, once they have been asked for.
    pub(super) accuracy: [OnceLock<f64>; 2],
}

impl Solution {
    /// The problem at its start.
    pub(crate) fn new(problem: Problem, options: &Options) -> Result<Self> {
        let mut domain = first_domain(&problem, options)?;
        let survey = domain.read();
        let first = Record::new(0.0, 0.0, survey.totals, problem.case.units());
        Ok(Self {
            frame_times: problem.frame_times.clone(),
            tally: Tally { first, latest: first, ..Tally::default() },
            warnings: WarningLog::default(),
            worst: Worst::default(),
            has_foreign_start: false,
            has_detour: false,
            measurement: None,
            first_energy: Energy::of(&problem.equation, &survey),
            accuracy: Default::default(),
            problem,
            domain,
            survey,
        })
    }

    /// Puts back the cells of the start.
    pub(crate) fn rewind(&mut self, options: &Options) -> Result<()> {
        self.domain = first_domain(&self.problem, options)?;
        let survey = self.domain.read();
        self.adopt(survey);
        Ok(())
    }

    /// Whether solves on other grids show its errors, or are still to.
    pub(crate) fn has_error_bars(&self) -> bool {
        self.measurement
            .as_ref()
            .map_or(self.case().estimates_errors(), |found| found.estimate.unknown.is_none())
    }

    pub(crate) fn time(&self) -> f64 {
        self.tally.clock.time
    }

    /// How long the flow has gone on. A steady state has always been there.
    pub(crate) fn age(&self) -> f64 {
        self.problem.cycles.map_or(self.time(), |_| f64::INFINITY)
    }

    /// The time in which the slowest mode of the present gas decays.
    pub(crate) fn relaxation_time(&self) -> f64 {
        let Semidiscretization { space, boundaries, bodies, collision, .. } = self.equation();
        relaxation_time(space, boundaries, bodies, collision, self.survey.mean)
    }

    /// The rate at which the boundaries restore the totals of a gas that is off. Without a gas of their own they never do.
    pub(crate) fn loss_rate(&self) -> f64 {
        let equation = self.equation();
        let mut boundaries =
            equation.boundaries.iter().flatten().chain(&equation.bodies).map(Boundary::properties);
        if boundaries.any(|end| end.is_diffuse || end.supplies_gas && !end.is_passive()) {
            self.relaxation_time().recip()
        } else {
            0.0
        }
    }

    /// Sets `gas` to that of the cells with these numbers. A solid cell has that of the nearest one with gas.
    pub(crate) fn gas_in(&self, cells: impl Iterator<Item = usize>, gas: &mut Vec<Gas>) {
        self.domain.gas_in(cells.map(|cell| self.problem.solids.source(cell)), gas);
    }

    /// The gas of every cell. On a cluster each look at it is a message, so no step takes one.
    pub(crate) fn cells(&self) -> &dyn GasField {
        self
    }

    /// Two states that span the ranges of ρ, u and T.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = Gas> + Clone {
        self.survey.extremes.bounds().copied()
    }

    /// What an error in time is measured against: the widest relative range of ρ, u and T, or the mean velocity's change.
    pub(crate) fn variation(&self) -> f64 {
        let present = GasScales::of(self.bounds());
        let (first, mean) = (self.tally.first, self.survey.mean);
        let gain = (0..3).map(|d| (mean.u[d] - first.momentum[d] / first.mass).abs()).fold(0.0, f64::max);
        let remnant = LEAST_REMNANT * self.problem.given_range;
        present.range.max(gain / present.temperature.sqrt()).max(remnant).max(LEAST_VARIATION)
    }

    pub(crate) fn case(&self) -> &Case {
        &self.problem.case
    }

    pub(crate) fn equation(&self) -> &Semidiscretization {
        &self.problem.equation
    }

    /// Gives the boundaries their values at the time reached, if those change.
    pub(crate) fn follow_clock(&mut self) {
        if self.problem.forcing.is_some() {
            self.domain.set_time(self.time());
        }
    }

    /// Takes note of new cells, to which a step of this length has led.
    pub(crate) fn record(&mut self, survey: Survey, step: f64) {
        self.adopt(survey);
        self.tally.latest = Record::new(self.time(), step, survey.totals, self.case().units());
    }

    /// Takes note of new cells, and leaves the history as it is.
    pub(crate) fn adopt(&mut self, survey: Survey) {
        self.survey = survey;
        self.accuracy = Default::default();
        self.measurement = None;
    }
}

impl GasField for Solution {
    fn mesh(&self) -> Region {
        self.equation().space.region()
    }

    fn at(&self, cell: [usize; 3]) -> Gas {
        self.within(Region { lower: cell, upper: cell.map(|i| i + 1) })[0]
    }

    fn within(&self, region: Region) -> Vec<Gas> {
        let whole = self.mesh();
        let mut gas = Vec::new();
        self.gas_in(region.cells().map(|cell| whole.index(cell)), &mut gas);
        gas
    }
}

fn first_domain(problem: &Problem, options: &Options) -> Result<Domain> {
    Domain::new(problem, || problem.description(), options.resources(), options.link()).map_err(start_error)
}

fn start_error(error: StartError) -> Error {
    match error {
        StartError::Threads(cause) => Error::no_threads(cause, "ask for fewer"),
        StartError::Follower(rank, complaint) => Error::bad_input(format!("on rank {rank}: {complaint}"), ""),
    }
}
