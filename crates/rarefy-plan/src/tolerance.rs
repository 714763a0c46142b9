//! Steps that meet a tolerance, by comparing each with two of half its length.

use crate::envelope::Envelope;

/// The error of the two halves is their distance from the whole step, over 2ᵖ − 1. Stiffness lowers the order p of every
/// method to 2 in places, so no more is counted on.
const TRUSTED_ORDER: i32 = 2;
/// The error over the allowance is taken to grow with the step to this power at most.
const STEEPEST_GROWTH: usize = 3;
const SAFETY: f64 = 0.85;
/// The least and the greatest factor from one step to the next.
const CHANGE: [f64; 2] = [0.2, 3.0];
/// The initial layer lasts this many collision times. Each of its steps may use this share of the tolerance.
const LAYER: f64 = 20.0;
const LAYER_SHARE: f64 = 0.01;
/// A step is not shortened below this share of the stable one, or in the initial layer of the collision time.
const LEAST_SHARE: f64 = 1e-3;

/// What becomes of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepStatus {
    /// Its error is within its share of the tolerance.
    Accepted,
    /// It must be taken again, shorter.
    Rejected,
    /// It stands, since it is as short as steps get, but such steps have used up the tolerance.
    Missed,
}

/// The control of the error of a run.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    pub(crate) tolerance: f64,
    /// The length of the run, over which the tolerance is shared out.
    pub(crate) end: f64,
    pub(crate) order: usize,
    pub(crate) stable_step: f64,
    /// The shortest time between collisions.
    pub(crate) collision_time: f64,
}

impl Tolerance {
    /// The first step. It lies inside the initial layer, unless the flow moves too little in that to matter.
    pub(crate) fn first_step(tolerance: f64, envelope: &Envelope) -> f64 {
        let collision_time = envelope.rates[1].recip();
        if collision_time * envelope.speed > LAYER_SHARE * tolerance { collision_time } else { f64::INFINITY }
    }

    /// The status of a `step` from `time` whose two results are `distance` apart, and the step to try next.
    ///
    /// `overrun` sums the errors of the steps that stand only because they cannot be shorter.
    pub(crate) fn judge(self, time: f64, step: f64, distance: f64, overrun: &mut f64) -> (StepStatus, f64) {
        let is_in_layer = time < LAYER * self.collision_time && self.collision_time < self.stable_step;
        let share = step / self.end.max(time + step);
        let share = if is_in_layer { share.max(LAYER_SHARE) } else { share };
        let error = distance / (2f64.powi(TRUSTED_ORDER.min(self.order as i32)) - 1.0);
        let excess = if error > 0.0 { error / (self.tolerance * share) } else { 0.0 };

        let factor = SAFETY * excess.powf(-1.0 / self.order.min(STEEPEST_GROWTH) as f64);
        let least = LEAST_SHARE * if is_in_layer { self.collision_time } else { self.stable_step };
        let status = match excess {
            ..=1.0 => StepStatus::Accepted,
            _ if step > 1.01 * least => StepStatus::Rejected,
            _ => {
                *overrun += error;
                if *overrun > self.tolerance { StepStatus::Missed } else { StepStatus::Accepted }
            }
        };
        (status, (step * factor.clamp(CHANGE[0], CHANGE[1])).max(least))
    }
}
