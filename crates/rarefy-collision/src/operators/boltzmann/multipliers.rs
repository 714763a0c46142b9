//! The Fourier multipliers of the fast spectral method.
//!
//! In Carleman's form, Q(v) = C∬|x|^(γ + 2 − D) δ(x·y)[f(v + x)f(v + y) − f(v)f(v + x + y)] dx dy over |x|, |y| ≤ R,
//! with γ = 2(1 − ω). With x along a direction e, the gain is the product of two convolutions: one with a line along e,
//! and one with a line or a disc across it.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rarefy_grid::simd::MAX_LANES;
use rarefy_grid::{Buffer, VelocityGrid};

use super::directions::Direction;
use super::fourier::Fourier;

/// R over the least half-width of the grid. A smaller R loses fast collisions, and a larger one meets periodic images.
const RADIUS_SHARE: f64 = 0.8;
/// The first Sonine polynomial misses the viscosity of hard spheres by this factor, less 1, and that of Maxwell
/// molecules not at all. Between them the miss is taken to grow as γ².
const SONINE: f64 = 0.016_034;

/// The multipliers of one grid. A table holds groups of `MAX_LANES` rows, with the rows of a group fastest.
#[derive(Debug)]
pub(super) struct Multipliers {
    pub(super) grid: VelocityGrid,
    pub(super) transforms: [Fourier; 3],
    /// For each direction, those of its two convolutions. Their product is its share of the gain.
    pub(super) gains: Vec<[Buffer; 2]>,
    /// That of the collision frequency ν(v).
    pub(super) loss: Buffer,
}

impl Multipliers {
    /// For μ = T^ω, and for the masses at the nodes in place of f.
    pub(super) fn new(grid: &VelocityGrid, omega: f64, directions: &[Direction]) -> Self {
        let shape = grid.shape();
        let transforms = shape.map(Fourier::new);
        let periods = periods(grid);
        let radius = RADIUS_SHARE * 0.5 * periods.iter().copied().fold(f64::INFINITY, f64::min);
        // Rξ, or `None` for padding and for a Nyquist mode, which has no mirror image.
        let wave = |entry: usize| {
            let row = entry / (shape[0] * MAX_LANES) * MAX_LANES + entry % MAX_LANES;
            let place = [entry / MAX_LANES % shape[0], row % shape[1], row / shape[1]];
            let mode: [usize; 3] = from_fn(|d| transforms[d].mode(place[d]));
            let signed =
                |d: usize| mode[d] as f64 - if 2 * mode[d] > shape[d] { shape[d] as f64 } else { 0.0 };
            let is_kept = place[2] < shape[2] && (0..3).all(|d| 2 * mode[d] != shape[d]);
            is_kept
                .then(|| from_fn(|d| periods.get(d).map_or(0.0, |period| TAU * radius * signed(d) / period)))
        };
        let len = shape[0] * grid.rows().len().next_multiple_of(MAX_LANES);
        let waves: Vec<Option<[f64; 3]>> = (0..len).map(wave).collect();

        let kernel = Kernel::new(periods.len(), 2.0 * (1.0 - omega), radius);
        let nodes = grid.unknowns() as f64;
        let mut loss = Buffer::zeros(len);
        let mut gains = Vec::new();
        for &(direction, weight) in directions {
            let [mut along, mut across] = [len; 2].map(Buffer::zeros);
            for (entry, wave) in waves.iter().enumerate() {
                let Some(wave) = wave else { continue };
                let parallel: f64 = (0..3).map(|d| wave[d] * direction[d]).sum();
                let squared: f64 = (0..3).map(|d| (wave[d] - parallel * direction[d]).powi(2)).sum();
                along[entry] = weight * kernel.along(parallel.abs()) / (nodes * grid.weight(0));
                across[entry] = kernel.across(squared.sqrt()) / nodes;
                loss[entry] += along[entry] * across[entry] * nodes;
            }
            gains.push([along, across]);
        }
        Self { grid: grid.clone(), transforms, gains, loss }
    }
}

/// The length of each axis, from end to end of its bins.
pub(super) fn periods(grid: &VelocityGrid) -> Vec<f64> {
    grid.axes().iter().map(|axis| axis.spacing() * axis.nodes().len() as f64).collect()
}

/// The transforms of the two sets that f is convolved with, as functions of R times a wavenumber.
struct Kernel {
    dimensions: usize,
    gamma: f64,
    radius: f64,
    /// 2C·R^(γ + 1).
    scale: f64,
}

impl Kernel {
    fn new(dimensions: usize, gamma: f64, radius: f64) -> Self {
        let unit_viscosity = if dimensions == 2 {
            2.0 / PI
        } else {
            let collision_integral = (gamma + 3.0).exp2() * PI.sqrt() * libm::tgamma(0.5 * (gamma + 3.0));
            5.0 * (1.0 + SONINE * gamma * gamma) / collision_integral
        };
        Self { dimensions, gamma, radius, scale: 2.0 * unit_viscosity * radius.powf(gamma + 1.0) }
    }

    fn along(&self, phase: f64) -> f64 {
        self.scale * cosine_integral(self.gamma, phase)
    }

    fn across(&self, phase: f64) -> f64 {
        if self.dimensions == 2 {
            return 2.0 * self.radius * cosine_integral(0.0, phase);
        }
        let phase = phase.max(1e-100);
        TAU * self.radius.powi(2) * libm::j1(phase) / phase
    }
}

/// ∫₀¹ r^γ cos(ar) dr, for a ≥ 0.
fn cosine_integral(gamma: f64, a: f64) -> f64 {
    let s = gamma + 1.0;
    if a < 4.0 {
        let mut sum = 0.0;
        let mut power = 1.0;
        for k in (0..40).step_by(2).map(f64::from) {
            sum += power / (k + s);
            power *= -a * a / ((k + 1.0) * (k + 2.0));
        }
        return sum;
    }
    // It is Re z⁻ˢ(Γ(s) − Γ(s, z)) at z = −ia. Legendre's continued fraction for Γ(s, z) ends by itself at a whole s.
    let z = Complex64::new(0.0, -a);
    let depth = if s.fract() == 0.0 { s as u32 } else { 6 + (200.0 / a) as u32 };
    let mut tail = Complex64::ZERO;
    for n in (1..depth).rev().map(f64::from) {
        tail = n * (s - n) / (z + 2.0 * n + 1.0 - s + tail);
    }
    libm::tgamma(s) * a.powf(-s) * (0.5 * PI * s).cos() - (Complex64::cis(a) / (z + 1.0 - s + tail)).re
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cosine_integral_matches_simpsons_rule() {
        const STEPS: u32 = 40_000;
        for gamma in [0.0, 0.38, 0.5, 0.999, 1.0] {
            for a in [0.0, 0.3, 3.99, 4.0, 7.7, 31.0, 180.0] {
                // With r = t⁴ the integrand is smooth enough.
                let integrand = |t: f64| 4.0 * t.powf(4.0 * gamma + 3.0) * (a * t.powi(4)).cos();
                let weight = |i: u32| if i.is_multiple_of(STEPS) { 1.0 } else { f64::from(2 + 2 * (i % 2)) };
                let sum: f64 =
                    (0..=STEPS).map(|i| weight(i) * integrand(f64::from(i) / f64::from(STEPS))).sum();
                let miss = cosine_integral(gamma, a) - sum / f64::from(3 * STEPS);
                assert!(miss.abs() < 1e-10, "γ = {gamma}, a = {a}: {miss}");
            }
        }
    }
}
