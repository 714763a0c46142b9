//! The steps and evaluations that a run will take, from a rehearsal of its step control.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Integrator, Method, MethodName, System, Term, Update};

use crate::controller::StepController;
use crate::controller_state::ControllerState;
use crate::decision::{Decision, Planner};
use crate::envelope::Envelope;
use crate::search::Choice;
use crate::settings::TimeSettings;

/// The share of a step that the clock adds to it, to save a sliver of a step after it.
const STRETCH: f64 = 1e-9;
/// The relative round-off in a count of steps.
const ROUND_OFF: f64 = 1e-12;
/// With a tolerance each step is taken whole, and then in halves.
const TOLERANCE_REPEATS: u64 = 3;

/// The work of a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// The steps.
    pub steps: u64,
    /// The evaluations of the right-hand side.
    pub evaluations: u64,
}

/// Foresees a run whose first step sends out waves that last to its end.
pub struct Forecast<'a> {
    settings: TimeSettings,
    start: ControllerState,
    first: Planner<'a>,
    /// For the waves, unless the first plan holds for them.
    later: Option<Planner<'a>>,
    /// The times that steps land on, in order.
    stops: Vec<f64>,
}

impl<'a> Forecast<'a> {
    /// For a run from `start` that reaches the states `waves`, and has output at `frame_times`.
    pub fn new(
        equation: &'a Semidiscretization,
        settings: &TimeSettings,
        start: ControllerState,
        waves: Envelope,
        frame_times: &[f64],
    ) -> Self {
        let plans_again = !start.envelope.suits(&waves);
        let in_waves = if equation.scheme.is_limited() { start.wariness.at_fronts() } else { start.wariness };
        let frames = frame_times.iter().copied().filter(|&time| time < settings.end);
        Self {
            settings: settings.clone(),
            // How a tolerance will shorten the steps is not known before they are taken.
            start: ControllerState { accurate_step: f64::INFINITY, ..start },
            first: Planner::wary(equation, settings, start.envelope, start.wariness),
            later: plans_again.then(|| Planner::wary(equation, settings, waves.widened(equation), in_waves)),
            stops: frames.chain([settings.end]).collect(),
        }
    }

    /// The planner for the states at the start.
    pub fn planner(&self) -> &Planner<'a> {
        &self.first
    }

    /// The cost of the run as it is set, which starts with `decision`.
    pub fn cost(&self, decision: &Decision) -> Cost {
        let after_relaxing = self.start.is_relaxing.then_some(&self.first);
        let replanned = self.later.as_ref().or(after_relaxing).and_then(|planner| planner.decide(false).ok());
        let later = replanned.as_ref().unwrap_or(decision);
        self.rehearse(&self.settings, self.start, &decision.choice, &later.choice)
    }

    /// How the run would start with another method, all of whose parameters are planned, and its cost.
    pub fn alternative(&self, name: &MethodName) -> Option<(Choice, Cost)> {
        let first = self.first.planned(Some(name))?;
        // With less than one collision in a step, the fastest molecules limit it whatever the waves are.
        let feels_waves = first.step * self.start.envelope.rates[1] > 1.0;
        let later =
            self.later.as_ref().filter(|_| feels_waves).and_then(|planner| planner.planned(Some(name)));
        let settings = &TimeSettings { step: None, ..self.settings.clone() };
        let start = ControllerState { is_relaxing: false, relaxed_at: 0.0, ..self.start };
        let cost = self.rehearse(settings, start, &first, later.as_ref().unwrap_or(&first));
        Some((first, cost))
    }

    /// Follows the control from stop to stop. Steps of equal length are counted, not taken one by one.
    fn rehearse(
        &self,
        settings: &TimeSettings,
        start: ControllerState,
        first: &Choice,
        later: &Choice,
    ) -> Cost {
        let mut control = StepController::assuming(settings, start, first);
        let mut cost = Cost::default();
        let mut time = 0.0;
        for &stop in &self.stops {
            while time < stop {
                let step = control.step(time);
                let landing = control.landing(time, stop);
                let is_repeated = cost.steps > 0 && step >= control.choice().step;
                let until = match (is_repeated, control.state().is_relaxing) {
                    (false, _) => time + step,
                    (true, true) => start.relaxed_at,
                    (true, false) => landing,
                };
                let to_landing = steps_over(landing - time, step);
                let count = steps_over(until - time, step).min(to_landing);
                let before_last = time + (count - 1.0) * step;
                time = if count < to_landing { until.max(before_last + step) } else { landing };
                cost.add(&control.choice().method, count, time - before_last);
                control.assume_step(time, if time < start.relaxed_at { first } else { later });
            }
        }
        let repeats = if settings.tolerance.is_some() { TOLERANCE_REPEATS } else { 1 };
        Cost { evaluations: cost.evaluations.saturating_mul(repeats), ..cost }
    }
}

impl Cost {
    /// Adds `count` steps, all whole but the last, which has the length `last`.
    fn add(&mut self, method: &Method, count: f64, last: f64) {
        let in_whole_steps = ((count - 1.0) as u64).saturating_mul(method.evaluations_per_step());
        let in_all = in_whole_steps.saturating_add(evaluations_in(method, last));
        self.steps = self.steps.saturating_add(count as u64);
        self.evaluations = self.evaluations.saturating_add(in_all);
    }
}

/// The number of steps that cover a span, which is at least one.
pub(crate) fn steps_over(span: f64, step: f64) -> f64 {
    (span / step * (1.0 - ROUND_OFF) - STRETCH).ceil().max(1.0)
}

/// The evaluations in one step. One that is too short to project takes inner steps alone.
fn evaluations_in(method: &Method, step: f64) -> u64 {
    if method.projective().is_none() || step >= method.shortest_step() {
        return method.evaluations_per_step();
    }
    let mut counter = Counter(0);
    Integrator::new().step(method, &mut counter, 0.0, step.max(0.0), &mut ());
    counter.0
}

/// Counts the evaluations of a step that does no work.
struct Counter(u64);

impl System for Counter {
    type State = ();

    fn allocate(&self) {}

    fn evaluate(&mut self, term: Term, _: f64, (): &(), _: &mut [Update<()>]) {
        self.0 += u64::from(matches!(term, Term::Whole));
    }
}
