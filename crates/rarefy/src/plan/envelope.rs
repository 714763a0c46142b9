//! The range of states that a plan is made for.

use rarefy_collision::Model;
use rarefy_grid::Gas;

use crate::State;
use crate::setup::Problem;

/// A plan holds until the fastest wave gains this factor, which the safety margin of the step covers.
const FASTER: f64 = 1.1;
/// A plan is made anew, for a longer step, once the fastest wave has slowed by this factor.
const SLOWER: f64 = 0.8;
/// A rate that depends on the state gets this much room on either side.
const RATE_ROOM: f64 = 1.15;

/// The extremes of a set of states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Envelope {
    /// The state with the fastest waves.
    pub(crate) state: State,
    /// Its Σ(|u_d| + c)/Δx_d.
    pub(crate) speed: f64,
    /// The least and greatest ν/ε.
    pub(crate) rates: [f64; 2],
}

impl Envelope {
    pub(crate) fn of<'a>(problem: &Problem, states: impl Iterator<Item = &'a Gas>) -> Self {
        let mut envelope = Self { state: Gas::UNIT.into(), speed: 0.0, rates: [f64::INFINITY, 0.0] };
        let (gamma, axes) = (problem.velocity.gamma(), problem.space.axes());
        let crossings: [f64; 3] =
            std::array::from_fn(|d| axes.get(d).map_or(0.0, |axis| 1.0 / axis.spacing()));
        let is_linear = matches!(problem.collision.model, Model::LinearizedBgk);
        for gas in states.map(|gas| if is_linear { &Gas::UNIT } else { gas }) {
            let sound = (gamma * gas.temperature).sqrt();
            let speed = (0..3).map(|d| (gas.u[d].abs() + sound) * crossings[d]).sum();
            if speed > envelope.speed {
                (envelope.state, envelope.speed) = ((*gas).into(), speed);
            }
            let [least, greatest] = problem.collision.rate_range(gas);
            envelope.rates = [envelope.rates[0].min(least), envelope.rates[1].max(greatest)];
        }
        envelope
    }

    /// With room for the rate to change, if it can.
    pub(crate) fn widened(mut self, problem: &Problem) -> Self {
        let is_fixed = matches!(problem.collision.model, Model::LinearizedBgk | Model::None);
        if !is_fixed && problem.case.spec().collision.frequency.as_constant().is_none() {
            self.rates = [self.rates[0] / RATE_ROOM, self.rates[1] * RATE_ROOM];
        }
        self
    }

    /// Whether a plan for this envelope is safe for the states `now`, and not wasteful.
    pub(crate) fn suits(&self, now: &Self) -> bool {
        let ([least, greatest], slack) = (self.rates, RATE_ROOM.powi(4));
        (SLOWER * self.speed..=FASTER * self.speed).contains(&now.speed)
            && (least..=least * slack).contains(&now.rates[0])
            && (greatest / slack..=greatest).contains(&now.rates[1])
    }
}
