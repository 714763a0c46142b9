//! An estimate of the time error, from the history of the moments. It costs no evaluation.
//!
//! A step multiplies a slow mode by R(z) in place of eᶻ. With R(z) − eᶻ = Σ cₚzᵖ, its error is Σ cₚΔtᵖU⁽ᵖ⁾, and the
//! derivatives of U = (ρ, u, T) are divided differences of the last steps.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use rarefy_grid::Gas;
use rarefy_time::{Complex64, Method};
use rarefy_transport::Scheme;

/// The derivatives that are kept, from U itself to the sixth.
const TERMS: usize = 7;
const FACTORIALS: [f64; TERMS] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0];
/// The most cells that are followed.
const MOST_CELLS: usize = 512;
/// An interval shorter than this share of the last one would show only round-off, so it joins the next.
const SHORTEST_INTERVAL: f64 = 0.25;
/// Norms take most of the time, so they are taken after this many intervals.
const NORM_EVERY: f64 = 2.5;
/// Nonlinear flow has errors that R(z) does not show. They leave about this much of c₅, however small it is.
const LEAST_FIFTH_COEFFICIENT: f64 = 1e-4;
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
}

/// Follows some cells of a run.
#[derive(Clone, Debug)]
pub struct TimeError {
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

    /// Starts from the `gas` of those cells.
    pub fn new(components: usize, gas: &[Gas]) -> Self {
        let width = gas.len() * (components + 2);
        let history = History {
            ages: Vec::with_capacity(TERMS + 1),
            differences: vec![0.0; TERMS * width],
            ..History::default()
        };
        let mut estimate = Self { components, history, coefficients: None, scratch: vec![0.0; width] };
        estimate.sample(gas);
        estimate
    }

    /// What a checkpoint must keep of it.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Takes up a saved history, unless it is not one of these cells.
    pub fn restore(&mut self, history: History) {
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
        }
    }

    /// Takes note of the gas that the steps have led to, in which the fastest wave crosses `speed` cells in a unit of time.
    pub fn observe(&mut self, gas: &[Gas], scheme: Scheme, speed: f64) {
        let last_interval = self.history.ages.get(1).copied().unwrap_or(0.0);
        if self.history.elapsed > SHORTEST_INTERVAL * last_interval {
            self.sample(gas);
            if self.history.ages.len() == TERMS
                && self.history.pending_time > NORM_EVERY * self.history.ages[1]
            {
                // The scheme damps the error of earlier steps as it does any wave of that frequency.
                let speed = speed * self.history.unit;
                let theta = (self.frequency() / speed).min(PI);
                let kept = (-DAMPING * speed * scheme.symbol(theta).re * self.history.pending_time).exp();
                self.history.sum = kept * self.history.sum + self.norm(self.history.pending);
                self.history.pending = [0.0; TERMS];
                self.history.pending_time = 0.0;
            }
        }
    }

    /// The largest error of ρ/ρ, u/√T and T/T so far.
    pub fn estimate(&self) -> f64 {
        let History { ages, total, pending, sum, .. } = &self.history;
        let estimate = if ages.len() == TERMS {
            // In a linear wave, the global error is Σ cₚΔtᵖ over all steps times the latest derivatives. Where a wave
            // steepens that is an overestimate, and the sum of the local errors is nearer.
            self.norm(*total).min(sum + self.norm(*pending))
        } else {
            self.early_estimate()
        };
        if estimate.is_finite() { estimate } else { 0.0 }
    }

    /// With too few samples for the higher derivatives, |U⁽ᵖ⁺¹⁾| = ω|U⁽ᵖ⁾|, where ω is the ratio of the highest two known.
    fn early_estimate(&self) -> f64 {
        let History { ages, total, .. } = &self.history;
        let size = |p: usize| self.norm(from_fn(|q| f64::from(p == q)));
        let highest = ages.len() - 1;
        let frequency = match highest {
            0 => return 0.0,
            1 => 1.0 / ages[1],
            _ => size(highest) / size(highest - 1),
        };
        let derivative = |p: usize| size(p.min(highest)) * frequency.powi(p.saturating_sub(highest) as i32);
        (1..TERMS).map(|p| total[p].abs() * derivative(p)).sum()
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
        ages.truncate(TERMS);
        *elapsed = 0.0;
        // Newton's table: the scratch holds the new difference of one order after the other.
        for (order, row) in differences.chunks_mut(self.scratch.len()).take(ages.len()).enumerate() {
            let inverse_span = ages.get(order + 1).map_or(0.0, |span| 1.0 / span);
            for (old, new) in row.iter_mut().zip(&mut self.scratch) {
                let next = (*new - *old) * inverse_span;
                *old = std::mem::replace(new, next);
            }
        }
    }

    /// The angular frequency of what makes the error, from the two highest derivatives.
    fn frequency(&self) -> f64 {
        let size = |p: usize| self.norm(from_fn(|q| f64::from(p == q)));
        size(TERMS - 1) / size(TERMS - 2).max(f64::MIN_POSITIVE)
    }

    /// The largest relative size of Σ factorₚ·U⁽ᵖ⁾.
    fn norm(&self, factors: [f64; TERMS]) -> f64 {
        let differences = &self.history.differences;
        let width = self.scratch.len();
        let weights: [f64; TERMS] = from_fn(|p| factors[p] * FACTORIALS[p]);
        let value = |i: usize| (1..TERMS).map(|p| weights[p] * differences[p * width + i]).sum::<f64>();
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
