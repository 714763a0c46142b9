//! The distribution of a run, whichever method changes it.

use std::sync::OnceLock;

use rarefy_grid::{Gas, Region};
use rarefy_kinetic::{Domain, GasField, Semidiscretization, StartError, Survey};

use super::energy::Energy;
use super::tally::{SPECTRAL, Tally};
use crate::diagnostics::spectral_advice::unsuited_grid;
use crate::setup::{Problem, relaxation_time};
use crate::{Accuracy, Case, Error, ErrorKind, Options, Rarefaction, Record, Result};

/// A march has left no trace of its start after this many relaxation times, even in its slowest molecules.
const FORGETTING: f64 = 1000.0;

/// f, its moments, and what the run has to say about them.
pub(super) struct Solution {
    pub(super) problem: Problem,
    pub(super) domain: Domain,
    pub(super) survey: Survey,
    pub(super) frame_times: Vec<f64>,
    pub(super) tally: Tally,
    pub(super) warnings: Vec<String>,
    pub(super) rarefaction: Option<Rarefaction>,
    /// That of the state which was last set or loaded.
    pub(super) first_energy: Energy,
    /// That of the present state, without the time error, once it has been asked for.
    pub(super) accuracy: OnceLock<Accuracy>,
    /// The greatest strains on the grid at which the errors of a spectral operator have been measured.
    pub(super) measured_strains: [f64; 2],
}

impl Solution {
    /// The problem at its start, with the warnings that have come up so far.
    pub(super) fn new(problem: Problem, options: &Options, mut warnings: Vec<String>) -> Result<Self> {
        warnings.splice(0..0, problem.remarks.warnings.iter().cloned());
        let mut domain = Domain::new(&problem, || problem.description(), options.resources(), options.link())
            .map_err(start_error)?;
        if domain.blocks() < options.ranks().all {
            let (blocks, processes) = (domain.blocks(), options.ranks().all);
            warnings.push(format!(
                "only {blocks} of the {processes} ranks have work, since a block must be as thick as its stencil's reach"
            ));
        }
        let survey = domain.read();
        let first = Record::new(0.0, 0.0, survey.totals, problem.case.units());
        let mut solution = Self {
            frame_times: problem.frame_times.clone(),
            tally: Tally { first, latest: first, ..Tally::default() },
            warnings,
            rarefaction: Rarefaction::of(&problem),
            first_energy: Energy::of(&problem.equation, &survey),
            accuracy: OnceLock::new(),
            measured_strains: [0.0; 2],
            problem,
            domain,
            survey,
        };
        solution.warn_once(SPECTRAL, |solution| unsuited_grid(&solution.problem));
        Ok(solution)
    }

    pub(super) fn time(&self) -> f64 {
        self.tally.clock.time
    }

    /// How long the flow has gone on. A state of the steady method counts as one that has forgotten its start.
    pub(super) fn age(&self) -> f64 {
        self.problem.cycles.map_or(self.time(), |_| FORGETTING * self.relaxation_time())
    }

    /// The time in which the slowest mode of the present gas decays.
    pub(super) fn relaxation_time(&self) -> f64 {
        let Semidiscretization { space, boundaries, bodies, collision, .. } = self.equation();
        relaxation_time(space, boundaries, bodies, collision, self.survey.mean)
    }

    /// Sets `gas` to that of the cells with these numbers. A solid cell has that of the nearest one with gas.
    pub(super) fn gas_in(&self, cells: impl Iterator<Item = usize>, gas: &mut Vec<Gas>) {
        self.domain.gas_in(cells.map(|cell| self.problem.solids.source(cell)), gas);
    }

    /// The gas of every cell. On a cluster each look at it is a message, so no step takes one.
    pub(super) fn cells(&self) -> &dyn GasField {
        self
    }

    /// Two states that span the ranges of ρ, u and T.
    pub(super) fn bounds(&self) -> impl Iterator<Item = Gas> + Clone {
        self.survey.extremes.bounds().copied()
    }

    pub(super) fn case(&self) -> &Case {
        &self.problem.case
    }

    pub(super) fn equation(&self) -> &Semidiscretization {
        &self.problem.equation
    }

    /// Gives the boundaries their values at the time reached, if those change.
    pub(super) fn follow_clock(&mut self) {
        if self.problem.forcing.is_some() {
            self.domain.set_time(self.time());
        }
    }

    /// Takes note of new cells, to which a step of this length has led.
    pub(super) fn record(&mut self, survey: Survey, step: f64) {
        self.adopt(survey);
        self.tally.latest = Record::new(self.time(), step, survey.totals, self.case().units());
    }

    /// Takes note of new cells, and leaves the history as it is.
    pub(super) fn adopt(&mut self, survey: Survey) {
        self.survey = survey;
        self.accuracy.take();
    }

    /// Gives a warning, if there is one, unless one of this name has been given.
    pub(super) fn warn_once(&mut self, name: &str, warning: impl FnOnce(&Self) -> Option<String>) {
        if !self.tally.warned.contains(name)
            && let Some(warning) = warning(self)
        {
            self.tally.warned.insert(name.into());
            self.warnings.push(warning);
        }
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

fn start_error(error: StartError) -> Error {
    match error {
        StartError::Threads(cause) => {
            Error::new(ErrorKind::RunFailed, format!("cannot start threads: {cause}"), "ask for fewer")
        }
        StartError::Follower(rank, complaint) => Error::bad_input(format!("on rank {rank}: {complaint}"), ""),
    }
}
