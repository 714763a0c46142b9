//! The slow and the fast eigenvalues of the linearized equation, for an envelope of states.

use std::f64::consts::PI;

use rarefy_collision::{Galerkin, Linearization, Symbols};
use rarefy_grid::Gas;
use rarefy_kinetic::Semidiscretization;
use rarefy_time::Complex64;
use rarefy_transport::{Acceleration, Scheme};

use crate::cloud;
use crate::envelope::Envelope;
use crate::rings::turning_modes;
use crate::splitting::Splitting;

/// θ/π, from where steps are most often limited to where they seldom are.
const ANGLES: [f64; 12] = [0.56, 0.66, 1.0, 0.47, 0.76, 0.87, 0.38, 0.29, 0.2, 0.12, 0.05, 0.0];
/// Fast clusters between the ends of a range of rates are taken this often per factor e, up to a limit.
const RATES_PER_E_FOLD: f64 = 24.0;
const MOST_RATES: f64 = 200.0;

/// Eigenvalues that bound a spectrum.
#[derive(Clone)]
pub(crate) struct Clusters {
    /// The fast ones come first, since they rule out most candidates.
    all: Vec<Complex64>,
    slow_from: usize,
}

impl Clusters {
    pub(crate) fn new(mut fast: Vec<Complex64>, slow: &[Complex64]) -> Self {
        fast.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        Self { slow_from: fast.len(), all: [&fast, slow].concat() }
    }

    pub(crate) fn all(&self) -> &[Complex64] {
        &self.all
    }

    /// Those of the conserved moments.
    pub(crate) fn slow(&self) -> &[Complex64] {
        &self.all[self.slow_from..]
    }

    /// The others.
    pub(crate) fn fast(&self) -> &[Complex64] {
        &self.all[..self.slow_from]
    }
}

/// The planner's small model of the velocities, at the ends of a range of rates.
pub(crate) struct Model<'a> {
    equation: &'a Semidiscretization,
    galerkin: Galerkin,
    invariants: usize,
    envelope: Envelope,
    /// The top frequency F of the force.
    force: f64,
}

impl<'a> Model<'a> {
    pub(crate) fn new(equation: &'a Semidiscretization, envelope: Envelope) -> Self {
        let full = Linearization::new(&equation.collision, &equation.velocity, envelope.state);
        Self {
            equation,
            galerkin: Galerkin::new(&full, 0..equation.space.axes().len()),
            invariants: full.invariants(),
            envelope,
            force: Acceleration::new(&equation.velocity, equation.force).top_frequency(),
        }
    }

    /// The least and the greatest ν/ε, or the only one.
    pub(crate) fn rates(&self) -> &[f64] {
        let [least, greatest] = self.envelope.rates;
        &self.envelope.rates[..if least == greatest { 1 } else { 2 }]
    }

    /// The eigenvalues under a scheme whose transport is multiplied by `factor`, whose turning modes are `turning`.
    pub(crate) fn clusters(&self, scheme: Scheme, factor: f64, turning: &[Complex64]) -> Clusters {
        let mut slow = Vec::new();
        let mut fast = Vec::new();
        for symbols in waves(self.equation, scheme) {
            for &rate in self.rates() {
                let [conserved, damped] =
                    self.splitting(&symbols.map(|symbol| factor * symbol), rate).eigenvalues();
                slow.extend(shifted(conserved, self.held_back(rate)));
                fast.extend(damped);
            }
        }
        fast.extend(self.damped_alone(turning).map(|(transport, rate)| factor * transport - rate));
        let height = fast.iter().map(|lambda| lambda.im.abs()).fold(0.0, f64::max);
        fast.extend(between_rates(self.equation, self.envelope.rates, height));
        Clusters::new(shifted(fast, self.force), &slow)
    }

    /// All eigenvalues at the least rate of a medium that varies in space. A uniform one has none.
    pub(crate) fn at_least_rate(&self, scheme: Scheme) -> Vec<Complex64> {
        let (&[least, _], true) = (self.rates(), self.equation.collision.varies_in_space()) else {
            return Vec::new();
        };
        let eigenvalues = |symbols: &Symbols| self.splitting(symbols, least).eigenvalues().concat();
        waves(self.equation, scheme).iter().flat_map(eigenvalues).collect()
    }

    /// The model at each wavenumber and rate, with the force.
    pub(crate) fn splittings(&self) -> Vec<Splitting> {
        let with_force = |symbols: &Symbols, rate: f64| {
            let mut splitting = self.splitting(symbols, rate);
            for k in 0..self.galerkin.rates().len() {
                let shift = if k < self.invariants { self.held_back(rate) } else { self.force };
                splitting.transport[(k, k)] -= Complex64::new(0.0, shift);
            }
            splitting
        };
        let waves = waves(self.equation, self.equation.scheme);
        waves.iter().flat_map(|symbols| self.rates().iter().map(|&rate| with_force(symbols, rate))).collect()
    }

    /// Each of these eigenvalues of transport, with each rate at which collisions damp a node that carries no moment.
    pub(crate) fn damped_alone(&self, transports: &[Complex64]) -> impl Iterator<Item = (Complex64, f64)> {
        let bulk = self.galerkin.rates().last().copied().unwrap_or_default();
        self.rates().iter().flat_map(move |rate| transports.iter().map(move |&value| (value, bulk * rate)))
    }

    fn splitting(&self, symbols: &Symbols, rate: f64) -> Splitting {
        Splitting {
            transport: self.galerkin.transport(symbols),
            rate,
            relative_rates: self.galerkin.rates().into(),
        }
    }

    /// A force shifts Im λ by up to F. At the collision rate κ, it shifts that of a slow mode by F²/(F + κ).
    fn held_back(&self, rate: f64) -> f64 {
        if self.force > 0.0 { self.force * self.force / (self.force + rate) } else { 0.0 }
    }
}

/// The fast eigenvalues that a limited scheme adds where f is rough, about one gas. A linear scheme adds none.
pub fn widened_cluster(equation: &Semidiscretization, gas: Gas, thetas: &[[f64; 3]]) -> Vec<Complex64> {
    if !equation.scheme.is_limited() {
        return Vec::new();
    }
    let rate = equation.collision.rate(&gas);
    let model = Model::new(equation, Envelope::of_rated(equation, [(gas, [rate; 2])].into_iter()));
    let rough = equation.scheme.rough();
    let fast = |&theta: &[f64; 3]| {
        let [_, fast] = model.splitting(&equation.symbols_of(rough, theta), rate).eigenvalues();
        fast
    };
    let turning = turning_modes(equation, rough);
    let turning = model.damped_alone(&turning).map(|(transport, rate)| transport - rate);
    thetas.iter().flat_map(fast).chain(turning).collect()
}

fn shifted(values: Vec<Complex64>, shift: f64) -> Vec<Complex64> {
    if shift == 0.0 {
        return values;
    }
    values
        .into_iter()
        .flat_map(|value| [shift, -shift].map(|shift| value + Complex64::new(0.0, shift)))
        .collect()
}

/// The symbols along the axes and diagonals, where sums over the axes have their extremes.
pub(crate) fn waves(equation: &Semidiscretization, scheme: Scheme) -> Vec<Symbols> {
    let signs = (-1..=1).flat_map(|z| (-1..=1).flat_map(move |y| (-1..=1).map(move |x| [x, y, z])));
    // A direction and its opposite give conjugate eigenvalues, so those after (0, 0, 0) are enough.
    let mut directions: Vec<[i32; 3]> = signs.skip_while(|&d| d != [0; 3]).skip(1).collect();
    directions.retain(|direction| (0..3).all(|d| direction[d] == 0 || equation.varies_along(d)));
    directions.sort_by_key(|direction| direction.iter().filter(|&&sign| sign == 0).count());
    let symbols = |direction: [i32; 3], angle: f64| {
        equation.symbols_of(scheme, direction.map(|sign| f64::from(sign) * angle * PI))
    };
    let all = directions.iter().flat_map(|&direction| ANGLES.map(|angle| symbols(direction, angle)));
    if directions.is_empty() { vec![[Complex64::ZERO; 3]] } else { all.collect() }
}

/// The fast clusters of the rates inside a range. A telescopic method can fail there and not at the ends.
///
/// They fill a strip along the real axis, which transport gives this `height`. A polynomial is greatest on its edge.
fn between_rates(equation: &Semidiscretization, [least, greatest]: [f64; 2], height: f64) -> Vec<Complex64> {
    if least == greatest {
        return Vec::new();
    }
    let [slowest, fastest] = equation.collision.spread();
    let least = (least * slowest).max(1e-12 * greatest);
    let greatest = greatest * fastest;
    let count = (RATES_PER_E_FOLD * (greatest / least).ln()).ceil().min(MOST_RATES) as i32;
    let rates = (1..count).map(|i| least * (greatest / least).powf(f64::from(i) / f64::from(count)));
    let mut eigenvalues: Vec<Complex64> =
        rates.clone().flat_map(|rate| [0.0, height].map(|height| Complex64::new(-rate, height))).collect();
    if equation.collision.properties().is_spectral {
        eigenvalues.extend(rates.map(|rate| Complex64::new(-rate, cloud::height(rate, [least, greatest]))));
    }
    eigenvalues
}
