//! The runs of a study.

use std::ops::ControlFlow;

use rarefy_case::Step;
use rarefy_plan::Reach;
use rarefy_time::MethodName;

use super::field::judged_field;
use crate::studies::finishing::{finish, stopped};
use crate::studies::norms::{Norms, measured_fields, scale};
use crate::{Case, ErrorKind, Fields, Options, Result, Simulation, Summary, Warning};

type Observer<'a> = &'a mut dyn FnMut(usize, &Simulation) -> ControlFlow<()>;

/// A finished run.
pub(super) struct LevelRun {
    pub(super) case: Case,
    pub(super) fields: Fields,
    pub(super) summary: Summary,
    /// The method of its last step, if it took any.
    pub(super) method: Option<MethodName>,
    /// With `time.steady`, a bound on its relative distance from the steady state.
    pub(super) distance_from_steady: Option<f64>,
    /// The field that the study judges.
    pub(super) field: &'static str,
    /// How far that field moves when Δt is halved, if that was measured.
    pub(super) time_error: Option<f64>,
}

impl LevelRun {
    pub(super) fn distance(&self, reference: &Fields, name: &str) -> Norms {
        Norms::between(&self.case, &self.fields, reference, name)
    }

    /// Those in each field whose errors are measured.
    pub(super) fn distances(&self, reference: &Fields) -> Vec<(String, Norms)> {
        measured_fields(&self.fields).map(|name| (name.to_owned(), self.distance(reference, name))).collect()
    }

    /// The L1 distance in the judged field.
    pub(super) fn error(&self, reference: &Fields) -> f64 {
        self.distance(reference, self.field).l1
    }

    /// The natural size of the judged field.
    pub(super) fn scale(&self) -> f64 {
        scale(&self.fields, self.field)
    }

    /// The L1 error that round-off may leave, as a random walk over the steps.
    pub(super) fn round_off(&self) -> f64 {
        10.0 * f64::EPSILON * (self.summary.cycles.unwrap_or(self.summary.steps) as f64).sqrt() * self.scale()
    }
}

pub(super) struct Runner<'a> {
    machine: &'a Options,
    observe: Observer<'a>,
    /// The first run settles it for all.
    field: Option<&'static str>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(machine: &'a Options, observe: Observer<'a>) -> Self {
        Self { machine, observe, field: None, notes: Vec::new(), warnings: Vec::new() }
    }

    /// Runs the case as it is.
    pub(super) fn solve(&mut self, level: usize, case: &Case) -> Result<LevelRun> {
        self.finish(level, Simulation::with_options(case, self.machine)?)
    }

    /// What the gas goes through in a run of the case, which counts as the first level to the observer.
    pub(super) fn pilot(&mut self, case: &Case) -> Result<Reach> {
        let mut is_stopped = false;
        let reach = Simulation::with_options(&case.with_planned_steps(), self.machine)?.pilot(|simulation| {
            is_stopped = (self.observe)(0, simulation).is_break();
            !is_stopped
        });
        if is_stopped { Err(stopped()) } else { Ok(reach) }
    }

    /// Runs the case, and leaves more and more of `[time]` to the planner for as long as that cannot work.
    pub(super) fn solve_or_replan(&mut self, level: usize, case: &Case) -> Result<LevelRun> {
        let mut inner_planned = case.clone();
        let time = &mut inner_planned.spec_mut().time;
        (time.inner_step, time.k, time.levels) = (None, None, None);
        let same_step = case
            .spec()
            .step_size()
            .map_or_else(|| case.with_planned_steps(), |step| with_step(&case.with_planned_steps(), step));
        let mut attempts = vec![(case.clone(), ""), (inner_planned, "δt and K"), (same_step, "the method")];
        attempts.dedup_by(|later, earlier| later.0.spec().time == earlier.0.spec().time);
        for (attempt, freed) in attempts.into_iter().filter(|(case, _)| inner_steps_fit(case)) {
            let Ok(simulation) = Simulation::with_options(&attempt, self.machine) else { continue };
            if !simulation.is_stable() {
                continue;
            }
            match self.finish(level, simulation) {
                Err(error) if error.kind() != ErrorKind::Interrupted => {}
                result => {
                    self.note_planned(freed);
                    return result;
                }
            }
        }
        self.note_planned("the method and its steps");
        self.solve(level, &case.with_planned_steps())
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn note_planned(&mut self, freed: &str) {
        if !freed.is_empty() {
            self.note(format!("the planner chose {freed} where the values in [time] could not work"));
        }
    }

    fn finish(&mut self, level: usize, mut simulation: Simulation) -> Result<LevelRun> {
        finish(&mut simulation, &mut |simulation| (self.observe)(level, simulation))?;
        let warnings = simulation.take_typed_warnings();
        if !warnings.is_empty() {
            self.warnings = warnings;
        }
        let (fields, mut summary) = (simulation.fields(), simulation.summary());
        if let Some(plain) = simulation.plain_method() {
            (summary.method, summary.inner_step, summary.k) = (plain.name().into(), None, None);
        }
        let field = *self.field.get_or_insert_with(|| judged_field(&fields));
        Ok(LevelRun {
            case: simulation.case().clone(),
            fields,
            field,
            summary,
            method: simulation.method(),
            distance_from_steady: simulation.distance_from_steady(),
            time_error: None,
        })
    }
}

pub(super) fn with_step(case: &Case, step: f64) -> Case {
    let mut case = case.clone();
    case.spec_mut().time.step = Some(Step::Size(step));
    case
}

fn inner_steps_fit(case: &Case) -> bool {
    let time = &case.spec().time;
    let burst = time.damping_time().or(time.inner_step).unwrap_or(0.0);
    case.spec().step_size().is_none_or(|step| burst <= step)
}
