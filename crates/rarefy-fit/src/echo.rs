//! A cheap bound on the echoes along one axis, which are the recurrences of a discrete velocity grid.
//!
//! Nodes Δv apart cannot tell exp(ikvt) from exp(i(kt − Ω)v), with Ω = 2π/Δv. A wave that free flight has
//! mixed away therefore returns at t = Ω/k, less what collisions and the scheme have damped.

use std::f64::consts::TAU;

use rarefy_transport::Scheme;

use crate::disturbance::{DEGREES, Disturbance};

/// About how much of each Hermite coefficient shows in the moments of an echo.
const VISIBLE: [f64; DEGREES] = [1.0, 1.0, 0.5, 0.3];
/// The half-width of an echo in σkt: √(π/2).
const HALF_WIDTH: f64 = 1.25;
/// An echo rises as exp(−ξ²/2) times a polynomial, with ξ = σ(Ω − kt). This stands for both: exp(−RISE·ξ²).
const RISE: f64 = 0.3;
/// After this many thermal crossings, most of the gas has left an open domain.
const CROSSINGS: f64 = 3.0;

/// The waves along one axis.
pub(crate) struct Echoes {
    /// The amplitudes of the harmonics up to each one, added up.
    cumulative: Vec<f64>,
    /// Re s/Δx of each harmonic.
    damping: Vec<f64>,
    /// The wavenumber of the first harmonic.
    fundamental: f64,
    sigma: f64,
    /// How long the gas stays in the domain.
    residence: f64,
}

/// An echo's size, in units of the mean density, and its time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Echo {
    pub(crate) size: f64,
    pub(crate) time: f64,
}

impl Echoes {
    pub(crate) fn new(disturbance: &Disturbance, axis: usize, scheme: Scheme) -> Self {
        let period = &disturbance.periods[axis];
        let harmonics = period.modes / 2 + 1;
        let coefficients = disturbance.coefficients.iter().flat_map(|fields| fields.iter().zip(VISIBLE));
        let mut amplitudes = vec![0.0_f64; harmonics];
        for (field, visible) in coefficients.chain([(&disturbance.density, 1.0)]) {
            let mut sums = vec![0.0; harmonics];
            for (mode, value) in disturbance.spectrum().cells().zip(field) {
                sums[period.harmonic(mode[axis]).0] += visible * value.norm_sqr().sqrt();
            }
            amplitudes.iter_mut().zip(sums).for_each(|(largest, sum)| *largest = largest.max(sum));
        }
        let mut cumulative = vec![0.0; harmonics];
        for harmonic in 1..harmonics {
            cumulative[harmonic] = cumulative[harmonic - 1] + amplitudes[harmonic];
        }
        let sigma = disturbance.mean.temperature.sqrt();
        let length = period.cells as f64 * period.spacing;
        Self {
            cumulative,
            damping: (0..harmonics).map(|m| scheme.symbol(period.phase(m)).re / period.spacing).collect(),
            fundamental: period.phase(1) / period.spacing,
            sigma,
            residence: period.pad.map_or(f64::INFINITY, |_| CROSSINGS * length / sigma),
        }
    }

    /// The amplitudes of all waves, added up.
    pub(crate) fn total(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }

    /// The amplitude of one harmonic.
    pub(crate) fn amplitude(&self, harmonic: usize) -> f64 {
        self.cumulative[harmonic] - self.cumulative[harmonic.saturating_sub(1)]
    }

    /// The largest echo until `end`, for nodes `gap` apart and the collision rate `rate`.
    pub(crate) fn loudest(&self, gap: f64, rate: f64, end: f64) -> Echo {
        let alias = TAU / gap;
        let last = self.cumulative.len() - 1;
        let echo = |harmonic: usize| {
            let wavenumber = harmonic as f64 * self.fundamental;
            let time = end.min(self.residence).min(alias / wavenumber);
            // The neighbouring harmonics return at nearly the same time.
            let neighbours = ((HALF_WIDTH / (self.sigma * time * self.fundamental)) as usize).min(last);
            let above = self.cumulative[(harmonic + neighbours).min(last)];
            let below = self.cumulative[harmonic.saturating_sub(neighbours + 1)];
            let distance = self.sigma * (alias - wavenumber * time);
            let survival = (-rate * time - RISE * distance * distance).exp();
            let smearing = 1.0 + HALF_WIDTH * self.sigma * time * self.damping[harmonic];
            Echo { size: (above - below) * survival / smearing, time }
        };
        (1..=last).map(echo).max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or_default()
    }
}
