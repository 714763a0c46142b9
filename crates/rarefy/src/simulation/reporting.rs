//! What a simulation reports of its progress.

use rarefy_case::STEADY_METHOD;

use super::Simulation;
use crate::{Accuracy, Record, Summary};

/// What the history gives as the distance of the start from the answer, which no cycle has estimated yet.
const DISTANCE_AT_START: f64 = 1.0;

impl Simulation {
    /// With `time.steady`, the fastest relative change of any cell per unit time in the last step.
    ///
    /// With the steady method it is the estimated distance from the answer, which has no unit.
    pub fn residual(&self) -> Option<f64> {
        self.solution.tally.residual
    }

    /// With the steady method, the number of cycles taken.
    pub fn cycles(&self) -> Option<u64> {
        self.driver.cycling().map(|cycling| cycling.residuals.len() as u64)
    }

    /// The totals of the present state.
    pub fn record(&self) -> Record {
        self.solution.tally.latest
    }

    /// The header of this run's `history.csv`: [`Record::COLUMNS`], and with the steady method `cycle` and `residual`.
    pub fn history_columns(&self) -> Vec<&'static str> {
        let own = self.driver.cycling().map(|_| ["cycle", "residual"]);
        Record::COLUMNS.iter().copied().chain(own.into_iter().flatten()).collect()
    }

    /// The present values under [`Self::history_columns`].
    pub fn history_row(&self) -> Vec<f64> {
        let mut row = self.record().values();
        if let Some(cycling) = self.driver.cycling() {
            row.push(cycling.residuals.len() as f64);
            row.push(cycling.residuals.last().copied().unwrap_or(DISTANCE_AT_START));
        }
        row
    }

    /// The method and the cost of the run so far.
    pub fn summary(&self) -> Summary {
        let choice = self.driver.marching().map(|marching| marching.controller.choice());
        let projective = choice.and_then(|choice| choice.method.projective());
        let tally = &self.solution.tally;
        Summary {
            method: choice.map_or(STEADY_METHOD, |choice| choice.name.name()).into(),
            step: choice.map_or(0.0, |choice| choice.step),
            inner_step: projective.map(|method| method.inner_step()),
            k: projective.map(|method| method.k()),
            steps: tally.steps,
            cycles: self.cycles(),
            time: self.time(),
            rhs_evaluations: self.solution.domain.evaluations(),
            solve_seconds: tally.seconds,
            drift: tally.latest.drift_since(&tally.first),
            replans: tally.replans,
            retries: tally.retries,
            fallbacks: tally.fallbacks,
            first_order_faces: self.driver.cycling().map(|cycling| cycling.first_order_faces),
            steady: self.driver.is_steady(&self.solution),
            residual: tally.residual,
            change_to_come: tally.change_to_come,
            walls: self.solution.wall_loads(),
            flows: self.solution.flows(),
            bodies: self.solution.body_loads(),
            accuracy: self.is_finished().then(|| self.accuracy()),
            rarefaction: self.solution.rarefaction.clone(),
            conductance: self.solution.conductance(),
            notes: self.solution.problem.remarks.notes.clone(),
        }
    }

    /// Estimates of the errors of the present state. This takes about as long as a few evaluations.
    pub fn accuracy(&self) -> Accuracy {
        let time = self.driver.marching().map_or(0.0, |marching| marching.time_error.estimate());
        Accuracy { time, ..self.solution.accuracy() }
    }

    /// The steps taken, or with the steady method the cycles.
    pub(crate) fn steps(&self) -> u64 {
        self.cycles().unwrap_or(self.solution.tally.steps)
    }

    /// The residual after each cycle of the steady method.
    pub(crate) fn residuals(&self) -> &[f64] {
        self.driver.cycling().map_or(&[], |cycling| &cycling.residuals)
    }

    /// With `time.steady`, a bound on the relative distance from the steady state.
    pub(crate) fn distance_from_steady(&self) -> Option<f64> {
        let decay_time = self.driver.marching().map_or(1.0, |_| self.solution.decay_time());
        Some(self.residual()? * decay_time)
    }
}
