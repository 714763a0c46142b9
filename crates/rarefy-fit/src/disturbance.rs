//! The initial and boundary gas as Fourier modes of a departure from one Maxwellian M.
//!
//! With c = (v − u)/σ, f = M·[ρ + Σ h_dq He_q(c_d)/q!], summed over the velocity axes d and the degrees q from
//! 1 to 4 of the Hermite polynomials.

use std::array::from_fn;
use std::ops::Range;

use rarefy_grid::{Gas, Region};
use rarefy_kinetic::{GasField, ranges, slabs};
use rarefy_time::Complex64;

use crate::fourier::Fourier;
use crate::framed::Framed;
use crate::outline::FlowOutline;
use crate::period::Period;

/// The number of coefficients along each velocity axis.
pub(crate) const DEGREES: usize = 4;
/// The wavenumber in c at which the series is made exact. Truncated as it stands, it diverges for hot gas.
const MATCHED: f64 = 2.0;
/// Molecules faster than this many σ are too few to matter.
const FASTEST: f64 = 4.0;
/// A field that varies less than this, relative to ρ, is uniform but for round-off.
const UNIFORM: f64 = 1e-13;

/// Values in a box, with z fastest.
pub(crate) type Field = Vec<Complex64>;

/// What is known of a field before its values are.
#[derive(Clone, Copy)]
struct Kind {
    /// Its sign changes in a mirror across this axis.
    odd_axis: Option<usize>,
    /// Whether it is one of ρ, u and T.
    is_moment: bool,
}

pub(crate) struct Disturbance {
    /// The gas of M, whose density is the unit of all fields.
    pub(crate) mean: Gas,
    pub(crate) periods: [Period; 3],
    transforms: [Fourier; 3],
    /// The modes of ρ; none if it is uniform.
    pub(crate) density: Field,
    /// The modes of each h_dq; none if it is uniform.
    pub(crate) coefficients: [[Field; DEGREES]; 3],
    /// The widest range of ρ, h_d1 or h_d2.
    pub(crate) range: f64,
    /// What that would be if the gas were spread over the domain. A jump at a side does not thin out.
    pub(crate) spread: f64,
}

impl Disturbance {
    /// For flights that last up to `duration`.
    pub(crate) fn new(flow: &FlowOutline, mean: Gas, duration: f64) -> Self {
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
        let framed = Framed::new(flow);
        let scalar = Kind { odd_axis: None, is_moment: true };
        let [density] = disturbance.take_in(&framed, |gas| [gas.rho / mean.rho], &[scalar]);
        let mut coefficients: [[Field; DEGREES]; 3] = Default::default();
        for (d, fields) in coefficients.iter_mut().enumerate().take(flow.degrees_of_freedom()) {
            // Along an axis that space lacks nothing flies, so only the moments count.
            let degrees = if d < flow.space.axes().len() { DEGREES } else { 2 };
            let kind =
                |degree: usize| Kind { odd_axis: (degree % 2 == 1).then_some(d), is_moment: degree <= 2 };
            let kinds: Vec<Kind> = (1..=degrees).map(kind).collect();
            *fields = disturbance.take_in(&framed, |gas| hermite_series(&gas, &mean, d), &kinds);
        }
        Self { density, coefficients, ..disturbance }
    }

    /// The modes of each field `of` the gas that has a kind and is not uniform. Moments add to the range and the spread.
    fn take_in<const N: usize>(
        &mut self,
        framed: &Framed,
        of: impl Fn(Gas) -> [f64; N],
        kinds: &[Kind],
    ) -> [Field; N] {
        let gas: &dyn GasField = framed;
        let extremes = ranges(gas.iter().map(&of));
        let spreads = framed.spreads(&of);
        let mut varying = Vec::new();
        for (index, &Kind { odd_axis, is_moment }) in kinds.iter().enumerate() {
            let [low, high] = extremes[index];
            let is_reversed = odd_axis.is_some_and(|d| framed.flow.mirrors(d).contains(&true));
            let width = if is_reversed { 2.0 * high.max(-low) } else { high - low };
            if is_moment {
                self.range = self.range.max(width);
                self.spread = self.spread.max(spreads[index]);
            }
            varying.extend((width > UNIFORM).then_some((index, odd_axis)));
        }

        // Each slab keeps only its long waves across x, so no field is ever held on the whole mesh.
        let mut fields: [Field; N] = from_fn(|_| Field::new());
        for slab in slabs(gas.mesh()).take_while(|_| !varying.is_empty()) {
            let values: Vec<[f64; N]> = gas.within(slab).into_iter().map(&of).collect();
            for &(index, odd_axis) in &varying {
                let part = values.iter().map(|values| values[index].into()).collect();
                fields[index].extend(self.modes(part, slab.shape(), 1..3, odd_axis));
            }
        }
        let shape = self.spectrum().with(0, 0..gas.mesh().upper[0]).upper;
        for (index, odd_axis) in varying {
            fields[index] = self.modes(std::mem::take(&mut fields[index]), shape, 0..1, odd_axis);
        }
        fields
    }

    /// The box of the kept modes.
    pub(crate) fn spectrum(&self) -> Region {
        Region { lower: [0; 3], upper: from_fn(|d| self.periods[d].modes) }
    }

    /// The values of these modes in the cells of the domain.
    pub(crate) fn values(&self, modes: Field) -> impl Iterator<Item = Complex64> {
        let along_x = self.sums(modes, self.spectrum().upper, 0..1);
        let cells = Region { lower: [0; 3], upper: from_fn(|d| self.periods[d].cells) };
        let partly_summed = self.spectrum().with(0, 0..cells.upper[0]);
        slabs(cells).flat_map(move |slab| {
            let part = partly_summed.with(0, slab.lower[0]..slab.upper[0]);
            let modes = along_x[partly_summed.index(part.lower)..][..part.count()].to_vec();
            self.sums(modes, part.shape(), 1..3)
        })
    }

    /// Turns the modes of a field along these axes into values in the cells.
    fn sums(&self, mut field: Field, mut shape: [usize; 3], axes: Range<usize>) -> Field {
        for axis in axes.filter(|&axis| self.periods[axis].sources.len() > 1) {
            let period = &self.periods[axis];
            field = map_lines(&field, &mut shape, axis, period.cells, |modes, line| {
                line.resize(period.sources.len(), Complex64::ZERO);
                modes.iter().enumerate().for_each(|(mode, &value)| line[period.slot(mode)] = value);
                self.transforms[axis].backward(line);
            });
        }
        field
    }

    /// Turns the values of a field on the frame into modes along these axes. A mirror across `odd_axis` changes its sign.
    fn modes(
        &self,
        mut field: Field,
        mut shape: [usize; 3],
        axes: Range<usize>,
        odd_axis: Option<usize>,
    ) -> Field {
        let given_shape = shape;
        for axis in axes.filter(|&axis| given_shape[axis] > 1) {
            let period = &self.periods[axis];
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
