//! The error that a velocity grid makes in molecules that fly freely.
//!
//! The initial and boundary gas flies twice, mode by mode: on the nodes and in the continuum. The scheme in space
//! is the same in both, so the difference is the velocity grid's.

use std::array::from_fn;

use rarefy_grid::{Gas, VelocityAxis};
use rarefy_kinetic::{GasScales, longest_side, ranges};
use rarefy_time::Complex64;
use rarefy_transport::Scheme;

use crate::atmosphere::Levelled;
use crate::disturbance::{Disturbance, Field};
use crate::echo::{Echo, Echoes};
use crate::outline::FlowOutline;
use crate::transfer::{Continuum, Gaussian, Quadrature, Transfer, identity};

/// After this many collision times, too few molecules are still on their first flight to matter.
const LAST_FLIGHT: f64 = 8.0;
/// After this many times that it takes to cross the domain, the slowest molecules have left it too.
const LAST_CROSSING: f64 = 1000.0;
/// The time, in collision times, at which collisions transfer the most error from free flight to the Maxwellian.
const HANDOVER: f64 = 1.5;
/// The share of that error which stays in the gas. It is fitted to runs, as is `MOST_GAIN`.
const HANDED_OVER: f64 = 0.8;
/// Molecules that have collided fly on the same nodes, and add up to this many times the error.
const MOST_GAIN: f64 = 2.0;
/// An error decays more slowly than the wave that made it, by about this factor.
const DECAY: f64 = 0.8;
/// The kσ/ν at which phase mixing removes half of a mode's error before collisions make it diffusive.
const MIXING: f64 = 3.0;
/// Until neighbouring nodes have drifted this many cells apart, the mesh cannot tell them from each other.
const LEAST_DRIFT: f64 = 0.3;
/// Most of the gas lies within this many σ of its mean.
const CORE: f64 = 2.0;
/// A wave below this share of the disturbance is left out.
const NEGLIGIBLE: f64 = 1e-10;
/// A disturbance below this share of the density is round-off.
const LEAST_DISTURBANCE: f64 = 1e-11;
/// An echo below this share of the disturbance is not worth a look of its own.
const FAINT_ECHO: f64 = 1e-5;
/// The most output times that are looked at.
const MOST_TIMES: usize = 128;

/// The error of a velocity grid at one time.
#[derive(Clone, Copy, Debug, Default)]
pub struct FlightError {
    /// That time.
    pub time: f64,
    /// The error over the size of the disturbance that is left.
    pub share: f64,
    /// The largest errors in ρ, ρu and ρT.
    errors: [f64; 3],
}

impl FlightError {
    /// The largest relative error in ρ, u/√T and T, for a gas of these sizes.
    pub fn relative_to(&self, scales: &GasScales) -> f64 {
        let units = [1.0, scales.temperature.sqrt(), scales.temperature];
        (0..3).map(|moment| self.errors[moment] / (scales.rho * units[moment])).fold(0.0, f64::max)
    }
}

/// The free flight of a flow's initial and boundary gas.
pub struct FreeFlight {
    pub(crate) disturbance: Disturbance,
    /// One for each space axis.
    pub(crate) echoes: Vec<Echoes>,
    /// The mean collision rate.
    pub(crate) rate: f64,
    /// When the flight starts, and how long it lasts.
    onset: f64,
    pub(crate) end: f64,
    /// The times whose fields are written.
    outputs: Vec<f64>,
    scheme: Scheme,
    /// Those of translation. Internal ones only dilute the errors.
    degrees_of_freedom: usize,
    /// Whether the boundaries keep the gas from coming to rest.
    is_driven: bool,
}

impl FreeFlight {
    /// `None` if the gas is uniform, or flies too briefly for these axes to make an error.
    pub fn new(flow: &FlowOutline, axes: &[VelocityAxis]) -> Option<Self> {
        let rate = flow.mean_rate();
        let mean = flow.mean_gas();
        let crossing = longest_side(flow.space) / mean.temperature.sqrt();
        let lifetime = (2.0 * LAST_FLIGHT / rate).min(LAST_CROSSING * crossing);
        let end = if flow.end.is_finite() { (flow.end - flow.onset).max(0.0) } else { lifetime };
        let duration = end.min(LAST_FLIGHT / rate);
        let drift = |d: usize| duration * widest_gap(&axes[d], &mean, d) / flow.space.axes()[d].narrowest();
        let space_axes = 0..flow.space.axes().len();
        if !space_axes.clone().any(|d| drift(d) > LEAST_DRIFT) {
            return None;
        }
        let levelled = Levelled::new(flow);
        let flow = &levelled.outline(flow);
        // Densities are relative to the one that the average molecule is in.
        let background = Gas { rho: flow.mean_by_mass(|gas| gas.rho), ..flow.mean_gas() };
        let disturbance = Disturbance::new(flow, background, duration);
        let frames = flow.frames.iter().step_by(flow.frames.len() / MOST_TIMES + 1).copied();
        (disturbance.range > LEAST_DISTURBANCE).then(|| Self {
            echoes: space_axes.map(|d| Echoes::new(&disturbance, d, flow.scheme)).collect(),
            disturbance,
            rate,
            onset: flow.onset,
            end,
            outputs: frames.filter(|&time| 0.0 < time && time < flow.end).chain([flow.end]).collect(),
            scheme: flow.scheme,
            degrees_of_freedom: flow.degrees_of_freedom().min(3),
            is_driven: flow.is_driven(),
        })
    }

    /// The error at the output time where its share is largest.
    pub fn worst_error(&self, axes: &[VelocityAxis]) -> FlightError {
        let errors = self.outputs.iter().map(|&time| self.error(axes, time));
        errors.max_by(|a, b| a.share.total_cmp(&b.share)).unwrap_or_default()
    }

    /// The error at `time`: of the molecules that still fly, or what those that collided have left behind.
    ///
    /// An infinite time is that of a steady state, in which only what the boundaries keep up is left.
    pub fn error(&self, axes: &[VelocityAxis], time: f64) -> FlightError {
        let error = if time.is_infinite() {
            if self.is_driven { self.error_after(axes, self.end) } else { FlightError::default() }
        } else if time > self.onset {
            self.error_after(axes, time - self.onset)
        } else {
            FlightError::default()
        };
        FlightError { time, ..error }
    }

    /// The same at this `time` since the onset.
    fn error_after(&self, axes: &[VelocityAxis], time: f64) -> FlightError {
        let mut flights = Vec::new();
        let collisions = self.rate * time;
        if collisions <= LAST_FLIGHT {
            flights.push((time, 1.0 + (0.5 * collisions).min(MOST_GAIN)));
        }
        let echoes = (0..self.echoes.len()).map(|d| self.loudest_echo(axes, d, time));
        let echo = echoes.max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or_default();
        let echo_time = (echo.size > FAINT_ECHO * self.disturbance.range).then_some(echo.time);
        for earlier in echo_time.into_iter().chain([HANDOVER / self.rate]) {
            let is_distinct = flights.iter().all(|&(other, _)| (earlier / other - 1.0).abs() > 1.0 / 3.0);
            if self.rate > 0.0 && earlier < time.min(LAST_FLIGHT / self.rate) && is_distinct {
                flights.push((earlier, HANDED_OVER * (self.rate * earlier).min(1.0)));
            }
        }
        let mut worst = FlightError { time, ..FlightError::default() };
        for (duration, gain) in flights {
            let weight = gain * (-self.rate * duration).exp();
            let (errors, left) = self.compare(axes, duration, time - duration);
            let Gas { rho, temperature, .. } = self.disturbance.mean;
            for (moment, unit) in [1.0, temperature.sqrt(), temperature].into_iter().enumerate() {
                worst.errors[moment] = worst.errors[moment].max(weight * errors[moment] * rho * unit);
                worst.share = worst.share.max(weight * errors[moment] / left.max(self.disturbance.spread));
            }
        }
        worst
    }

    pub(crate) fn loudest_echo(&self, axes: &[VelocityAxis], d: usize, end: f64) -> Echo {
        self.echoes[d].loudest(widest_gap(&axes[d], &self.disturbance.mean, d), self.rate, end)
    }

    /// After a flight of `duration`: the largest differences in the three moments, once they have decayed for the
    /// time `rest`, and the widest range of a moment in the continuum.
    fn compare(&self, axes: &[VelocityAxis], duration: f64, rest: f64) -> ([f64; 3], f64) {
        let disturbance = &self.disturbance;
        let transfers: [_; 3] = from_fn(|d| self.transfers(axes, d, duration));
        let spectrum = disturbance.spectrum();
        let mut fields = vec![vec![Complex64::ZERO; spectrum.count()]; self.degrees_of_freedom + 2];
        for (index, mode) in spectrum.cells().enumerate() {
            let [Some(x), Some(y), Some(z)] = from_fn(|d| transfers[d][mode[d]].as_ref()) else { continue };
            let [discrete, exact] = from_fn(|kind| self.moments(index, [&x[kind], &y[kind], &z[kind]]));
            let decay = if rest > 0.0 { self.lasting_share(mode, rest) } else { 1.0 };
            // Both fields are real, so one transform carries the two.
            for (moment, field) in fields.iter_mut().enumerate() {
                field[index] = decay * (discrete[moment] - exact[moment]) + Complex64::I * exact[moment];
            }
        }
        let [mut in_density, mut in_energy, mut in_momentum] = [0.0_f64; 3];
        let mut left = 0.0_f64;
        for (moment, field) in fields.into_iter().enumerate() {
            let [[_, error], [low, high]] =
                ranges(disturbance.values(field).map(|value| [value.re.abs(), value.im]));
            // The fields are in the order of `Self::moments`.
            match moment {
                0 => in_density = in_density.max(error),
                1 => in_energy = in_energy.max(error),
                _ => in_momentum = in_momentum.max(error),
            }
            left = left.max(high - low);
        }
        ([in_density, in_momentum, in_energy], left)
    }

    /// For each mode along an axis that is not negligible, its transfer on the nodes and in the continuum.
    fn transfers(&self, axes: &[VelocityAxis], d: usize, duration: f64) -> Vec<Option<[Transfer; 2]>> {
        let mut transfers = vec![Some([identity(); 2])];
        let Some(echoes) = self.echoes.get(d) else { return transfers };
        let Disturbance { mean, periods, range, .. } = &self.disturbance;
        let period = &periods[d];
        let escape = period.pad.map_or(f64::INFINITY, |pad| pad / duration);
        let gaussian = Gaussian { u: mean.u[d], sigma: mean.temperature.sqrt(), escape };
        let quadrature = Quadrature::new(&axes[d], gaussian);
        let continuum = Continuum::new(gaussian);
        for mode in 1..period.modes {
            let (harmonic, is_backward) = period.harmonic(mode);
            transfers.push(if is_backward {
                transfers[harmonic].map(|both| both.map(|rows| rows.map(|row| row.map(|entry| entry.conj()))))
            } else {
                (echoes.amplitude(harmonic) > NEGLIGIBLE * range).then(|| {
                    let z = self.scheme.symbol(period.phase(harmonic)) * duration / period.spacing;
                    [quadrature.transfer(z), continuum.transfer(z)]
                })
            });
        }
        transfers
    }

    /// The density, the energy and the three momenta of one mode. Its Maxwellian is a product over the axes.
    fn moments(&self, index: usize, transfers: [&Transfer; 3]) -> [Complex64; 5] {
        let density = self.disturbance.density.get(index).copied().unwrap_or_default();
        let added: [[Complex64; 3]; 3] = from_fn(|d| {
            let coefficients = &self.disturbance.coefficients[d];
            let term = |(field, entry): (&Field, &Complex64)| field.get(index).map(|value| value * entry);
            transfers[d].each_ref().map(|row| coefficients.iter().zip(&row[1..]).filter_map(term).sum())
        });
        let moment = |axis: usize, degree: usize| {
            let rows: [usize; 3] = from_fn(|d| if d == axis { degree } else { 0 });
            let [x, y, z] = from_fn(|d| transfers[d][rows[d]][0]);
            let [added_x, added_y, added_z] = from_fn(|d| added[d][rows[d]]);
            (density * x + added_x) * y * z + x * (added_y * z + y * added_z)
        };
        let energy: Complex64 = (0..self.degrees_of_freedom).map(|d| moment(d, 2)).sum();
        [moment(0, 0), energy / self.degrees_of_freedom as f64, moment(0, 1), moment(1, 1), moment(2, 1)]
    }

    /// The share of a mode's error that is left after the time `rest`. Long waves diffuse, and short ones phase-mix.
    fn lasting_share(&self, mode: [usize; 3], rest: f64) -> f64 {
        if self.is_driven {
            return 1.0;
        }
        let periods = self.disturbance.periods.iter().zip(mode);
        let wavenumbers =
            periods.map(|(period, mode)| period.phase(period.harmonic(mode).0) / period.spacing);
        let squared: f64 = wavenumbers.map(|k| k * k).sum();
        let frequency_squared = squared * self.disturbance.mean.temperature;
        let decay_rate = DECAY / (self.rate / frequency_squared + self.rate.recip());
        let unmixed = (-0.5 * frequency_squared * rest * rest).exp();
        let held = (1.0 + frequency_squared / (MIXING * self.rate).powi(2)).recip();
        unmixed.max(held) * (-decay_rate * rest).exp()
    }
}

/// The largest distance between neighbouring nodes where most of the gas is.
pub(crate) fn widest_gap(axis: &VelocityAxis, mean: &Gas, d: usize) -> f64 {
    let is_in_core =
        |pair: &&[f64]| pair.iter().any(|v| (v - mean.u[d]).abs() <= CORE * mean.temperature.sqrt());
    let gaps = axis.nodes().windows(2).filter(is_in_core).map(|pair| pair[1] - pair[0]);
    gaps.reduce(f64::max).unwrap_or(axis.spacing())
}
