//! The exact solution of the Riemann problem.

use crate::wave::{Gas, Wave};
use crate::{Error, Primitive};

/// The gas between the two acoustic waves, where only the density jumps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Star {
    p: f64,
    u: f64,
    rho_left: f64,
    rho_right: f64,
}

impl Star {
    /// The pressure.
    pub fn p(&self) -> f64 {
        self.p
    }

    /// The normal velocity, which is the speed of the contact.
    pub fn u(&self) -> f64 {
        self.u
    }

    /// The density left of the contact.
    pub fn rho_left(&self) -> f64 {
        self.rho_left
    }

    /// The density right of the contact.
    pub fn rho_right(&self) -> f64 {
        self.rho_right
    }
}

/// The self-similar flow of an ideal gas that starts as two uniform states meeting at x = 0.
#[derive(Clone, Copy, Debug)]
pub struct Riemann {
    /// `None` where that side starts as a vacuum.
    left: Option<Wave>,
    /// Stored as its mirror image.
    right: Option<Wave>,
    star: Option<Star>,
}

impl Riemann {
    /// Solves the problem for the ratio of specific heats γ > 1. Either state may be a vacuum.
    pub fn new(gamma: f64, left: Primitive, right: Primitive) -> Result<Self, Error> {
        if !(gamma > 1.0 && gamma.is_finite()) {
            return Err(Error::Gamma(gamma));
        }
        for (side, state) in [("left", left), ("right", right)] {
            if !state.is_physical() {
                return Err(Error::State { side, state });
            }
        }
        let (left, right) = (Gas::new(gamma, left), Gas::new(gamma, right.mirrored()));
        let solution = left.zip(right).and_then(|(l, r)| Self::in_contact(l, r)).unwrap_or_else(|| Self {
            left: left.map(Gas::expansion),
            right: right.map(Gas::expansion),
            star: None,
        });
        let finite = solution.left.iter().chain(&solution.right).all(Wave::is_finite);
        if finite { Ok(solution) } else { Err(Error::Overflow) }
    }

    /// The solution in which the gases touch, unless they part fast enough to leave a vacuum.
    fn in_contact(left: Gas, right: Gas) -> Option<Self> {
        let (l, r) = (left.state(), right.state());
        let reference = l.p().max(r.p());
        let (shift_l, shift_r) = (log_ratio(reference, l.p()), log_ratio(reference, r.p()));
        let approach = l.u()[0] + r.u()[0];
        let s = increasing_root(|s| {
            left.velocity_drop(s + shift_l) + right.velocity_drop(s + shift_r) - approach
        })?;
        let (s_l, s_r) = (s + shift_l, s + shift_r);
        let p = reference * (0.5 * s).exp() * (0.5 * s).exp();

        // Each side predicts u*. The one less sensitive to round-off in p* counts for more,
        // which matters when the sound speeds differ by orders of magnitude.
        let (u_l, u_r) = (l.u()[0] - left.velocity_drop(s_l), right.velocity_drop(s_r) - r.u()[0]);
        let ratio = left.sensitivity(s_l) / right.sensitivity(s_r);
        let u = u_l / (1.0 + ratio) + u_r / (1.0 + ratio.recip());

        let (left, right) = (left.wave(s_l, u, p), right.wave(s_r, -u, p));
        let star = Star { p, u, rho_left: left.behind.rho(), rho_right: right.behind.rho() };
        Some(Self { left: Some(left), right: Some(right), star: Some(star) })
    }

    /// The star region, or `None` if the solution holds a vacuum.
    pub fn star(&self) -> Option<Star> {
        self.star
    }

    /// The state on the ray x/t. A vacuum is all zeros, and NaN gives a state of NaNs.
    pub fn sample(&self, x_over_t: f64) -> Primitive {
        match (&self.left, &self.right) {
            _ if x_over_t.is_nan() => Primitive::new(f64::NAN, [f64::NAN; 3], f64::NAN),
            (Some(wave), _) if x_over_t <= wave.edge() => wave.sample(x_over_t),
            (_, Some(wave)) if -x_over_t <= wave.edge() => wave.sample(-x_over_t).mirrored(),
            _ => Primitive::new(0.0, [0.0; 3], 0.0),
        }
    }

    /// The slowest and the fastest wave speed, with their signs: outside them nothing has changed.
    /// Both are zero between two vacuums.
    pub fn wave_speeds(&self) -> (f64, f64) {
        match (&self.left, &self.right) {
            (Some(left), Some(right)) => (left.head, -right.head),
            (Some(left), None) => (left.head, left.edge()),
            (None, Some(right)) => (-right.edge(), -right.head),
            (None, None) => (0.0, 0.0),
        }
    }
}

/// ln(a/b) for a ≥ b > 0, even where the quotient overflows.
fn log_ratio(a: f64, b: f64) -> f64 {
    if (a / b).is_finite() { (a / b).ln() } else { a.ln() - b.ln() }
}

/// The root of an increasing function, or `None` if it is nowhere negative.
///
/// Bisection needs no first guess and no tolerance with units, and cannot fail to converge.
fn increasing_root(f: impl Fn(f64) -> f64) -> Option<f64> {
    if f(f64::NEG_INFINITY) >= 0.0 {
        return None;
    }
    let (mut low, mut high) = (-1.0_f64, 1.0_f64);
    while low.is_finite() && f(low) > 0.0 {
        low *= 2.0;
    }
    while high.is_finite() && f(high) < 0.0 {
        high *= 2.0;
    }
    loop {
        let middle = 0.5 * (low + high);
        let value = f(middle);
        if value == 0.0 || !(low < middle && middle < high) {
            return Some(middle);
        }
        if value < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
}
