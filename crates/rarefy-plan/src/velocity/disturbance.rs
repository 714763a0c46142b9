//! The initial and boundary gas as Fourier modes of a departure from one Maxwellian M.
//!
//! With c = (v − u)/σ, f = M·[ρ + Σ h_dq He_q(c_d)/q!], summed over the velocity axes d and the degrees q from
//! 1 to 4 of the Hermite polynomials.

use std::array::from_fn;

use rarefy_grid::{Gas, Region, Side};
use rarefy_kinetic::cell_weights;
use rarefy_time::Complex64;

use super::fourier::Fourier;
use super::outline::{FlowOutline, range};
use super::period::Period;

/// The number of coefficients along each velocity axis.
pub(super) const DEGREES: usize = 4;
/// The wavenumber in c at which the series is made exact. Truncated as it stands, it diverges for hot gas.
const MATCHED: f64 = 2.0;
/// Molecules faster than this many σ are too few to matter.
const FASTEST: f64 = 4.0;
/// A field that varies less than this, relative to ρ, is uniform but for round-off.
const UNIFORM: f64 = 1e-13;

/// Values in a box, with z fastest.
pub(super) type Field = Vec<Complex64>;

pub(super) struct Disturbance {
    /// The gas of M, whose density is the unit of all fields.
    pub(super) mean: Gas,
    pub(super) periods: [Period; 3],
    transforms: [Fourier; 3],
    /// The modes of ρ; none if it is uniform.
    pub(super) density: Field,
    /// The modes of each h_dq; none if it is uniform.
    pub(super) coefficients: [[Field; DEGREES]; 3],
    /// The widest range of ρ, h_d1 or h_d2.
    pub(super) range: f64,
    /// What that would be if the gas were spread over the domain. A jump at a side does not thin out.
    pub(super) spread: f64,
}

impl Disturbance {
    /// For flights that last up to `duration`.
    pub(super) fn new(flow: &FlowOutline, mean: Gas, duration: f64) -> Self {
        let distance = |d: usize| (mean.u[d].abs() + FASTEST * mean.temperature.sqrt()) * duration;
        let periods: [Period; 3] = from_fn(|d| Period::new(flow, d, distance(d)));
        let mut disturbance = Self {
            mean,
            transforms: from_fn(|d| Fourier::new(periods[d].sources.len())),
            periods,
            density: Field::new(),
            coefficients: Default::default(),
            range: 0.0,
            spread: 0.0,
        };
        let (frame, gas) = framed_gas(flow);
        let mut modes_of = |values: Vec<f64>, odd_axis: Option<usize>, is_moment: bool| {
            let [low, high] = range(values.iter().copied());
            let is_reversed = odd_axis.is_some_and(|d| flow.mirrors(d).contains(&true));
            let width = if is_reversed { 2.0 * high.max(-low) } else { high - low };
            if is_moment {
                disturbance.range = disturbance.range.max(width);
                disturbance.spread = disturbance.spread.max(spread(flow, frame, &values));
            }
            if width > UNIFORM { disturbance.modes(frame, &values, odd_axis) } else { Field::new() }
        };
        let density = modes_of(gas.iter().map(|gas| gas.rho / mean.rho).collect(), None, true);
        let mut coefficients: [[Field; DEGREES]; 3] = Default::default();
        for (d, fields) in coefficients.iter_mut().enumerate().take(flow.degrees_of_freedom()) {
            let series: Vec<[f64; DEGREES]> = gas.iter().map(|gas| hermite_series(gas, &mean, d)).collect();
            // Along an axis that space lacks nothing flies, so only the moments count.
            let degrees = if d < flow.space.axes().len() { DEGREES } else { 2 };
            for degree in 1..=degrees {
                let values = series.iter().map(|terms| terms[degree - 1]).collect();
                fields[degree - 1] = modes_of(values, (degree % 2 == 1).then_some(d), degree <= 2);
            }
        }
        Self { density, coefficients, ..disturbance }
    }

    /// The box of the kept modes.
    pub(super) fn spectrum(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.periods[d].modes) }
    }

    /// The values of these modes in the cells of the domain.
    pub(super) fn values(&self, mut field: Field) -> Field {
        let mut shape = self.spectrum().upper;
        for (axis, period) in self.periods.iter().enumerate() {
            if period.sources.len() == 1 {
                continue;
            }
            field = map_lines(&field, &mut shape, axis, period.cells, |modes, line| {
                line.resize(period.sources.len(), Complex64::ZERO);
                modes.iter().enumerate().for_each(|(mode, &value)| line[period.slot(mode)] = value);
                self.transforms[axis].backward(line);
            });
        }
        field
    }

    /// The modes of a field on the frame, whose sign changes in a mirror across `odd_axis`.
    fn modes(&self, frame: Region, values: &[f64], odd_axis: Option<usize>) -> Field {
        let mut field: Field = values.iter().map(|&value| value.into()).collect();
        let mut shape = frame.upper;
        for (axis, period) in self.periods.iter().enumerate().filter(|&(d, _)| frame.upper[d] > 1) {
            let scale = (period.sources.len() as f64).recip();
            let image_scale = if odd_axis == Some(axis) { -scale } else { scale };
            field = map_lines(&field, &mut shape, axis, period.modes, |given, line| {
                for source in &period.sources {
                    line.push(
                        period.lattice.value(given, source.position)
                            * if source.is_mirrored { image_scale } else { scale },
                    );
                }
                self.transforms[axis].forward(line);
                (0..period.modes).for_each(|mode| line[mode] = line[period.slot(mode)]);
            });
        }
        field
    }
}

/// h_d1 to h_d4 of the Maxwellian of `gas`.
fn hermite_series(gas: &Gas, mean: &Gas, d: usize) -> [f64; DEGREES] {
    let drift = (gas.u[d] - mean.u[d]) / mean.temperature.sqrt();
    let excess = gas.temperature / mean.temperature - 1.0;
    let second = excess + drift * drift;
    // The ratio of the Fourier transforms of the two Maxwellians is Σ h_q (iξ)^q/q!.
    let xi = MATCHED;
    let ratio = Complex64::new(-0.5 * excess * xi * xi, drift * xi).exp();
    let third = 6.0 * (drift * xi - ratio.im) / xi.powi(3);
    let fourth = 24.0 * (ratio.re - 1.0 + 0.5 * second * xi * xi) / xi.powi(4);
    [drift, second, third, fourth].map(|term| term * gas.rho / mean.rho)
}

/// The mesh with one more cell beyond each side, and the gas in it.
fn framed_gas(flow: &FlowOutline) -> (Region, Vec<Gas>) {
    let whole = flow.space.region();
    let dimensions = flow.space.axes().len();
    let frame =
        Region { lower: [0; 3], upper: from_fn(|d| whole.upper[d] + 2 * usize::from(d < dimensions)) };
    let entering: Vec<(Side, Vec<Gas>)> =
        flow.space.sides().map(|side| (side, flow.entering(side))).collect();
    let gas_at = |point: [usize; 3]| {
        let cell = nearest_cell(whole, point);
        let is_beyond = |side: &Side| point[side.axis] == side.end * (frame.upper[side.axis] - 1);
        let gas = match entering.iter().find(|(side, gas)| is_beyond(side) && !gas.is_empty()) {
            Some((side, gas)) => gas[side.layer(whole).index(cell)],
            None => flow.initial[whole.index(cell)],
        };
        let lost = flow.space.sides().filter(is_beyond).map(|side| flow.lost_share(side)).fold(0.0, f64::max);
        Gas { rho: (1.0 - lost) * gas.rho, ..gas }
    };
    (frame, frame.cells().map(gas_at).collect())
}

fn nearest_cell(whole: Region, point: [usize; 3]) -> [usize; 3] {
    from_fn(|d| point[d].clamp(1, whole.upper[d]) - 1)
}

/// The mean departure of a field on the frame from its mean, or its largest jump at a side.
fn spread(flow: &FlowOutline, frame: Region, values: &[f64]) -> f64 {
    let whole = flow.space.region();
    let inside = |cell: [usize; 3]| values[frame.index(from_fn(|d| (cell[d] + 1).min(frame.upper[d] - 1)))];
    let weighted = || whole.cells().map(inside).zip(cell_weights(flow.space));
    let volume: f64 = cell_weights(flow.space).sum();
    let mean = weighted().map(|(value, weight)| weight * value).sum::<f64>() / volume;
    let departure = weighted().map(|(value, weight)| weight * (value - mean).abs()).sum::<f64>() / volume;
    let jumps = frame.cells().zip(values).map(|(point, value)| value - inside(nearest_cell(whole, point)));
    jumps.map(f64::abs).fold(departure, f64::max)
}

/// Replaces each line along `axis` by the first `len` values that `map` puts in an empty list.
fn map_lines(
    field: &[Complex64],
    shape: &mut [usize; 3],
    axis: usize,
    len: usize,
    map: impl Fn(&[Complex64], &mut Field),
) -> Field {
    let stride: usize = shape[axis + 1..].iter().product();
    let old_len = std::mem::replace(&mut shape[axis], len);
    let mut mapped = vec![Complex64::ZERO; shape.iter().product()];
    let mut given = Field::new();
    let mut line = Field::new();
    for (old, new) in field.chunks(old_len * stride).zip(mapped.chunks_mut(len * stride)) {
        for offset in 0..stride {
            given.clear();
            given.extend(old[offset..].iter().step_by(stride));
            line.clear();
            map(&given, &mut line);
            new[offset..].iter_mut().step_by(stride).zip(&line).for_each(|(new, value)| *new = *value);
        }
    }
    mapped
}
