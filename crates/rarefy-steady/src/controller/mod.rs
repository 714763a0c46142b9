//! What to do after each cycle. It is a pure function of what that cycle has shown.
//!
//! Far from the answer, this is pseudo-transient continuation (Kelley and Keyes, "Convergence analysis of
//! pseudo-transient continuation", 1998). A step that raises the residual too much is taken back, and tried shorter.
//! So is one that runs against time, since that leads to a root which no flow reaches.
//!
//! The [`Stage`]s make the answer depend on the case alone. Faces at a jump have first order, and they are read from
//! the solution of the first-order scheme, which is the same from any start.

#[cfg(test)]
mod tests;

use crate::distance::NEAR;
use crate::increments::{FAR, LINEAR};

/// The longest step in pseudo-time, as the relative change that a cell's present rate would make in it.
const LONGEST_STEP: f64 = 10.0;
/// Each rejection shortens the step by this factor, and each small step or new least residual takes one of those back.
const SHORTENING: f64 = 4.0;
/// A stage has failed after more rejections than this, and so has the search after more degrees of caution.
const MOST_RETREATS: u32 = 3;
/// A step may leave this many times the least residual. One of Newton's may ask for this relative change.
const MOST_GROWTH: f64 = 10.0;
/// A residual that has not halved in this many cycles is idle. After twice as many, a scheme that is not near has failed.
const IDLE_CYCLES: usize = 8;
/// After this many, the search has stalled.
const STALLED_CYCLES: usize = 60;

/// The equations that the cycles work on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    /// The case's own scheme on all faces, for as long as the gas is smooth and near the answer.
    Direct,
    /// First order on all faces, which keeps f positive, until the jumps of its solution are known.
    FirstOrder,
    /// WENO with its linear weights, and first order at those jumps. It smooths the steps that first order leaves at
    /// the walls of a dense gas, which WENO would take for real and keep.
    Linear,
    /// The own scheme, with the same faces at first order.
    HighOrder,
    /// The same with the weights of WENO held still, since they switch back and forth.
    Frozen,
}

/// What is fixed for a whole search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Circumstances {
    /// Whether the scheme has nonlinear weights.
    pub(crate) is_limited: bool,
    /// The cells along all axes. A shock moves by one of them in a cycle, and the residual does not fall meanwhile.
    pub(crate) crossing_cycles: usize,
}

/// What a cycle has shown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    /// The least residual of the stage before it.
    pub(crate) least: f64,
    /// That after it; infinite if a cell is no gas.
    pub(crate) after: f64,
    /// The largest relative change that the moment equations asked for.
    pub(crate) correction: f64,
    /// The estimated distance from the solution of the stage. Only a step of Newton's measures it.
    pub(crate) distance: f64,
    /// Whether a sweep had to be cut short, to keep some cell a gas.
    pub(crate) was_cut_short: bool,
    /// Whether the correction points against the residual, as an implicit step does that outlasts a growing mode.
    pub(crate) runs_backwards: bool,
    /// Whether the gas has a jump that any scheme might fail at.
    pub(crate) has_jumps: bool,
    /// By how much the gas may change, and keep the faces at its jumps.
    pub(crate) margin: f64,
    /// Whether the state passes every test of the verdict.
    pub(crate) is_solution: bool,
}

impl Observation {
    /// That of a cycle in which a cell has ceased to be a gas.
    pub(crate) fn of_lost_gas(least: f64) -> Self {
        Self {
            least,
            after: f64::INFINITY,
            correction: f64::INFINITY,
            distance: f64::INFINITY,
            was_cut_short: false,
            runs_backwards: false,
            has_jumps: false,
            margin: 0.0,
            is_solution: false,
        }
    }
}

/// How boldly a step is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace {
    /// Its length in pseudo-time, in the unit of [`LONGEST_STEP`]. Newton's is infinite.
    pub(crate) length: f64,
    /// The share of it that is taken.
    pub(crate) share: f64,
}

/// What is to be done with the state that a cycle has reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    /// Go on from it.
    Accept,
    /// Go on from the state before it.
    Reject,
    /// Begin the controller's new stage.
    Begin(Origin),
    /// It is the answer.
    Converge,
    /// Give up.
    Stall,
}

/// The state that a stage begins with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Present,
    /// The one with the least residual in the last stage.
    Best,
    /// The gas that the boundaries suggest, in place of the guess.
    Nominal,
}

/// How far the search has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Controller {
    pub(crate) stage: Stage,
    /// How often the own scheme has failed. Each time, smaller jumps get first order.
    pub(crate) caution: u32,
    circumstances: Circumstances,
    /// Whether the search began with a guess, which it can still drop.
    has_guess: bool,
    /// Whether the steps are Newton's, which have no limit in pseudo-time.
    is_newton: bool,
    /// Whether steps are halved, since whole ones overshoot from side to side. With WENO they do from the start.
    is_relaxed: bool,
    /// The rejections that no success has made up for.
    rejections: u32,
    /// The residual when it last halved, and the cycles since.
    milestone: f64,
    idle_cycles: usize,
    /// The least distance in this stage.
    nearest: f64,
}

impl Controller {
    /// At the beginning of a stage.
    pub(crate) fn new(circumstances: Circumstances, stage: Stage, caution: u32, has_guess: bool) -> Self {
        Self {
            stage,
            caution,
            circumstances,
            has_guess,
            is_newton: stage != Stage::FirstOrder,
            is_relaxed: circumstances.is_limited && stage == Stage::HighOrder,
            rejections: 0,
            milestone: f64::INFINITY,
            idle_cycles: 0,
            nearest: f64::INFINITY,
        }
    }

    /// The stage for a start with this residual in its worst cell.
    pub(crate) fn first_stage(residual: f64, has_jumps: bool) -> Stage {
        if residual > LINEAR || has_jumps { Stage::FirstOrder } else { Stage::Direct }
    }

    /// That of the next step.
    pub(crate) fn pace(&self) -> Pace {
        let limited = LONGEST_STEP / SHORTENING.powi(self.rejections as i32);
        Pace {
            length: if self.is_newton { f64::INFINITY } else { limited },
            share: if self.is_relaxed { 0.5 } else { 1.0 },
        }
    }

    /// Whether the residual has stopped falling.
    pub(crate) fn is_idle(&self) -> bool {
        self.idle_cycles >= IDLE_CYCLES
    }

    /// The transition.
    pub(crate) fn after(mut self, seen: &Observation) -> (Self, Action) {
        self.idle_cycles += 1;
        let is_acceptable = self.accepts(seen);
        match self.stage {
            Stage::Direct if !is_acceptable || seen.correction > FAR || seen.has_jumps => self.fail(),
            Stage::Linear if !is_acceptable || seen.was_cut_short => self.fail(),
            // Most likely the scheme itself empties a cell. Short steps are the last resort.
            Stage::HighOrder | Stage::Frozen if seen.was_cut_short && self.caution < MOST_RETREATS => {
                self.fail()
            }
            _ if !is_acceptable => self.reject(),
            Stage::FirstOrder if seen.is_solution || self.knows_jumps(seen) => {
                let next = if self.circumstances.is_limited { Stage::Linear } else { Stage::HighOrder };
                self.begin(next, Origin::Present)
            }
            Stage::Linear if seen.is_solution || seen.distance < NEAR * NEAR => {
                self.begin(Stage::HighOrder, Origin::Present)
            }
            _ if seen.is_solution => (self, Action::Converge),
            _ => self.accept(seen),
        }
    }

    fn accepts(&self, seen: &Observation) -> bool {
        let is_singular = self.is_newton && seen.correction > MOST_GROWTH;
        // The residual is the relative change in one explicit step, so a linear one does no harm.
        seen.after <= (MOST_GROWTH * seen.least).max(LINEAR)
            && !is_singular
            && (self.is_newton || !seen.runs_backwards)
    }

    fn knows_jumps(&self, seen: &Observation) -> bool {
        self.is_newton && !seen.was_cut_short && seen.distance < seen.margin
    }

    fn accept(mut self, seen: &Observation) -> (Self, Action) {
        if seen.after < 0.5 * self.milestone {
            (self.milestone, self.idle_cycles) = (seen.after, 0);
        }
        self.is_relaxed |= self.is_newton && 2 * self.idle_cycles >= IDLE_CYCLES;
        self.nearest = self.nearest.min(seen.distance);
        let is_linear = seen.correction < LINEAR;
        // After a long step of Newton's, steps in pseudo-time first let the sound of it die away.
        self.is_newton =
            if self.is_newton { seen.correction < FAR } else { self.rejections == 0 && is_linear };
        self.rejections = self.rejections.saturating_sub(u32::from(is_linear || seen.after < seen.least));

        let Circumstances { is_limited, crossing_cycles } = self.circumstances;
        let is_near = self.nearest < NEAR;
        let has_weights = is_limited && matches!(self.stage, Stage::Direct | Stage::HighOrder);
        let patience = match (self.stage, is_near) {
            (Stage::Linear, _) => IDLE_CYCLES,
            (_, true) if has_weights => IDLE_CYCLES,
            (_, true) => STALLED_CYCLES,
            (Stage::FirstOrder, false) => STALLED_CYCLES + crossing_cycles,
            (_, false) => 2 * IDLE_CYCLES,
        };
        if self.idle_cycles <= patience {
            (self, Action::Accept)
        } else if has_weights && is_linear {
            self.begin(Stage::Frozen, Origin::Best)
        } else if is_near && !has_weights && self.stage != Stage::Linear {
            (self, Action::Stall)
        } else {
            self.fail()
        }
    }

    fn reject(self) -> (Self, Action) {
        let is_poor_guess = self.stage == Stage::FirstOrder && self.has_guess;
        if is_poor_guess || self.rejections == MOST_RETREATS {
            return self.fail();
        }
        (Self { is_newton: false, rejections: self.rejections + 1, ..self }, Action::Reject)
    }

    /// Leaves a stage that does not get to its solution.
    fn fail(self) -> (Self, Action) {
        match self.stage {
            Stage::Direct => self.begin(Stage::FirstOrder, Origin::Best),
            Stage::Linear => self.begin(Stage::HighOrder, Origin::Best),
            Stage::FirstOrder if self.has_guess => {
                Self { has_guess: false, ..self }.begin(Stage::FirstOrder, Origin::Nominal)
            }
            Stage::HighOrder | Stage::Frozen if self.caution < MOST_RETREATS => {
                Self { caution: self.caution + 1, has_guess: false, ..self }
                    .begin(Stage::FirstOrder, Origin::Best)
            }
            Stage::FirstOrder | Stage::HighOrder | Stage::Frozen => (self, Action::Stall),
        }
    }

    fn begin(self, stage: Stage, origin: Origin) -> (Self, Action) {
        (Self::new(self.circumstances, stage, self.caution, self.has_guess), Action::Begin(origin))
    }
}
