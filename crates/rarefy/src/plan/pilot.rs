//! The control of the step during a run.

use rarefy_case::Method as Name;

use super::decision::{Decision, given};
use super::{Choice, Envelope};
use crate::Result;
use crate::setup::Problem;

/// A jump in the data sends out waves that are faster than any state in it, so a run starts gently.
const FIRST_THROTTLE: f64 = 0.3;
const THROTTLE_RECOVERY: f64 = 1.25;
const LEAST_THROTTLE: f64 = 1e-4;
/// After this many collision times nothing is left of a start out of equilibrium.
const RELAXATION_TIMES: f64 = 30.0;

/// All that a pilot's future steps depend on, besides the case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Course {
    pub(crate) envelope: Envelope,
    /// The share of a planned step that is taken.
    pub(crate) throttle: f64,
    /// Until this time the steps resolve the collisions.
    pub(crate) relaxed_at: f64,
    pub(crate) is_relaxing: bool,
}

/// Follows the states of a run, and plans again when they leave the range that was planned for.
pub(crate) struct Pilot {
    course: Course,
    decision: Decision,
    is_step_given: bool,
    is_all_given: bool,
}

impl Pilot {
    pub(crate) fn new(problem: &Problem) -> Result<Self> {
        let (spec, given) = (problem.case.spec(), given(problem));
        let envelope = Envelope::of(problem, problem.given_gas()).widened(problem);
        let relaxed_at = RELAXATION_TIMES / envelope.rates[0];
        let outputs = spec.output.frame_times(spec.time.end).into_iter().chain([spec.time.end]);
        let is_relaxing = problem.starts_out_of_equilibrium()
            && spec.time.method == Name::Auto
            && (given.step, given.inner_step, given.k) == (None, None, None)
            && envelope.rates[1] > 0.0
            && envelope.rates[1] <= 100.0 * envelope.rates[0]
            && outputs.filter(|&time| time > 0.0).any(|time| time < relaxed_at);
        let relaxed_at = if is_relaxing { relaxed_at } else { 0.0 };
        Self::on(problem, Course { envelope, throttle: FIRST_THROTTLE, relaxed_at, is_relaxing })
    }

    pub(crate) fn on(problem: &Problem, course: Course) -> Result<Self> {
        let (decision, given) =
            (Decision::new(problem, &course.envelope, course.is_relaxing)?, given(problem));
        let name = problem.case.spec().time.method;
        let has_inner_steps = decision.choice.projective().is_some();
        let is_method_given = !matches!(name, Name::Auto | Name::Telescopic)
            && (!has_inner_steps || (given.inner_step.is_some() && given.k.is_some()));
        let is_step_given = given.step.is_some();
        Ok(Self { course, decision, is_step_given, is_all_given: is_method_given && is_step_given })
    }

    /// Takes over at `time`, from the states `now` that a run of another case has reached.
    pub(crate) fn joining(problem: &Problem, time: f64, now: Envelope) -> Result<Self> {
        let start = Self::new(problem)?.course;
        let is_relaxing = time < start.relaxed_at;
        Self::on(problem, Course { envelope: now.widened(problem), is_relaxing, ..start })
    }

    pub(crate) fn course(&self) -> Course {
        self.course
    }

    pub(crate) fn decision(&self) -> &Decision {
        &self.decision
    }

    pub(crate) fn envelope(&self) -> &Envelope {
        &self.course.envelope
    }

    pub(crate) fn choice(&self) -> &Choice {
        &self.decision.choice
    }

    /// The length of a whole step from `time`.
    pub(crate) fn step(&self, time: f64) -> f64 {
        let (step, [least, greatest]) = (self.choice().step, self.course.envelope.rates);
        if self.is_step_given {
            return step;
        }
        // RK4's error in a step is of the order of (κΔt)⁵e^(−κt), which this keeps constant.
        let resolving =
            if self.course.is_relaxing { 0.1 * (0.2 * least * time).exp() / greatest } else { step };
        self.course.throttle * step.min(resolving)
    }

    /// Where to land on the way from `time` to the output time `stop`.
    ///
    /// Extrapolation leaves an error in the fast modes that does not shrink with ε, as the true heat flux and
    /// stress do. So planned steps end just short, and inner steps alone cover the rest.
    pub(crate) fn landing(&self, time: f64, stop: f64) -> f64 {
        let method = self.choice().projective().filter(|method| !self.is_step_given && method.k() > 0);
        let damping = method.map_or(0.0, |method| 0.99 * method.damping_time());
        if stop - time > 2.0 * damping { stop - damping } else { stop }
    }

    /// Shortens the steps after one has failed. Returns `false` if they may not be shortened any more.
    pub(crate) fn slow_down(&mut self) -> bool {
        let can = !self.is_step_given && self.course.throttle > LEAST_THROTTLE;
        self.course.throttle *= if can { 0.5 } else { 1.0 };
        can
    }

    /// Starts gently from the states `now`, which no step has led to. Returns whether there is a new plan.
    pub(crate) fn restart(&mut self, problem: &Problem, now: Envelope) -> Result<bool> {
        let is_new = !self.course.envelope.suits(&now);
        if is_new {
            *self = Self::on(problem, Course { envelope: now.widened(problem), ..self.course })?;
        }
        self.course.throttle = FIRST_THROTTLE;
        Ok(is_new)
    }

    /// Takes note of a step that has led to the states `now`. Returns whether there is a new plan.
    pub(crate) fn follow(
        &mut self,
        problem: &Problem,
        time: f64,
        now: impl FnOnce() -> Envelope,
    ) -> Result<bool> {
        self.course.throttle = (THROTTLE_RECOVERY * self.course.throttle).min(1.0);
        if self.is_all_given {
            return Ok(false);
        }
        let (now, is_relaxing) = (now(), time < self.course.relaxed_at);
        if self.course.envelope.suits(&now) && is_relaxing == self.course.is_relaxing {
            return Ok(false);
        }
        *self = Self::on(problem, Course { envelope: now.widened(problem), is_relaxing, ..self.course })?;
        Ok(true)
    }
}
