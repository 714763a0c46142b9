//! The eigenvalues at each collision rate of a flow in which ν/ε depends on the place or on the gas.

use rarefy_case::Units;
use rarefy_io::plot::{Panel, Series};
use rarefy_kinetic::range;
use rarefy_plan::Choice;
use rarefy_time::Complex64;
use rayon::prelude::*;

use super::linear::{Linear, not_converged};
use crate::Result;
use crate::case::units::label_in;
use crate::machine::Threads;
use crate::notation::rounded;
use crate::setup::Problem;

/// The rates differ by at most this factor, unless that takes more than the most.
const RATE_RATIO: f64 = 1.5;
/// As many as a legend has colours.
const MOST_RATES: usize = 8;
/// The estimated seconds of one core that all rates together aim at.
const USUAL_SECONDS: f64 = 5.0;
const MOST_THETAS: usize = 16;
/// A gas that collides less often than this share of the greatest rate does not collide.
const LEAST_SHARE: f64 = 1e-16;

/// The spectrum at one of the collision rates that a flow has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RateSample {
    /// ν/ε.
    pub rate: f64,
    /// Some of the wavenumbers of the [`Spectrum`](crate::Spectrum).
    pub thetas: Vec<[f64; 3]>,
    /// All eigenvalues at each of those, the least damped first.
    pub eigenvalues: Vec<Vec<Complex64>>,
    /// What a step multiplies their modes by.
    pub amplifications: Vec<Vec<Complex64>>,
}

/// The least and the greatest ν/ε of the given gas, for which the first steps are planned.
pub(super) fn rates_of(problem: &Problem) -> [f64; 2] {
    let equation = &problem.equation;
    let cells = equation.space.region().cells().zip(problem.initial().iter());
    let elsewhere = problem.boundary_gas.iter().flat_map(|&gas| equation.collision.extreme_rates(gas));
    range(cells.map(|(cell, gas)| equation.rate(cell, &gas)).chain(elsewhere))
}

/// The spectra from the least rate to the greatest, in equal ratios. There are none if those are one.
pub(super) fn samples(
    linear: &Linear,
    [least, greatest]: [f64; 2],
    thetas: &[[f64; 3]],
    choice: &Choice,
) -> Result<Vec<RateSample>> {
    if rounded(least) == rounded(greatest) || linear.rate == 0.0 {
        return Ok(Vec::new());
    }
    let least = least.max(LEAST_SHARE * greatest);
    let seconds: f64 = thetas.iter().map(|&theta| linear.seconds(theta, &choice.method)).sum();
    let solves = (thetas.len() as f64 * USUAL_SECONDS / seconds) as usize;
    let count = ((greatest / least).log(RATE_RATIO).ceil() as usize + 1).min(solves.clamp(2, MOST_RATES));
    let rate = |index: usize| least * (greatest / least).powf(index as f64 / (count - 1) as f64);
    let stride = thetas.len().div_ceil((solves / count).clamp(1, MOST_THETAS));
    let thetas: Vec<[f64; 3]> = thetas.iter().copied().skip(stride / 2).step_by(stride).collect();
    let sample = |rate: f64| {
        let modes = thetas.par_iter().map(|&theta| linear.modes(rate, theta, choice));
        let (eigenvalues, amplifications) = modes.collect::<Option<_>>()?;
        Some(RateSample { rate, thetas: thetas.clone(), eigenvalues, amplifications })
    };
    let rates = (0..count - 1).map(rate).chain([greatest]);
    Threads::new()?.run(|| rates.map(sample).collect::<Option<_>>()).ok_or_else(not_converged)
}

/// All their eigenvalues, over a logarithmic axis that gives each rate room.
pub(super) fn panel(samples: &[RateSample], units: Units) -> Option<Panel> {
    let series = |(index, sample): (usize, &RateSample)| {
        let points = sample
            .eigenvalues
            .iter()
            .flatten()
            .flat_map(|value| [value.im, -value.im].map(|im| (-value.re, im)));
        let (decays, frequencies): (Vec<f64>, Vec<f64>) = points.unzip();
        Series::markers(&decays, &frequencies).color(index).label(format!("ν/ε = {}", rounded(sample.rate)))
    };
    // The slow modes reach down to round-off, which would leave the rest no room.
    let nearest = (0.1 * samples.first()?.rate).min(1e-3 * samples.last()?.rate);
    let panel = Panel::new("The whole range of rates").log_x().x_range(nearest, f64::INFINITY);
    let panel = panel.x_label(label_in(units, "−Re λ", "1/s")).y_label(label_in(units, "Im λ", "1/s"));
    Some(samples.iter().enumerate().map(series).fold(panel, Panel::series))
}
