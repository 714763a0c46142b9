//! The control of the step during a run.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Family, MethodName};

use crate::decision::{Decision, InnerStepTooLong, Planner};
use crate::envelope::Envelope;
use crate::search::Choice;
use crate::settings::TimeSettings;
use crate::tolerance::{StepStatus, Tolerance};

type Result<T> = std::result::Result<T, InnerStepTooLong>;

/// A jump in the data sends out waves that are faster than any state in it, so a run starts gently.
const FIRST_SHARE: f64 = 0.3;
const SHARE_RECOVERY: f64 = 1.25;
const LEAST_SHARE: f64 = 1e-4;
/// After this many collision times nothing is left of a start out of equilibrium.
const RELAXATION_TIMES: f64 = 30.0;
/// A relaxation is not followed if the rates differ by more than this factor.
const WIDEST_RELAXATION: f64 = 100.0;

/// The methods that stand in, one after the other, for an automatic choice whose steps fail.
const SUBSTITUTES: [MethodName; 4] =
    [MethodName::Imex4, MethodName::Imex2, MethodName::Telescopic, MethodName::Rk4];
/// The next one is tried once the steps are down to this share, if it is at most this much dearer.
const SUBSTITUTE_SHARE: f64 = 0.02;
const DEAREST_SUBSTITUTE: f64 = 200.0;
/// It stays until the time has doubled, and for this many of its steps more.
const SUBSTITUTE_STEPS: f64 = 4.0;

/// All that future steps depend on, besides the equation and the settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ControllerState {
    /// The states that are planned for.
    pub envelope: Envelope,
    /// The share of a planned step that is taken.
    pub share: f64,
    /// Until this time the steps resolve the collisions.
    pub relaxed_at: f64,
    /// Whether they still do.
    pub is_relaxing: bool,
    /// The step that the tolerance allows; infinite if there is none.
    pub accurate_step: f64,
    /// The error of the steps that missed the tolerance, but could not be shorter.
    pub overrun: f64,
    /// The method that stands in for the automatic choice, and until when.
    pub substitute: Option<(MethodName, f64)>,
}

impl ControllerState {
    /// The start of a run from the states `given`.
    ///
    /// If the gas starts out of equilibrium, `first_output` is the earliest time after 0 that anyone looks at.
    pub fn start(
        equation: &Semidiscretization,
        settings: TimeSettings,
        given: Envelope,
        first_output: Option<f64>,
    ) -> Self {
        let envelope = given.widened(equation);
        let [least, greatest] = envelope.rates;
        let relaxed_at = RELAXATION_TIMES / least;
        let is_relaxing = settings.is_automatic()
            && greatest > 0.0
            && greatest <= WIDEST_RELAXATION * least
            && first_output.is_some_and(|time| time < relaxed_at);
        Self {
            envelope,
            share: FIRST_SHARE,
            relaxed_at: if is_relaxing { relaxed_at } else { 0.0 },
            is_relaxing,
            accurate_step: settings
                .tolerance
                .map_or(f64::INFINITY, |tolerance| Tolerance::first_step(tolerance, &envelope)),
            overrun: 0.0,
            substitute: None,
        }
    }

    /// The same at `time`, for the states `now`.
    #[must_use]
    pub fn at(self, equation: &Semidiscretization, time: f64, now: Envelope) -> Self {
        let substitute = self.substitute.filter(|&(_, until)| time < until);
        Self { envelope: now.widened(equation), is_relaxing: time < self.relaxed_at, substitute, ..self }
    }

    /// The same after a good step, which lets the next be longer.
    pub(crate) fn recovered(self) -> Self {
        Self { share: (SHARE_RECOVERY * self.share).min(1.0), ..self }
    }
}

/// Follows the states of a run, and plans again when they leave the range that was planned for.
pub struct StepController {
    settings: TimeSettings,
    state: ControllerState,
    decision: Decision,
    /// That of the method.
    order: usize,
}

impl StepController {
    /// Plans for `state`.
    pub fn new(
        equation: &Semidiscretization,
        settings: TimeSettings,
        state: ControllerState,
    ) -> Result<Self> {
        let planner = Planner::new(equation, settings, state.envelope);
        let substitute = state.substitute.and_then(|(name, _)| planner.substitute(name));
        let decision = substitute.map_or_else(|| planner.decide(state.is_relaxing), Ok)?;
        Ok(Self { settings, state, order: decision.choice.method.order(), decision })
    }

    /// Takes `choice` for the plan, without making one.
    pub(crate) fn assuming(settings: TimeSettings, state: ControllerState, choice: &Choice) -> Self {
        let decision = Decision { choice: choice.clone(), reason: "it is assumed", is_stable: true };
        Self { settings, state, order: choice.method.order(), decision }
    }

    /// Takes note of a good step to `time`, after which the plan is assumed to be `choice`.
    pub(crate) fn assume_step(&mut self, time: f64, choice: &Choice) {
        self.state = ControllerState { is_relaxing: time < self.state.relaxed_at, ..self.state.recovered() };
        self.decision.choice.clone_from(choice);
    }

    /// What a checkpoint must keep of it.
    pub fn state(&self) -> ControllerState {
        self.state
    }

    /// The present plan.
    pub fn decision(&self) -> &Decision {
        &self.decision
    }

    /// The states that it is for.
    pub fn envelope(&self) -> &Envelope {
        &self.state.envelope
    }

    /// Its method and steps.
    pub fn choice(&self) -> &Choice {
        &self.decision.choice
    }

    /// The length of a whole step from `time`.
    pub fn step(&self, time: f64) -> f64 {
        let step = self.choice().step;
        if self.settings.step.is_some() {
            return step;
        }
        // RK4's error in a step is of the order of (κΔt)⁵e^(−κt), which this keeps constant.
        let [least, greatest] = self.state.envelope.rates;
        let resolving =
            if self.state.is_relaxing { 0.1 * (0.2 * least * time).exp() / greatest } else { step };
        (self.state.share * step.min(resolving)).min(self.state.accurate_step)
    }

    /// Judges a `step` from `time` whose result is `distance` from that of its two halves, and adapts the next.
    pub fn judge(&mut self, time: f64, step: f64, distance: f64) -> StepStatus {
        let Some(tolerance) = self.settings.tolerance else { return StepStatus::Accepted };
        let control = Tolerance {
            tolerance,
            end: self.settings.end,
            order: self.order,
            stable_step: self.choice().step,
            collision_time: self.state.envelope.rates[1].recip(),
        };
        let (status, next) = control.judge(time, step, distance, &mut self.state.overrun);
        // A step that was cut short for another reason says nothing against longer ones.
        let is_uninformative =
            next >= step && next < self.state.accurate_step && step < self.state.accurate_step;
        if !is_uninformative {
            self.state.accurate_step = next;
        }
        status
    }

    /// Where to land on the way from `time` to the output time `stop`.
    ///
    /// Extrapolation leaves an error in the fast modes that does not shrink with ε, as the true heat flux and
    /// stress do. So planned steps end just short, and inner steps alone cover the rest.
    pub fn landing(&self, time: f64, stop: f64) -> f64 {
        let method = self.choice().method.projective();
        let method = method.filter(|method| self.settings.step.is_none() && method.k() > 0);
        let damping = method.map_or(0.0, |method| 0.99 * method.damping_time());
        if stop - time > 2.0 * damping { stop - damping } else { stop }
    }

    /// Shortens the steps after one from `time` has failed, or changes the method. Returns `false` if neither can be done.
    pub fn slow_down(&mut self, equation: &Semidiscretization, time: f64) -> bool {
        if self.state.share < SUBSTITUTE_SHARE
            && self.settings.is_automatic()
            && self.change_method(equation, time)
        {
            return true;
        }
        let can = self.settings.step.is_none() && self.state.share > LEAST_SHARE;
        if can {
            self.state.share *= 0.5;
        }
        can
    }

    /// Takes the next substitute that is affordable, if one is left.
    fn change_method(&mut self, equation: &Semidiscretization, time: f64) -> bool {
        let planner = Planner::new(equation, self.settings, self.state.envelope);
        let Some(planned) = planner.planned(None) else { return false };
        let tried =
            self.state.substitute.and_then(|(name, _)| SUBSTITUTES.iter().position(|&other| other == name));
        let untried =
            SUBSTITUTES[tried.map_or(0, |index| index + 1)..].iter().filter(|&&name| name != planned.name);
        let is_affordable =
            |decision: &Decision| decision.choice.cost() <= DEAREST_SUBSTITUTE * planned.cost();
        let Some(decision) = untried.filter_map(|&name| planner.substitute(name)).find(is_affordable) else {
            return false;
        };
        let until = 2.0 * time + SUBSTITUTE_STEPS * decision.choice.step;
        self.state.substitute = Some((decision.choice.name, until));
        self.state.share = FIRST_SHARE;
        self.order = decision.choice.method.order();
        self.decision = decision;
        true
    }

    /// Starts gently from the states `now`, which no step has led to. Returns whether there is a new plan.
    pub fn restart(&mut self, equation: &Semidiscretization, now: Envelope) -> Result<bool> {
        let is_new = !self.state.envelope.suits(&now);
        if is_new {
            let state = ControllerState { envelope: now.widened(equation), ..self.state };
            *self = Self::new(equation, self.settings, state)?;
        }
        self.state.share = FIRST_SHARE;
        Ok(is_new)
    }

    /// Takes note of a step that has led to the states `now`. Returns whether there is a new plan.
    pub fn follow(
        &mut self,
        equation: &Semidiscretization,
        time: f64,
        now: impl FnOnce() -> Envelope,
    ) -> Result<bool> {
        self.state = self.state.recovered();
        if self.is_all_given() {
            return Ok(false);
        }
        let now = now();
        let next = self.state.at(equation, time, now);
        if self.state.envelope.suits(&now)
            && next.is_relaxing == self.state.is_relaxing
            && next.substitute == self.state.substitute
        {
            return Ok(false);
        }
        *self = Self::new(equation, self.settings, next)?;
        Ok(true)
    }

    /// Whether the settings leave nothing to plan.
    fn is_all_given(&self) -> bool {
        let TimeSettings { method: Some(name), step: Some(_), inner_step, k, .. } = self.settings else {
            return false;
        };
        match name.family() {
            Family::Rk | Family::Imex => true,
            Family::Projective => inner_step.is_some() && k.is_some(),
            Family::Telescopic => false,
        }
    }
}
