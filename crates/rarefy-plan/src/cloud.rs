//! The fast eigenvalues of a spectral operator, which fill a region and not a few clusters.
//!
//! Its truncation makes the operator non-normal, so they leave the real axis. The outline of the region is fitted to
//! dense spectra.

use rarefy_collision::Symbols;
use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Complex64, Method};

use crate::rings::top_speed;

/// The most |Im λ| over −Re λ.
const OPENING: f64 = 0.45;
/// The region also lies in an ellipse through its ends, whose axes have this ratio.
const FLATNESS: f64 = 0.5;
/// The rates of the modes that are tried, over the rate β of the penalty.
const RELATIVE_RATES: [f64; 7] = [1.0, 0.85, 0.7, 0.55, 0.4, 0.25, 0.12];
/// The β that are tried differ by this factor, and span at most so many of it.
const PENALTY_RATIO: f64 = 1.5;
const MOST_PENALTIES: usize = 40;

/// The greatest Im λ among the eigenvalues that decay at this `rate`, where all rates lie in a range.
pub(crate) fn height(rate: f64, [least, greatest]: [f64; 2]) -> f64 {
    let ellipse = FLATNESS * (rate - least).max(0.0).sqrt() * (greatest - rate).max(0.0).sqrt();
    ellipse.min(OPENING * rate)
}

/// Modes of the fastest molecules alone, each as the part that an IMEX method takes explicitly and the rate β of the rest.
#[derive(Default)]
pub(crate) struct Remainders(Vec<(Complex64, f64)>);

impl Remainders {
    /// For these waves and this range of rates. There are none unless the operator has a penalty.
    pub(crate) fn new(
        equation: &Semidiscretization,
        symbols: &[Symbols],
        [least, greatest]: [f64; 2],
    ) -> Self {
        if !equation.collision.properties().is_spectral {
            return Self::default();
        }
        let fastest = |axis: usize| top_speed(equation, axis);
        let transport = |symbols: &Symbols| -> Complex64 {
            let axes = symbols.iter().take(equation.space.axes().len()).enumerate();
            axes.map(|(axis, symbol)| -fastest(axis) * Complex64::new(symbol.re, symbol.im.abs())).sum()
        };
        let transports: Vec<Complex64> = symbols.iter().map(transport).collect();
        let penalties = std::iter::successors(Some(greatest), |beta| Some(beta / PENALTY_RATIO));
        let mut modes = Vec::new();
        for beta in penalties.take(MOST_PENALTIES).take_while(|&beta| beta >= least) {
            for relative in RELATIVE_RATES {
                let height = height(relative, [RELATIVE_RATES[RELATIVE_RATES.len() - 1], 1.0]);
                for remainder in [-height, height].map(|height| beta * Complex64::new(1.0 - relative, height))
                {
                    modes.extend(transports.iter().map(|transport| (transport + remainder, beta)));
                }
            }
        }
        Self(modes)
    }

    pub(crate) fn extend(&mut self, modes: impl Iterator<Item = (Complex64, f64)>) {
        self.0.extend(modes);
    }

    /// The largest factor by which a step multiplies one of them.
    pub(crate) fn gain(&self, method: &Method, step: f64) -> f64 {
        let gain =
            |&(explicit, beta): &(Complex64, f64)| method.split_amplification(explicit, (-beta).into(), step);
        self.0.iter().map(|mode| gain(mode).norm()).fold(0.0, f64::max)
    }

    /// A step that resolves the penalty. Shorter ones gain nothing.
    pub(crate) fn resolving_step(&self) -> f64 {
        self.0.first().map_or(f64::INFINITY, |&(_, beta)| 0.1 / beta)
    }
}
