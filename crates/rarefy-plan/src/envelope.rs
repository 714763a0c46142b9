//! The range of states that a plan is made for.

use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, WaveSpeed};

/// A plan holds until the fastest wave gains this factor, which the safety margin of the step covers.
const FASTER: f64 = 1.1;
/// A plan is made anew, for a longer step, once the fastest wave has slowed by this factor.
const SLOWER: f64 = 0.8;
/// A rate that depends on the state gets this much room on either side.
const RATE_ROOM: f64 = 1.15;

/// The extremes of a set of states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Envelope {
    /// The state with the fastest waves.
    pub state: Gas,
    /// Its Σ(|u_d| + c)/Δx_d, with the widths that limit a step.
    pub speed: f64,
    /// The same for the state with the slowest waves.
    pub least_speed: f64,
    /// The least and greatest ν/ε.
    pub rates: [f64; 2],
}

/// What the gas of a whole run goes through.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// Its extremes.
    pub envelope: Envelope,
    /// Whether it ever has fronts, such as shocks.
    pub has_fronts: bool,
}

impl Envelope {
    /// The extremes of these states.
    pub fn of(equation: &Semidiscretization, states: impl Iterator<Item = Gas>) -> Self {
        Self::of_rated(equation, states.map(|gas| (gas, equation.collision.rate_range(&gas))))
    }

    /// The same for states whose ranges of rates are known.
    pub fn of_rated(equation: &Semidiscretization, states: impl Iterator<Item = (Gas, [f64; 2])>) -> Self {
        let mut envelope =
            Self { state: Gas::UNIT, speed: 0.0, least_speed: f64::INFINITY, rates: [f64::INFINITY, 0.0] };
        let wave_speed = WaveSpeed::new(equation);
        let background = equation.collision.properties().background;
        for (gas, [least, greatest]) in states {
            let gas = background.unwrap_or(gas);
            let speed = wave_speed.of(&gas);
            if speed > envelope.speed {
                envelope.state = gas;
                envelope.speed = speed;
            }
            envelope.least_speed = envelope.least_speed.min(speed);
            envelope.rates = [envelope.rates[0].min(least), envelope.rates[1].max(greatest)];
        }
        envelope
    }

    /// The extremes of these states and of some others.
    #[must_use]
    pub fn with(self, other: &Self) -> Self {
        let faster = if other.speed > self.speed { *other } else { self };
        let rates = [self.rates[0].min(other.rates[0]), self.rates[1].max(other.rates[1])];
        Self { least_speed: self.least_speed.min(other.least_speed), rates, ..faster }
    }

    /// With room for the rate to change, if it can.
    #[must_use]
    pub fn widened(mut self, equation: &Semidiscretization) -> Self {
        if equation.collision.rate_varies() {
            self.rates = [self.rates[0] / RATE_ROOM, self.rates[1] * RATE_ROOM];
        }
        self
    }

    /// The speed of the waves in a front, which lies between fast and slow gas.
    pub(crate) fn front_speed(&self) -> f64 {
        self.speed.midpoint(self.least_speed.min(self.speed))
    }

    /// Whether a plan for this envelope is safe for the states `now`, and not wasteful.
    pub(crate) fn suits(&self, now: &Self) -> bool {
        let [least, greatest] = self.rates;
        let slack = RATE_ROOM.powi(4);
        (SLOWER * self.speed..=FASTER * self.speed).contains(&now.speed)
            && now.front_speed() <= FASTER * self.front_speed()
            && (least..=least * slack).contains(&now.rates[0])
            && (greatest / slack..=greatest).contains(&now.rates[1])
    }
}
