//! Fifth-order WENO reconstruction in characteristic variables.
//!
//! It is of the adaptive-order kind (Balsara, Garain and Shu): a blend of one quartic and three parabolas.
//! That gives a whole polynomial, so faces, Gauss points and centres share one set of positive weights.

use std::array::from_fn;

use super::conserved::{Conserved, add, blend, dot, exceeds, floor, primitive, sound_speed};
use super::stencil::{Candidates, Stencil, legendre};

/// The weights in smooth flow: of the quartic, and of the left, central and right parabolas.
const LINEAR_WEIGHTS: [f64; 4] = [0.85, 0.01125, 0.1275, 0.01125];
/// Keeps the weights finite in uniform flow. Wave amplitudes are relative, so it has no units.
const REGULARISER: f64 = 1e-14;
/// A reconstructed density or pressure is at least this fraction of the cell's.
const FLOOR: f64 = 0.1;

/// The states at `points`, in cell widths from the centre of the middle one of five cells along `axis`.
///
/// Without a `stencil` the cells are equal.
pub(super) fn reconstruct<const N: usize>(
    gamma: f64,
    axis: usize,
    stencil: Option<&Stencil>,
    cells: [&Conserved; 5],
    points: [f64; N],
) -> [Conserved; N] {
    let mean = cells[2];
    if cells.iter().all(|&cell| cell == mean) {
        return [*mean; N];
    }
    let waves = Waves::new(gamma, axis, mean);
    let split = |cell| waves.split(&add(cell, -1.0, mean));
    let [a, b, c, d] = [split(cells[0]), split(cells[1]), split(cells[3]), split(cells[4])];
    let mut modes = [[0.0; 4]; 5];
    for (k, modes) in modes.iter_mut().enumerate() {
        // Most flows lack one shear wave or both.
        let averages = [a[k], b[k], c[k], d[k]];
        if averages != [0.0; 4] {
            *modes = polynomial(match stencil {
                Some(stencil) => stencil.candidates(averages),
                None => Candidates::of_equal_cells(averages),
            });
        }
    }
    let mut states = [*mean; N];
    for (state, x) in states.iter_mut().zip(points) {
        let basis = legendre(x);
        *state = add(mean, 1.0, &waves.join(from_fn(|k| (0..4).map(|m| modes[k][m] * basis[m]).sum())));
    }
    flatten_until_positive(mean, states)
}

fn flatten_until_positive<const N: usize>(mean: &Conserved, mut states: [Conserved; N]) -> [Conserved; N] {
    let least = floor(mean, FLOOR);
    for _ in 0..4 {
        if states.iter().all(|state| exceeds(state, least)) {
            return states;
        }
        states = states.map(|state| blend(mean, 0.5, &state));
    }
    [*mean; N]
}

/// The Legendre coefficients of the blend of these polynomials.
#[inline(always)]
fn polynomial(Candidates { quartic, parabolas }: Candidates) -> [f64; 4] {
    // β, the sum of the integrals of the squared derivatives.
    let roughness = |slope: f64, curvature: f64| slope * slope + 13.0 / 3.0 * curvature * curvature;
    let [q1, q2, q3, q4] = quartic;
    let whole = roughness(q1 + 0.1 * q3, q2 + 123.0 / 455.0 * q4)
        + 781.0 / 20.0 * q3 * q3
        + 1_421_461.0 / 2275.0 * q4 * q4;
    let [left, centre, right] = parabolas.map(|[slope, curvature]| roughness(slope, curvature));
    let tau = ((whole - left).abs() + (whole - centre).abs() + (whole - right).abs()) * (1.0 / 3.0);
    let gains = [whole, left, centre, right].map(|beta| 1.0 + (tau / (beta + REGULARISER)).powi(2));
    let scale = (0..4).map(|i| LINEAR_WEIGHTS[i] * gains[i]).sum::<f64>().recip();

    // With equal gains the parabolas cancel, and the quartic is left.
    let mut modes = quartic.map(|mode| gains[0] * scale * mode);
    for (i, [slope, curvature]) in parabolas.into_iter().enumerate() {
        let weight = LINEAR_WEIGHTS[i + 1] * (gains[i + 1] - gains[0]) * scale;
        modes[0] += weight * slope;
        modes[1] += weight * curvature;
    }
    modes
}

/// The eigenvectors of the flux along an axis. Amplitudes are relative to ρ and c: the entropy wave first,
/// the forward sound wave last, the backward one in the place of the normal momentum, and shear in the rest.
struct Waves {
    gamma: f64,
    axis: usize,
    rho: f64,
    u: [f64; 3],
    c: f64,
    /// 1/ρ.
    volume: f64,
    /// 1/c.
    slowness: f64,
}

impl Waves {
    fn new(gamma: f64, axis: usize, mean: &Conserved) -> Self {
        let state = primitive(gamma, mean);
        let (rho, c) = (state.rho(), sound_speed(gamma, state));
        Self { gamma, axis, rho, u: state.u(), c, volume: rho.recip(), slowness: c.recip() }
    }

    #[inline(always)]
    fn split(&self, change: &Conserved) -> [f64; 5] {
        let &Self { gamma, axis, u, volume, slowness, .. } = self;
        let [mass, mx, my, mz, energy] = change.map(|value| value * volume);
        let heat = energy - dot(u, [mx, my, mz]) + 0.5 * dot(u, u) * mass;
        let pressure = (gamma - 1.0) * heat * slowness * slowness;
        let mach: [f64; 3] = from_fn(|d| ([mx, my, mz][d] - u[d] * mass) * slowness);
        let [x, y, z] = from_fn(|d| if d == axis { 0.5 * (pressure - mach[d]) } else { mach[d] });
        [mass - pressure, x, y, z, 0.5 * (pressure + mach[axis])]
    }

    #[inline(always)]
    fn join(&self, waves: [f64; 5]) -> Conserved {
        let &Self { gamma, axis, rho, u, c, .. } = self;
        let (backward, forward) = (waves[1 + axis], waves[4]);
        let mass = waves[0] + (backward + forward);
        let du: [f64; 3] = from_fn(|d| c * if d == axis { forward - backward } else { waves[1 + d] });
        let energy = c * c / (gamma - 1.0) * (backward + forward) + dot(u, du) + 0.5 * dot(u, u) * mass;
        let [mx, my, mz] = from_fn(|d| du[d] + u[d] * mass);
        [mass, mx, my, mz, energy].map(|value| rho * value)
    }
}
