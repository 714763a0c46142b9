//! An estimate of the time error, from the history of the moments. It costs no evaluation.
//!
//! A step multiplies a slow mode by R(z) in place of eᶻ. With R(z) − eᶻ = Σ cₚzᵖ, its error is Σ cₚΔtᵖU⁽ᵖ⁾, and the
//! derivatives of U = (ρ, u, T) are divided differences of the last steps.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use rarefy_grid::{Conserved, Gas, VelocityGrid};
use rarefy_time::{Complex64, Method};
use rarefy_transport::Scheme;

use crate::differences::{TERMS, add_sample, combined};
use crate::lasting::LastingError;

/// The most cells that are followed.
const MOST_CELLS: usize = 512;
/// An interval shorter than this share of the last one would show only round-off, so it joins the next.
const SHORTEST_INTERVAL: f64 = 0.25;
/// One that is this many times as long as an earlier one begins anew. What the shorter ones saw says nothing of it.
const LONGEST_INTERVAL: f64 = 6.0;
/// Norms take most of the time, so they are taken after this many intervals.
const NORM_EVERY: f64 = 2.5;
/// Nonlinear flow has errors that R(z) does not show. They leave about this much of c₅, however small it is.
const LEAST_FIFTH_COEFFICIENT: f64 = 1e-4;
/// The terms before this one come from inner steps, or from a method of low order. They act much as a viscosity.
const FIRST_HIGH_TERM: usize = 4;
/// They are round-off below this share of the fifth.
const ROUND_OFF: f64 = 1e-6;
/// The round-off of ρ/ρ, u/√T and T/T, with room for that of the other samples in a difference.
const SAMPLE_ROUND_OFF: f64 = 1e-12;
/// Upwinding damps at the mean |v| of the molecules, which is about this share of the speed of sound.
const DAMPING: f64 = 0.5;
/// The points of the circle |z| = `RADIUS` on which Cauchy's integral finds cₚ.
const POINTS: u32 = 16;
const RADIUS: f64 = 0.5;

/// All that the estimate remembers. Times are in `unit`s, which keeps their powers within range.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// The first step.
    pub unit: f64,
    /// The time since the latest sample.
    pub elapsed: f64,
    /// How long before the latest sample each one was taken, from that one back.
    pub ages: Vec<f64>,
    /// The divided differences that end at the latest sample: by order, then by cell, then by field.
    pub differences: Vec<f64>,
    /// Σ cₚΔtᵖ over all steps.
    pub total: [f64; TERMS],
    /// The same over the steps that are not yet in `sum`.
    pub pending: [f64; TERMS],
    /// The time that those steps cover.
    pub pending_time: f64,
    /// The sum of the norms of the errors of the steps, less what the scheme has damped.
    pub sum: f64,
    /// The same for their terms of low order, which `sum` leaves out.
    pub viscous_sum: f64,
    /// See [`TimeError::steepness`].
    pub steepness: f64,
    /// The part of the error that no scheme damps.
    pub lasting: LastingError,
}

/// What takes away the errors of earlier steps.
#[derive(Clone, Copy, Debug)]
pub struct Damping {
    /// It damps them as it does any wave.
    pub scheme: Scheme,
    /// Whether the flow has fronts.
    pub has_fronts: bool,
    /// The cells that the fastest wave crosses in a unit of time.
    pub speed: f64,
    /// The rate at which the boundaries carry off an error in the totals.
    pub loss_rate: f64,
}

/// Follows some cells of a run.
#[derive(Clone, Debug)]
pub struct TimeError {
    grid: VelocityGrid,
    /// The components of u that can be other than 0.
    components: usize,
    history: History,
    /// The cₚ of the latest step, and the Δt, the time of the inner steps and the evaluations that they are for.
    coefficients: Option<((f64, f64, u64), [f64; TERMS])>,
    scratch: Vec<f64>,
}

impl TimeError {
    /// The numbers of the cells to follow, of `count` in all.
    pub fn followed_cells(count: usize) -> Vec<usize> {
        // Multiples of the golden ratio, modulo 1, spread evenly and alias no row length of a mesh.
        let scattered = |i: usize| ((i as f64 * 0.5 * (5f64.sqrt() - 1.0)).fract() * count as f64) as usize;
        if count <= MOST_CELLS { (0..count).collect() } else { (0..MOST_CELLS).map(scattered).collect() }
    }

    /// Starts from the `gas` of those cells, and the `totals` per unit volume.
    pub fn new(grid: &VelocityGrid, gas: &[Gas], totals: Conserved) -> Self {
        let components = grid.axes().len();
        let width = gas.len() * (components + 2);
        let history = History {
            ages: Vec::with_capacity(TERMS + 1),
            differences: vec![0.0; TERMS * width],
            lasting: LastingError::new(totals),
            ..History::default()
        };
        let mut estimate =
            Self { grid: grid.clone(), components, history, coefficients: None, scratch: vec![0.0; width] };
        estimate.sample(gas);
        estimate
    }

    /// What a checkpoint must keep of it.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Takes up a saved history, unless it is not one of these cells.
    pub fn restore(&mut self, mut history: History) {
        if history.lasting.differences.len() != self.history.lasting.differences.len() {
            history.lasting = self.history.lasting.clone();
        }
        if history.differences.len() == self.history.differences.len()
            && (1..=TERMS).contains(&history.ages.len())
        {
            self.history = history;
        }
    }

    /// Takes note of a step. [`Self::observe`] follows one or several.
    pub fn add_step(&mut self, method: &Method, step: f64) {
        let history = &mut self.history;
        if history.unit == 0.0 {
            history.unit = step;
        }
        let key = (step, method.shortest_step(), method.evaluations_per_step());
        let known = self.coefficients.filter(|&(known, _)| known == key);
        let (_, coefficients) =
            self.coefficients.insert(known.unwrap_or_else(|| (key, coefficients(method, step))));
        let length = step / history.unit;
        history.elapsed += length;
        history.pending_time += length;
        for (p, coefficient) in coefficients.iter().enumerate() {
            let term = coefficient * length.powi(p as i32);
            history.total[p] += term;
            history.pending[p] += term;
            history.lasting.pending[p] += term;
        }
    }

    /// Takes note of the gas and the totals that the steps have led to.
    pub fn observe(&mut self, gas: &[Gas], totals: Conserved, damping: Damping) {
        let last_interval = self.history.ages.get(1).copied().unwrap_or(0.0);
        if self.history.elapsed > SHORTEST_INTERVAL * last_interval {
            // What makes the steps shorter is no fault of the long ones before, so those are summed first.
            if self.history.ages.len() == TERMS && self.history.elapsed < 0.5 * last_interval {
                self.add_pending(damping);
            }
            let kept = (-damping.loss_rate * self.history.unit * self.history.elapsed).exp();
            self.sample(gas);
            self.history.lasting.sample(&self.grid, &self.history.ages, totals, kept);
            if self.history.ages.len() == TERMS
                && self.history.pending_time > NORM_EVERY * self.history.ages[1]
            {
                self.add_pending(damping);
            }
        }
    }

    /// Adds the errors of the latest steps to the sums. The scheme damps each as it does any wave of their frequency.
    fn add_pending(&mut self, Damping { scheme, has_fronts, speed, .. }: Damping) {
        let History { unit, pending, pending_time, sum, viscous_sum, .. } = self.history;
        let speed = speed * unit;
        let kept = |frequency: f64, rate: &dyn Fn(f64) -> f64| {
            (-DAMPING * speed * rate((frequency / speed).min(PI)) * pending_time).exp()
        };
        let linear = |theta: f64| scheme.symbol(theta).re.max(0.0);
        // A viscosity widens a front only until that steepens again, at about the rate of a third-order scheme.
        let at_fronts = |theta: f64| (linear(theta) * scheme.rough().symbol(theta).re.max(0.0)).sqrt();
        let viscous = from_fn(|p| if p < FIRST_HIGH_TERM { pending[p] } else { 0.0 });
        let high = from_fn(|p| pending[p] - viscous[p]);
        let error = self.norm(high);
        let kept_high = kept(self.frequency(&high, error), &linear);
        self.history.sum = kept_high * sum + error;
        self.history.viscous_sum = if viscous.iter().any(|term| term.abs() > ROUND_OFF * pending[5].abs()) {
            let error = self.norm(viscous);
            let rate: &dyn Fn(f64) -> f64 = if has_fronts { &at_fronts } else { &linear };
            kept(self.frequency(&viscous, error), rate) * viscous_sum + error
        } else {
            kept_high * viscous_sum
        };
        // The newest sample has the weight 5!/Π ages in U⁽⁵⁾, so short steps would make a front of its round-off.
        let noise = SAMPLE_ROUND_OFF * 120.0 / self.history.ages[1..=5].iter().product::<f64>();
        self.history.steepness = ((self.derivative(5) - noise) / speed.powi(5)).max(f64::MIN_POSITIVE);
        self.history.pending = [0.0; TERMS];
        self.history.pending_time = 0.0;
    }

    /// The fifth difference of the gas over the times in which a wave crosses a cell, as of the latest steps.
    ///
    /// It is θ⁵ times the amplitude of a smooth wave, and of the order of the jump at a moving front. The first steps have none.
    pub fn steepness(&self) -> Option<f64> {
        Some(self.history.steepness).filter(|&steepness| steepness > 0.0)
    }

    /// The largest error of ρ/ρ, u/√T and T/T so far.
    pub fn estimate(&self) -> f64 {
        let History { ages, total, pending, sum, viscous_sum, .. } = &self.history;
        let size = |factors: &[f64; TERMS]| {
            if ages.len() == TERMS { self.norm(*factors) } else { self.guess(factors) }
        };
        // In a linear wave, the global error is Σ cₚΔtᵖ over all steps times the latest derivatives. Where a wave
        // steepens that is an overestimate, and the sum of the local errors is nearer.
        let estimate = size(total).min(sum + viscous_sum + size(pending));
        let parts = [estimate, self.history.lasting.size(&self.grid)];
        parts.into_iter().filter(|part| part.is_finite()).fold(0.0, f64::max)
    }

    /// Stands in for the norm. With too few samples for the higher derivatives, |U⁽ᵖ⁺¹⁾| = ω|U⁽ᵖ⁾|, where ω is the ratio of the highest two known.
    fn guess(&self, factors: &[f64; TERMS]) -> f64 {
        let ages = &self.history.ages;
        let size = |p: usize| self.derivative(p);
        let highest = ages.len() - 1;
        let frequency = match highest {
            0 => return 0.0,
            1 => 1.0 / ages[1],
            _ => size(highest) / size(highest - 1),
        };
        let derivative = |p: usize| size(p.min(highest)) * frequency.powi(p.saturating_sub(highest) as i32);
        (1..TERMS).map(|p| factors[p].abs() * derivative(p)).sum()
    }

    fn sample(&mut self, gas: &[Gas]) {
        let History { elapsed, ages, differences, .. } = &mut self.history;
        for (&Gas { rho, u, temperature }, values) in
            gas.iter().zip(self.scratch.chunks_mut(self.components + 2))
        {
            values[..2].copy_from_slice(&[rho, temperature]);
            values[2..].copy_from_slice(&u[..self.components]);
        }
        ages.iter_mut().for_each(|age| *age += *elapsed);
        ages.insert(0, 0.0);
        let is_telling = |&&[later, earlier]: &&[f64; 2]| LONGEST_INTERVAL * (earlier - later) >= *elapsed;
        ages.truncate(TERMS.min(1 + ages.array_windows().take_while(is_telling).count()));
        *elapsed = 0.0;
        add_sample(differences, ages, &mut self.scratch);
    }

    /// The angular frequency of the `error` that these `terms` make: the size of its derivative over its own.
    fn frequency(&self, terms: &[f64; TERMS], error: f64) -> f64 {
        self.norm(from_fn(|p| p.checked_sub(1).map_or(0.0, |below| terms[below])))
            / error.max(f64::MIN_POSITIVE)
    }

    /// The largest relative size of U⁽ᵖ⁾.
    fn derivative(&self, order: usize) -> f64 {
        self.norm(from_fn(|p| f64::from(p == order)))
    }

    /// The largest relative size of Σ factorₚ·U⁽ᵖ⁾.
    fn norm(&self, factors: [f64; TERMS]) -> f64 {
        let differences = &self.history.differences;
        let width = self.scratch.len();
        let value = |i: usize| combined(differences, &factors, i);
        let squared = |first: usize| {
            let [rho, temperature] = [differences[first], differences[first + 1]];
            let motion: f64 = (0..self.components).map(|d| value(first + 2 + d).powi(2)).sum();
            (value(first) / rho)
                .powi(2)
                .max((value(first + 1) / temperature).powi(2))
                .max(motion / temperature)
        };
        (0..width).step_by(self.components + 2).map(squared).fold(0.0, f64::max).sqrt()
    }
}

/// The cₚ of a step, with the slow modes in the part that is not stiff.
fn coefficients(method: &Method, step: f64) -> [f64; TERMS] {
    let mut coefficients = [0.0; TERMS];
    for point in 0..POINTS {
        let z = Complex64::from_polar(RADIUS, TAU * f64::from(point) / f64::from(POINTS));
        let mut term =
            (method.split_amplification(z / step, Complex64::ZERO, step) - z.exp()) / f64::from(POINTS);
        for coefficient in &mut coefficients {
            *coefficient += term.re;
            term /= z;
        }
    }
    if coefficients[5].abs() < LEAST_FIFTH_COEFFICIENT {
        coefficients[5] = LEAST_FIFTH_COEFFICIENT;
    }
    coefficients
}
