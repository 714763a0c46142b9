//! The distribution of a run, whichever method changes it.

use std::sync::OnceLock;

use rarefy_grid::Gas;
use rarefy_kinetic::{CellState, Domain, Semidiscretization, StartError};

use super::energy::Energy;
use super::tally::{SPECTRAL, Tally};
use crate::setup::{Problem, mean_gas, relaxation_time};
use crate::spectral_advice::unsuited_grid;
use crate::{Accuracy, Case, Error, ErrorKind, Options, Record, Result};

/// A march has left no trace of its start after this many relaxation times, even in its slowest molecules.
const FORGETTING: f64 = 1000.0;

/// f, its moments, and what the run has to say about them.
pub(super) struct Solution {
    pub(super) problem: Problem,
    pub(super) domain: Domain,
    pub(super) states: Vec<CellState>,
    pub(super) frame_times: Vec<f64>,
    pub(super) tally: Tally,
    pub(super) warnings: Vec<String>,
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
        let mut domain = Domain::new(&problem, options.resources(), options.link()).map_err(start_error)?;
        if domain.blocks() < options.processes() {
            let (blocks, processes) = (domain.blocks(), options.processes());
            warnings.push(format!(
                "only {blocks} of the {processes} ranks have work, since a block must be as thick as its stencil's reach"
            ));
        }
        let mut states = vec![CellState::default(); problem.equation.space.region().count()];
        domain.read(&mut states);
        let first = Record::new(0.0, 0.0, domain.diagnostics().totals(&states), problem.case.units());
        let mut solution = Self {
            frame_times: problem.frame_times.clone(),
            tally: Tally { first, latest: first, ..Tally::default() },
            warnings,
            first_energy: Energy::of(&problem.equation, &states),
            accuracy: OnceLock::new(),
            measured_strains: [0.0; 2],
            problem,
            domain,
            states,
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
        relaxation_time(space, boundaries, bodies, collision, self.states.iter().map(|cell| &cell.gas))
    }

    /// The gas of each cell that is not solid.
    pub(super) fn gas(&self) -> impl Iterator<Item = &Gas> + Clone {
        let cells = self.states.iter().enumerate();
        cells.filter(|&(index, _)| self.holds_gas(index)).map(|(_, cell)| &cell.gas)
    }

    /// Whether the cell with this number is not solid.
    pub(super) fn holds_gas(&self, index: usize) -> bool {
        let space = &self.equation().space;
        space.cuts().is_none() || !space.is_solid(space.region().cell(index))
    }

    pub(super) fn mean_gas(&self) -> Gas {
        mean_gas(&self.equation().space, self.states.iter().map(|cell| &cell.gas))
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

    /// Takes note of new states, to which a step of this length has led.
    pub(super) fn record(&mut self, step: f64) {
        self.problem.solids.cover(&mut self.states);
        self.tally.latest = Record::new(
            self.time(),
            step,
            self.domain.diagnostics().totals(&self.states),
            self.case().units(),
        );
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

fn start_error(error: StartError) -> Error {
    match error {
        StartError::Threads(cause) => {
            Error::new(ErrorKind::RunFailed, format!("cannot start threads: {cause}"), "ask for fewer")
        }
        StartError::Follower(rank, complaint) => Error::bad_input(format!("on rank {rank}: {complaint}"), ""),
    }
}
