//! One acoustic wave, always facing left: the right wave is the mirror image of one.
//!
//! A wave is described by its strength s = ln(p*/p), which has no units and stays finite where
//! p* underflows. It is a shock for s > 0 and a rarefaction otherwise; s = −∞ ends in vacuum.

use crate::Primitive;

/// The undisturbed gas that a wave runs into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gas {
    gamma: f64,
    state: Primitive,
    sound: f64,
}

impl Gas {
    /// The gas in a physical state, or `None` for a vacuum.
    pub(crate) fn new(gamma: f64, state: Primitive) -> Option<Self> {
        let sound = gamma.sqrt() * state.p().sqrt() / state.rho().sqrt();
        (!state.is_vacuum()).then_some(Self { gamma, state, sound })
    }

    pub(crate) fn state(&self) -> Primitive {
        self.state
    }

    /// The velocity lost across a wave of strength s, which increases with s.
    pub(crate) fn velocity_drop(&self, s: f64) -> f64 {
        let g = self.gamma;
        if s > 0.0 {
            // Δu = (p* − p)/(ρcM).
            self.sound / g * -(-s).exp_m1() * ((0.5 * s).exp() / self.reduced_mach(s))
        } else {
            // u + 2c/(γ − 1) is constant.
            self.sound * (2.0 / (g - 1.0) * self.log_sound_ratio(s).exp_m1())
        }
    }

    /// The derivative of the velocity drop in s, to within a factor of order one.
    pub(crate) fn sensitivity(&self, s: f64) -> f64 {
        self.sound * if s > 0.0 { 0.5 * s } else { self.log_sound_ratio(s) }.exp()
    }

    /// The wave of strength s, behind which the gas moves at `u` under the pressure `p`.
    pub(crate) fn wave(self, s: f64, u: f64, p: f64) -> Wave {
        let g = self.gamma;
        let [u0, v, w] = self.state.u();
        let (compression, head, tail) = if s > 0.0 {
            let (m, r) = ((g - 1.0) / (g + 1.0), (-s).exp());
            let speed = u0 - self.sound * (0.5 * s).exp() * self.reduced_mach(s);
            ((1.0 + m * r) / (m + r), speed, speed)
        } else {
            ((s / g).exp(), u0 - self.sound, u - self.sound * self.log_sound_ratio(s).exp())
        };
        let behind = Primitive::new(self.state.rho() * compression, [u, v, w], p);
        Wave { ahead: self, behind, head, tail }
    }

    /// The rarefaction that ends in vacuum, at the front u + 2c/(γ − 1).
    pub(crate) fn expansion(self) -> Wave {
        let s = f64::NEG_INFINITY;
        self.wave(s, self.state.u()[0] - self.velocity_drop(s), 0.0)
    }

    /// ln(c*/c) along the isentrope.
    fn log_sound_ratio(&self, s: f64) -> f64 {
        0.5 * (self.gamma - 1.0) / self.gamma * s
    }

    /// The shock's Mach number M over √(p*/p), which is bounded for any strength.
    fn reduced_mach(&self, s: f64) -> f64 {
        let g = self.gamma;
        (0.5 * ((g + 1.0) / g + (g - 1.0) / g * (-s).exp())).sqrt()
    }
}

/// A wave that fills `head` ≤ x/t ≤ `tail`. The two coincide for a shock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wave {
    ahead: Gas,
    pub(crate) behind: Primitive,
    pub(crate) head: f64,
    tail: f64,
}

impl Wave {
    /// The speed at which this wave's gas ends: the contact, or the vacuum front.
    pub(crate) fn edge(&self) -> f64 {
        self.behind.u()[0]
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.behind.is_finite() && self.head.is_finite() && self.tail.is_finite()
    }

    /// The state at ξ = x/t, for ξ up to the edge.
    pub(crate) fn sample(&self, xi: f64) -> Primitive {
        let Gas { gamma, state, sound } = self.ahead;
        if xi <= self.head {
            return state;
        }
        if xi >= self.tail {
            return self.behind;
        }
        // In the fan u − c = ξ, and u + 2c/(γ − 1) and the entropy are constant.
        let [u, v, w] = state.u();
        let depth = xi - self.head;
        let log_sound = (-((gamma - 1.0) / (gamma + 1.0) * (depth / sound)).min(1.0)).ln_1p();
        let log_rho = 2.0 / (gamma - 1.0) * log_sound;
        Primitive::new(
            state.rho() * log_rho.exp(),
            [u + 2.0 / (gamma + 1.0) * depth, v, w],
            state.p() * (gamma * log_rho).exp(),
        )
    }
}
