//! What the control of the step remembers, and a checkpoint keeps.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::MethodName;

use crate::envelope::Envelope;
use crate::settings::TimeSettings;
use crate::tolerance::Tolerance;
use crate::wariness::Wariness;

/// A jump in the data sends out waves that are faster than any state in it, so a run starts gently.
pub(crate) const FIRST_SHARE: f64 = 0.3;
const SHARE_RECOVERY: f64 = 1.25;
/// After this many collision times nothing is left of a start out of equilibrium.
const RELAXATION_TIMES: f64 = 30.0;
/// A relaxation is not followed if the rates differ by more than this factor.
const WIDEST_RELAXATION: f64 = 100.0;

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
    pub substitute: Option<(&'static MethodName, f64)>,
    /// What the run has shown so far.
    pub wariness: Wariness,
    /// Fronts that the run has shown count until this time.
    pub fronts_until: f64,
}

impl ControllerState {
    /// The start of a run from the states `given`.
    ///
    /// If the gas starts out of equilibrium, `first_output` is the earliest time after 0 that anyone looks at.
    pub fn start(
        equation: &Semidiscretization,
        settings: &TimeSettings,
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
            wariness: Wariness::of(settings),
            fronts_until: 0.0,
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
