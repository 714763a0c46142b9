//! The largest stable step of a method, from the spectrum of the linearized equation.

use std::array::from_fn;
use std::f64::consts::PI;

use faer::Mat;
use rarefy_case::Boundary;
use rarefy_collision::{Galerkin, Linearization, Symbols, spectral_radius};
use rarefy_time::{Complex64, Method, Term};
use rarefy_transport::{Acceleration, Scheme};

use super::{Envelope, propagator};
use crate::setup::Problem;

/// θ/π, from where steps are most often limited to where they seldom are.
const ANGLES: [f64; 12] = [0.56, 0.66, 1.0, 0.47, 0.76, 0.87, 0.38, 0.29, 0.2, 0.12, 0.05, 0.0];
/// A limit is bracketed by steps in this ratio, and then bisected.
const SCAN: f64 = 0.8;
const BISECTIONS: usize = 6;

/// The eigenvalues that bound the spectrum for every wavenumber and every state of an envelope.
pub(crate) struct Stability {
    model: Galerkin,
    symbols: Vec<Symbols>,
    rates: Vec<f64>,
    /// The frequency that the force can add to any eigenvalue.
    force: f64,
    /// The fast eigenvalues come first, since they rule out most candidates.
    eigenvalues: Vec<Complex64>,
    slow_from: usize,
    /// The length of the run.
    horizon: f64,
    scheme: Scheme,
}

impl Stability {
    pub(crate) fn new(problem: &Problem, envelope: &Envelope) -> Self {
        let full = Linearization::new(&problem.collision, &problem.velocity, envelope.state.into());
        let (model, symbols) = (Galerkin::new(&full, problem.space.axes().len()), symbols(problem));
        let force = Acceleration::new(&problem.velocity, problem.case.spec().force).top_frequency();
        let mut rates = envelope.rates.to_vec();
        rates.dedup();
        let (mut slow, mut fast) = (Vec::new(), Vec::new());
        for (&rate, symbols) in
            rates.iter().flat_map(|rate| symbols.iter().map(move |symbols| (rate, symbols)))
        {
            let mut values = model.eigenvalues(rate, symbols).unwrap_or_default();
            values.sort_by(|a, b| b.re.total_cmp(&a.re));
            fast.extend(values.split_off(full.invariants().min(values.len())));
            slow.extend(values);
        }
        fast.extend(between_rates(problem, envelope));
        let shifts = if force > 0.0 { vec![force, -force] } else { vec![0.0] };
        let shifted = |value: &Complex64| {
            shifts.iter().map(|&shift| value + Complex64::new(0.0, shift)).collect::<Vec<_>>()
        };
        fast.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        let eigenvalues = fast.iter().chain(&slow).flat_map(shifted).collect();
        let end = problem.case.end_time();
        let horizon = if end > 0.0 { end } else { 1.0 };
        Self {
            model,
            symbols,
            rates,
            force,
            eigenvalues,
            slow_from: fast.len() * shifts.len(),
            horizon,
            scheme: problem.scheme,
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

    pub(crate) fn scheme(&self) -> Scheme {
        self.scheme
    }

    pub(crate) fn horizon(&self) -> f64 {
        self.horizon
    }

    pub(crate) fn is_stable(&self, method: &Method, step: f64) -> bool {
        match method {
            Method::Imex(_) => {
                self.splittings().all(|split| split.gain(method, step) <= self.allowed_gain(step))
            }
            _ => self.damps(method, step, &self.eigenvalues),
        }
    }

    /// The largest stable step, if there is one. Where nothing limits it, that is a long but finite one.
    pub(crate) fn largest_step(&self, method: &Method) -> Option<f64> {
        match method {
            Method::Projective(projective) => {
                let shortest = projective.damping_time();
                largest(shortest, self.ceiling(self.slow()) + 2.0 * shortest, |step| {
                    self.is_stable(method, step)
                })
            }
            Method::Imex(_) => {
                // Most wavenumbers pass at the limit that an earlier one has set, which takes one test each.
                self.splittings().try_fold(self.ceiling(self.slow()), |limit, split| {
                    largest(1e-6 * limit, limit, |step| split.gain(method, step) <= self.allowed_gain(step))
                })
            }
            _ => self.largest_step_for(method, &self.eigenvalues),
        }
    }

    /// The largest step of an explicit method that is stable for these eigenvalues.
    pub(crate) fn largest_step_for(&self, method: &Method, eigenvalues: &[Complex64]) -> Option<f64> {
        let ceiling = self.ceiling(eigenvalues);
        largest(1e-9 * ceiling, ceiling, |step| self.damps(method, step, eigenvalues))
    }

    pub(crate) fn damps(&self, method: &Method, step: f64, eigenvalues: &[Complex64]) -> bool {
        let bound = self.allowed_gain(step).powi(2);
        eigenvalues.iter().all(|&lambda| method.amplification(lambda, step).norm_sqr() <= bound)
    }

    /// A mode may grow by a tenth over the whole run. Forward Euler and RK2 need that with high-order
    /// schemes, whose long waves they amplify at any step.
    pub(super) fn allowed_gain(&self, step: f64) -> f64 {
        1.0 + 1e-10 + (0.1 * step / self.horizon).min(1e-3)
    }

    /// No method of up to four stages is stable beyond |λ|Δt = 3.
    fn ceiling(&self, eigenvalues: &[Complex64]) -> f64 {
        let radius = eigenvalues.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        if radius > 0.0 { 3.5 / radius } else { 1e3 * self.horizon }
    }

    fn splittings(&self) -> impl Iterator<Item = Splitting> {
        self.symbols.iter().flat_map(move |symbols| {
            self.rates.iter().map(move |rate| {
                let mut transport = self.model.transport(symbols);
                (0..transport.nrows()).for_each(|k| transport[(k, k)] -= Complex64::new(0.0, self.force));
                Splitting {
                    transport,
                    rates: self.model.rates().iter().map(|relative| rate * relative).collect(),
                }
            })
        })
    }
}

/// The largest step in `shortest..=longest` that is stable, and is so at the next step of the scan too.
fn largest(shortest: f64, longest: f64, mut is_stable: impl FnMut(f64) -> bool) -> Option<f64> {
    let mut stable = longest;
    while !(is_stable(stable) && (stable == longest || is_stable(SCAN * stable))) {
        stable *= SCAN;
        if !(stable > shortest && stable.is_normal()) {
            return None;
        }
    }
    let mut unstable = longest.min(stable / SCAN);
    for _ in 0..if stable < longest { BISECTIONS } else { 0 } {
        let middle = 0.5 * (stable + unstable);
        *(if is_stable(middle) { &mut stable } else { &mut unstable }) = middle;
    }
    Some(stable)
}

/// The symbols along the axes and diagonals, where sums over the axes have their extremes.
fn symbols(problem: &Problem) -> Vec<Symbols> {
    let signs = |code: i32| -> [i32; 3] { from_fn(|d| code / 3i32.pow(d as u32) % 3 - 1) };
    // A direction and its opposite give conjugate eigenvalues, so codes 14 to 26 are enough.
    let mut directions: Vec<[i32; 3]> = (14..27).map(signs).collect();
    directions.retain(|direction| (0..3).all(|d| direction[d] == 0 || problem.varies_along(d)));
    directions.sort_by_key(|direction| direction.iter().filter(|&&sign| sign == 0).count());
    let symbols = |direction: [i32; 3], angle: f64| -> Symbols {
        let periodic = problem.symbols(direction.map(|sign| f64::from(sign) * angle * PI));
        from_fn(|d| periodic[d] * wall_factor(problem, d))
    };
    let all = directions.iter().flat_map(|&direction| ANGLES.map(|angle| symbols(direction, angle)));
    if directions.is_empty() { vec![[Complex64::ZERO; 3]] } else { all.collect() }
}

/// Extrapolating to a wall adds a mode that no periodic wave has. On 3, 8 and 16 cells it lowers the limit
/// of sound to 0.5, 0.8 and 0.9 of the periodic one, which this factor covers.
fn wall_factor(problem: &Problem, axis: usize) -> f64 {
    let is_wall = |end: &Boundary| matches!(end, Boundary::Wall { .. });
    let has_wall = problem.case.spec().boundary.get(axis).is_some_and(|ends| ends.iter().any(is_wall));
    if has_wall && problem.scheme.order() > 1 {
        1.0 + 3.0 / problem.space.axes()[axis].cells as f64
    } else {
        1.0
    }
}

/// The fast clusters of the rates inside the envelope. A telescopic method can fail there and not at the ends.
fn between_rates(problem: &Problem, envelope: &Envelope) -> Vec<Complex64> {
    let ([least, greatest], spread) = (envelope.rates, problem.collision.spread());
    if least == greatest {
        return Vec::new();
    }
    let (least, greatest) = ((least * spread[0]).max(1e-12 * greatest), greatest * spread[1]);
    let count = (24.0 * (greatest / least).ln()).ceil().min(200.0) as i32;
    (1..count)
        .map(|i| Complex64::from(-least * (greatest / least).powf(f64::from(i) / f64::from(count))))
        .collect()
}

/// Y′ = (`transport` − diag(`rates`))·Y. The two parts do not commute, so IMEX needs the whole matrix.
struct Splitting {
    transport: Mat<Complex64>,
    rates: Vec<f64>,
}

impl Splitting {
    fn gain(&self, method: &Method, step: f64) -> f64 {
        let (size, rates) = (self.rates.len(), &self.rates);
        spectral_radius(propagator(method, step, size, |term, state| match term {
            Term::Implicit(h) => {
                Mat::from_fn(size, size, |i, j| state[(i, j)] * (-rates[i] / (1.0 + rates[i] * h)))
            }
            _ => &self.transport * state,
        }))
    }
}
