//! What a simulation reports of its progress.

use rarefy_case::STEADY_METHOD;
use rarefy_grid::Side;
use rarefy_kinetic::pieces_along_surface;
use rarefy_time::{MethodName, Projective};

use super::Simulation;
use crate::diagnostics::is_of_grids;
use crate::results::{self, surfaces};
use crate::solution::Solution;
use crate::warning::messages;
use crate::{
    Accuracy, Rarefaction, Record, RefinementLevel, Results, Summary, SurfaceLoad, WallLoad, Warning,
};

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

    /// The header of this run's `history.csv`: [`Record::COLUMNS`], with the steady method `cycle` and `residual`,
    /// and then the names of `output.results`.
    pub fn history_columns(&self) -> Vec<&'static str> {
        let own = self.driver.cycling().map(|_| ["cycle", "residual"]);
        let fixed = Record::COLUMNS.iter().copied().chain(own.into_iter().flatten());
        fixed.chain(self.followed.names.iter().copied()).collect()
    }

    /// The present values under [`Self::history_columns`].
    pub fn history_row(&self) -> Vec<f64> {
        [self.totals_row(), self.followed.values(&self.solution)].concat()
    }

    /// That row without the results.
    pub(crate) fn totals_row(&self) -> Vec<f64> {
        let mut row = self.record().values();
        if let Some(cycling) = self.driver.cycling() {
            row.push(cycling.residuals.len() as f64);
            row.push(cycling.residuals.last().copied().unwrap_or(DISTANCE_AT_START));
        }
        row
    }

    /// The loads, flows and means of the present state, by their names.
    pub fn results(&self) -> Results {
        results::measure_all(&self.solution)
    }

    /// The loads on each flat piece of the body with this name, in their order along its surface.
    ///
    /// They are the rows of `body_NAME.csv`. It is `None` if the case has no such body.
    pub fn surface_loads(&self, name: &str) -> Option<Vec<SurfaceLoad>> {
        let body = self.case().spec().bodies.iter().position(|body| body.name == name)?;
        let pieces = pieces_along_surface(&self.equation().space, body).into_iter();
        Some(pieces.map(|piece| surfaces::piece_load(&self.solution, piece)).collect())
    }

    /// The load on each face of a wall, in the order of its cells.
    pub(crate) fn face_loads(&self, side: Side) -> Vec<WallLoad> {
        surfaces::face_loads(&self.solution, side)
    }

    /// Every warning that holds for the run so far, whether or not it has been taken.
    pub fn warnings(&self) -> &[Warning] {
        self.solution.warnings.standing()
    }

    /// With `accuracy.tolerance`, the grids that have been solved so far.
    pub fn levels(&self) -> &[RefinementLevel] {
        &self.ladder.refining.levels
    }

    /// Removes the warnings that have come up since they were last taken.
    ///
    /// With `accuracy.tolerance`, those that depend on the grids wait until the run is finished.
    pub fn take_typed_warnings(&mut self) -> Vec<Warning> {
        let may_move = self.ladder.is_pending && self.case().accuracy_tolerance().is_some();
        self.solution.warnings.take_unread_if(|warning| !may_move || !is_of_grids(&warning.code))
    }

    /// Like [`Self::take_typed_warnings`], with the messages alone.
    pub fn take_warnings(&mut self) -> Vec<String> {
        messages(&self.take_typed_warnings())
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.solution.warnings.give(warning);
    }

    /// The method, the cost, the results and the warnings of the run so far.
    pub fn summary(&self) -> Summary {
        let choice = self.driver.marching().map(|marching| marching.controller.choice());
        let projective = choice.and_then(|choice| choice.method.projective());
        let Solution { problem, tally, .. } = &self.solution;
        let results = self.results();
        Summary {
            method: choice.map_or(STEADY_METHOD, |choice| choice.name.name()).into(),
            step: choice.map_or(0.0, |choice| choice.step),
            inner_step: projective.map(|method| method.inner_step()),
            k: projective.map(|method| method.k()),
            levels: projective
                .map_or(&[][..], Projective::levels)
                .iter()
                .map(|level| (level.k(), level.m()))
                .collect(),
            steps: tally.steps,
            cycles: self.cycles(),
            time: self.time(),
            rhs_evaluations: self.evaluations(),
            solve_seconds: tally.seconds,
            drift: tally.latest.drift_since(&tally.first),
            replans: tally.replans,
            retries: tally.retries,
            fallbacks: tally.fallbacks,
            unstable_steps: tally.unstable_steps,
            first_order_faces: self.driver.cycling().map(|cycling| cycling.first_order_faces),
            steady: self.driver.is_steady(&self.solution),
            residual: tally.residual,
            change_to_come: tally.change_to_come,
            balance: self.driver.cycling().and_then(|cycling| cycling.balance),
            walls: results::wall_loads(problem, &results),
            flows: results::flows(problem, &results),
            bodies: results::body_loads(problem, &results),
            accuracy: self.is_finished().then(|| self.accuracy()),
            error_estimate: self.solution.measurement.as_ref().map(|found| found.estimate.clone()),
            refinement: self.levels().to_vec(),
            rarefaction: Rarefaction::of_run(&self.solution),
            conductance: results::conductance(problem, &results),
            notes: problem.remarks.notes.clone(),
            results,
            warnings: self.warnings().to_vec(),
        }
    }

    /// Estimates of the errors of the present state. This takes about as long as a few evaluations.
    pub fn accuracy(&self) -> Accuracy {
        let time = self.driver.marching().map_or(0.0, |marching| marching.time_error.estimate());
        Accuracy { time, ..Accuracy::of(&self.solution) }
    }

    /// The Runge-Kutta method that a projective one comes down to, if it takes no inner steps before it extrapolates.
    pub(crate) fn plain_method(&self) -> Option<MethodName> {
        let choice = self.driver.marching()?.controller.choice();
        choice.method.projective().filter(|_| !choice.method.damps_by_inner_steps())?;
        Some(choice.name.plain())
    }

    pub(crate) fn evaluations(&self) -> u64 {
        self.solution.domain.evaluations()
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
