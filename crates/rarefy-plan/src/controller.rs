//! The control of the step during a run.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Family, MethodName};

use crate::controller_state::{ControllerState, FIRST_SHARE};
use crate::decision::{Decision, InnerStepTooLong, Planner};
use crate::envelope::Envelope;
use crate::search::Choice;
use crate::settings::TimeSettings;
use crate::tolerance::{StepStatus, Tolerance};
use crate::wariness::Wariness;

type Result<T> = std::result::Result<T, InnerStepTooLong>;

/// Failed steps are shortened down to this share of the plan.
const LEAST_SHARE: f64 = 1e-4;

/// The methods that stand in, one after the other, for an automatic choice whose steps fail.
const SUBSTITUTES: &[MethodName] =
    &[MethodName::Imex4, MethodName::Imex2, MethodName::Telescopic, MethodName::Rk4];
/// The next one is tried once the steps are down to this share, if it is at most this much dearer.
const SUBSTITUTE_SHARE: f64 = 0.02;
const DEAREST_SUBSTITUTE: f64 = 200.0;
/// It stays until the time has doubled, and for this many of its steps more.
const SUBSTITUTE_STEPS: f64 = 4.0;

/// A flow has fronts from this steepness on, as a share of its variation. That is a wave of about 14 cells.
const FRONT_STEEPNESS: f64 = 0.01;

/// Each unstable step raises the caution by this factor.
const CAUTION_FACTOR: f64 = 1.4;
const MOST_CAUTION: f64 = 30.0;
/// Under a Δt that is set, caution only buys inner steps. More than this would not help.
const MOST_CAUTION_AT_GIVEN_STEP: f64 = 2.0;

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
        settings: &TimeSettings,
        state: ControllerState,
    ) -> Result<Self> {
        let planner = Planner::wary(equation, settings, state.envelope, state.wariness);
        let substitute = state.substitute.and_then(|(name, _)| planner.substitute(name));
        let decision = substitute.map_or_else(|| planner.decide(state.is_relaxing), Ok)?;
        Ok(Self { settings: settings.clone(), state, order: decision.choice.method.order(), decision })
    }

    /// Takes `choice` for the plan, without making one.
    pub(crate) fn assuming(settings: &TimeSettings, state: ControllerState, choice: &Choice) -> Self {
        let decision = Decision::new(choice.clone(), "it is assumed");
        Self { settings: settings.clone(), state, order: choice.method.order(), decision }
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

    /// The Runge-Kutta method that may stand in for the plan's inner steps.
    pub fn plain(&self) -> Option<&Choice> {
        self.decision.plain.as_ref()
    }

    /// The step of that method, if it is to be taken where no step may be longer than `longest`.
    ///
    /// Inner steps lose their order, and save little, with so little to extrapolate over.
    pub fn plain_step(&self, longest: f64) -> Option<f64> {
        let plain = self.plain().filter(|_| !self.choice().method.projects_far(longest))?;
        Some(longest.min(self.state.share * plain.step))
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

    /// Plans more cautiously, after a step has proved unstable. Returns `false` if the settings allow no safer plan.
    pub fn grow_cautious(&mut self, equation: &Semidiscretization) -> bool {
        let most = if self.settings.step.is_some() { MOST_CAUTION_AT_GIVEN_STEP } else { MOST_CAUTION };
        let cautions = std::iter::successors(Some(self.state.wariness.caution), |caution| {
            Some(CAUTION_FACTOR * caution)
        });
        let plan = |caution| {
            let wariness = Wariness { caution, ..self.state.wariness };
            Self::new(equation, &self.settings, ControllerState { wariness, ..self.state }).ok()
        };
        let is_safer = |other: &Self| other.decision.is_stable && other.choice().is_safer_than(self.choice());
        let safer = cautions.skip(1).take_while(|&caution| caution < most).filter_map(plan).find(is_safer);
        safer.map(|safer| *self = safer).is_some()
    }

    /// Takes note of the [`steepness`](crate::TimeError::steepness) at `time`, as a share of the flow's variation.
    ///
    /// Fronts count until the time has doubled since they last showed. So do jumps in the data, until that is known.
    pub fn note_steepness(&mut self, time: f64, steepness: Option<f64>) {
        if steepness.map_or(self.settings.roughness.is_only_jumps(), |steepness| steepness > FRONT_STEEPNESS)
        {
            self.state.fronts_until = 2.0 * time;
        }
    }

    /// Whether the run has lately shown fronts.
    pub fn sees_fronts(&self, time: f64) -> bool {
        time < self.state.fronts_until
    }

    /// Whether a step that is set is beyond the limit of a front, in a flow that has some.
    ///
    /// A strong shock runs into gas with far slower waves. Short of their limit, a long step only smears it.
    pub fn outruns_fronts(&self, time: f64, [slowest, fastest]: [f64; 2]) -> bool {
        let contrast = 1.0 - slowest / fastest;
        fastest * (1.0 - 0.5 * contrast * contrast) > self.decision.rippling_speed && self.sees_fronts(time)
    }

    /// Takes the next substitute that is affordable, if one is left.
    fn change_method(&mut self, equation: &Semidiscretization, time: f64) -> bool {
        let planner = Planner::wary(equation, &self.settings, self.state.envelope, self.state.wariness);
        let Some(planned) = planner.planned(None) else { return false };
        let tried =
            self.state.substitute.and_then(|(name, _)| SUBSTITUTES.iter().position(|other| other == name));
        let untried =
            SUBSTITUTES[tried.map_or(0, |index| index + 1)..].iter().filter(|&name| *name != planned.name);
        let mut decisions = untried.filter_map(|name| Some((name, planner.substitute(name)?)));
        let Some((name, decision)) =
            decisions.find(|(_, decision)| decision.choice.cost() <= DEAREST_SUBSTITUTE * planned.cost())
        else {
            return false;
        };
        self.state.substitute = Some((name, 2.0 * time + SUBSTITUTE_STEPS * decision.choice.step));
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
            *self = Self::new(equation, &self.settings, state)?;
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
        let mut next = self.state.at(equation, time, now);
        if equation.scheme.is_limited() && self.settings.step.is_none() {
            next.wariness.has_fronts = self.settings.roughness.is_only_jumps() || self.sees_fronts(time);
        }
        if self.state.envelope.suits(&now)
            && next.is_relaxing == self.state.is_relaxing
            && next.wariness == self.state.wariness
            && next.substitute == self.state.substitute
        {
            return Ok(false);
        }
        *self = Self::new(equation, &self.settings, next)?;
        Ok(true)
    }

    /// Whether the settings leave nothing to plan.
    pub fn is_all_given(&self) -> bool {
        let TimeSettings { method: Some(name), step: Some(_), inner_step, k, levels, .. } = &self.settings
        else {
            return false;
        };
        match name.family() {
            Family::Rk | Family::Imex => true,
            Family::Projective => inner_step.is_some() && k.is_some(),
            Family::Telescopic => inner_step.is_some() && k.is_some() && levels.is_some(),
        }
    }
}
