//! The largest stable step of a method, from the spectrum of the linearized equation.

use std::f64::consts::PI;

use rarefy_collision::{Galerkin, Linearization, Symbols};
use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Complex64, Method, largest_stable};
use rarefy_transport::{Acceleration, Scheme};

use crate::cloud::{self, Remainders};
use crate::envelope::Envelope;
use crate::splitting::Splitting;
use crate::walls::Walls;

/// θ/π, from where steps are most often limited to where they seldom are.
const ANGLES: [f64; 12] = [0.56, 0.66, 1.0, 0.47, 0.76, 0.87, 0.38, 0.29, 0.2, 0.12, 0.05, 0.0];
/// Fast clusters between the ends of a range of rates are taken this often per factor e, up to a limit.
const RATES_PER_E_FOLD: f64 = 24.0;
const MOST_RATES: f64 = 200.0;

/// The eigenvalues that bound the spectrum for every wavenumber and every state of an envelope.
pub(crate) struct Stability {
    /// The model at each wavenumber and rate.
    splittings: Vec<Splitting>,
    remainders: Remainders,
    walls: Option<Walls>,
    /// The fast eigenvalues come first, since they rule out most candidates.
    eigenvalues: Vec<Complex64>,
    slow_from: usize,
    has_cloud: bool,
    /// The length of the run.
    horizon: f64,
    scheme: Scheme,
}

impl Stability {
    /// For a run that ends at `end`.
    pub(crate) fn new(equation: &Semidiscretization, envelope: &Envelope, end: f64) -> Self {
        let full = Linearization::new(&equation.collision, &equation.velocity, envelope.state);
        let model = Galerkin::new(&full, 0..equation.space.axes().len());
        let mut rates = envelope.rates.to_vec();
        rates.dedup();

        // A force shifts Im λ by up to its top frequency F. At the collision rate κ, that of a slow mode is F²/(F + κ).
        let force = Acceleration::new(&equation.velocity, equation.force).top_frequency();
        let held_back = |rate: f64| if force > 0.0 { force * force / (force + rate) } else { 0.0 };
        let shifted = |values: Vec<Complex64>, shift: f64| {
            let shifts = [shift, -shift].into_iter().take(if shift > 0.0 { 2 } else { 1 });
            values
                .into_iter()
                .flat_map(move |value| shifts.clone().map(move |shift| value + Complex64::new(0.0, shift)))
        };
        let mut slow = Vec::new();
        let mut fast: Vec<Complex64> = shifted(between_rates(equation, envelope), force).collect();
        let mut splittings = Vec::new();
        let waves = symbols(equation);
        for symbols in &waves {
            for &rate in &rates {
                let mut splitting = Splitting {
                    transport: model.transport(symbols),
                    rate,
                    relative_rates: model.rates().into(),
                };
                let [conserved, damped] = splitting.eigenvalues();
                slow.extend(shifted(conserved, held_back(rate)));
                fast.extend(shifted(damped, force));
                for k in 0..model.rates().len() {
                    let shift = if k < full.invariants() { held_back(rate) } else { force };
                    splitting.transport[(k, k)] -= Complex64::new(0.0, shift);
                }
                splittings.push(splitting);
            }
        }
        fast.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        Self {
            splittings,
            remainders: Remainders::new(equation, &waves, envelope.rates),
            walls: Walls::new(equation, envelope, &rates),
            slow_from: fast.len(),
            has_cloud: equation.collision.properties().is_spectral,
            eigenvalues: [fast, slow].concat(),
            horizon: if end > 0.0 { end } else { 1.0 },
            scheme: equation.scheme,
        }
    }

    /// The eigenvalues of the conserved moments.
    pub(crate) fn slow(&self) -> &[Complex64] {
        &self.eigenvalues[self.slow_from..]
    }

    /// The other eigenvalues.
    pub(crate) fn fast(&self) -> &[Complex64] {
        &self.eigenvalues[..self.slow_from]
    }

    /// Whether the fast eigenvalues fill a region off the real axis.
    pub(crate) fn has_cloud(&self) -> bool {
        self.has_cloud
    }

    pub(crate) fn scheme(&self) -> Scheme {
        self.scheme
    }

    pub(crate) fn horizon(&self) -> f64 {
        self.horizon
    }

    pub(crate) fn is_stable(&self, method: &Method, step: f64) -> bool {
        let suits_walls =
            || self.walls.is_none() || self.largest_step(method).is_some_and(|limit| step <= limit);
        self.is_stable_inside(method, step) && suits_walls()
    }

    fn is_stable_inside(&self, method: &Method, step: f64) -> bool {
        if method.is_split() {
            let allowed = self.allowed_gain(step);
            self.splittings.iter().all(|split| split.gain(method, step) <= allowed)
                && self.remainders.gain(method, step) <= allowed
        } else {
            self.damps(method, step, &self.eigenvalues)
        }
    }

    /// The largest stable step, if there is one. Where nothing limits it, that is a long but finite one.
    pub(crate) fn largest_step(&self, method: &Method) -> Option<f64> {
        let inside = self.largest_step_inside(method)?;
        self.walls
            .as_ref()
            .map_or(Some(inside), |walls| walls.limit(method, inside, &|step| self.allowed_gain(step)))
    }

    /// The same without the modes of walls.
    pub(crate) fn largest_step_inside(&self, method: &Method) -> Option<f64> {
        if method.is_split() {
            // Most wavenumbers pass at the limit that an earlier one has set, which takes one test each.
            let stages = method.evaluations_per_step() as f64;
            let ceiling = self.ceiling(self.slow()) * (stages / 4.0).max(1.0);
            let limit = self.splittings.iter().try_fold(ceiling, |limit, split| {
                largest_stable(1e-6 * limit, limit, |step| {
                    split.gain(method, step) <= self.allowed_gain(step)
                })
            })?;
            let shortest = self.remainders.resolving_step().min(1e-6 * limit);
            largest_stable(shortest, limit, |step| {
                self.remainders.gain(method, step) <= self.allowed_gain(step)
            })
        } else if method.projective().is_some() {
            let shortest = method.shortest_step();
            let longest = self.ceiling(self.slow()) + 2.0 * shortest;
            largest_stable(shortest, longest, |step| self.is_stable_inside(method, step))
        } else {
            self.largest_step_for(method, &self.eigenvalues)
        }
    }

    /// The largest step of an explicit method that is stable for these eigenvalues.
    pub(crate) fn largest_step_for(&self, method: &Method, eigenvalues: &[Complex64]) -> Option<f64> {
        let ceiling = self.ceiling(eigenvalues);
        largest_stable(1e-9 * ceiling, ceiling, |step| self.damps(method, step, eigenvalues))
    }

    /// The largest factor by which a step multiplies a mode of the interior.
    pub(crate) fn gain(&self, method: &Method, step: f64) -> f64 {
        if method.is_split() {
            let gains = self.splittings.iter().map(|split| split.gain(method, step));
            return gains.fold(self.remainders.gain(method, step), f64::max);
        }
        let gains = self.eigenvalues.iter().map(|&lambda| method.amplification(lambda, step).norm());
        // An overflow leaves NaN.
        gains.map(|gain| if gain.is_nan() { f64::INFINITY } else { gain }).fold(0.0, f64::max)
    }

    pub(crate) fn damps(&self, method: &Method, step: f64, eigenvalues: &[Complex64]) -> bool {
        method.damps(eigenvalues, step, self.allowed_gain(step))
    }

    /// A mode may grow by a tenth over the whole run. Forward Euler and RK2 need that with high-order
    /// schemes, whose long waves they amplify at any step.
    pub(crate) fn allowed_gain(&self, step: f64) -> f64 {
        1.0 + 1e-10 + (0.1 * step / self.horizon).min(1e-3)
    }

    /// No method of four stages is stable beyond |λ|Δt = 3, nor one of more stages beyond that in proportion.
    fn ceiling(&self, eigenvalues: &[Complex64]) -> f64 {
        let radius = eigenvalues.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        if radius > 0.0 { 3.5 / radius } else { 1e3 * self.horizon }
    }
}

/// The symbols along the axes and diagonals, where sums over the axes have their extremes.
fn symbols(equation: &Semidiscretization) -> Vec<Symbols> {
    let signs = (-1..=1).flat_map(|z| (-1..=1).flat_map(move |y| (-1..=1).map(move |x| [x, y, z])));
    // A direction and its opposite give conjugate eigenvalues, so those after (0, 0, 0) are enough.
    let mut directions: Vec<[i32; 3]> = signs.skip_while(|&d| d != [0; 3]).skip(1).collect();
    directions.retain(|direction| (0..3).all(|d| direction[d] == 0 || equation.varies_along(d)));
    directions.sort_by_key(|direction| direction.iter().filter(|&&sign| sign == 0).count());
    let symbols = |direction: [i32; 3], angle: f64| {
        equation.symbols(direction.map(|sign| f64::from(sign) * angle * PI))
    };
    let all = directions.iter().flat_map(|&direction| ANGLES.map(|angle| symbols(direction, angle)));
    if directions.is_empty() { vec![[Complex64::ZERO; 3]] } else { all.collect() }
}

/// The fast clusters of the rates inside the envelope. A telescopic method can fail there and not at the ends.
fn between_rates(equation: &Semidiscretization, envelope: &Envelope) -> Vec<Complex64> {
    let [least, greatest] = envelope.rates;
    if least == greatest {
        return Vec::new();
    }
    let [slowest, fastest] = equation.collision.spread();
    let least = (least * slowest).max(1e-12 * greatest);
    let greatest = greatest * fastest;
    let count = (RATES_PER_E_FOLD * (greatest / least).ln()).ceil().min(MOST_RATES) as i32;
    let rates = (1..count).map(|i| least * (greatest / least).powf(f64::from(i) / f64::from(count)));
    let mut eigenvalues: Vec<Complex64> = rates.clone().map(|rate| (-rate).into()).collect();
    if equation.collision.properties().is_spectral {
        eigenvalues.extend(rates.map(|rate| Complex64::new(-rate, cloud::height(rate, [least, greatest]))));
    }
    eigenvalues
}
