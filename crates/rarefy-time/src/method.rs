//! The families of methods, their cost and their stability functions.

use num_complex::Complex64;
use smallvec::SmallVec;

use crate::projective::{InnerMethod, Projective};
use crate::tableau::{ImexTableau, Tableau};

/// A one-step method with all its parameters but the step Δt.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Explicit Runge-Kutta.
    Explicit(Tableau),
    /// Projective or telescopic Runge-Kutta.
    Projective(Projective),
    /// Implicit-explicit Runge-Kutta.
    Imex(ImexTableau),
}

impl Method {
    /// The evaluations of the right-hand side in a whole step. For IMEX, one of each part counts as one.
    pub fn evaluations_per_step(&self) -> u64 {
        match self {
            Self::Explicit(tableau) => tableau.stages() as u64,
            Self::Imex(tableau) => tableau.stages() as u64,
            Self::Projective(method) => {
                let outer = (method.tableau.stages() as u64).saturating_mul(method.k() as u64 + 1);
                let of_levels = method.levels().iter().map(|level| level.k() as u64 + 1);
                of_levels.chain([method.inner_method().stages()]).fold(outer, u64::saturating_mul)
            }
        }
    }

    /// The order of accuracy in Δt. That of a projective method is its outer tableau's, and holds as δt → 0.
    pub fn order(&self) -> usize {
        match self {
            Self::Explicit(tableau) => tableau.order(),
            Self::Projective(method) => method.tableau.order(),
            Self::Imex(tableau) => tableau.order(),
        }
    }

    /// Its explicit tableau: the outer one of a projective method, and that of the non-stiff part for IMEX.
    #[doc(hidden)]
    pub fn tableau(&self) -> &Tableau {
        match self {
            Self::Explicit(tableau) => tableau,
            Self::Projective(method) => &method.tableau,
            Self::Imex(tableau) => &tableau.explicit,
        }
    }

    /// The factor by which a step of that tableau alone multiplies the solution of y′ = λy.
    #[doc(hidden)]
    pub fn outer_amplification(&self, lambda: Complex64, step: f64) -> Complex64 {
        run_stages(self.tableau(), Complex64::ONE, lambda, |_| step)
    }

    /// Its inner steps, if it has any.
    #[doc(hidden)]
    pub fn projective(&self) -> Option<&Projective> {
        match self {
            Self::Projective(method) => Some(method),
            Self::Explicit(_) | Self::Imex(_) => None,
        }
    }

    /// Whether it takes inner steps before it extrapolates. With K = 0 and no levels it is its outer method.
    #[doc(hidden)]
    pub fn damps_by_inner_steps(&self) -> bool {
        self.projective().is_some_and(|method| method.k() > 0 || !method.levels().is_empty())
    }

    /// Whether a step is long enough beside its inner steps for the correction to reach third order.
    #[doc(hidden)]
    pub fn projects_far(&self, step: f64) -> bool {
        self.projective().is_none_or(|method| method.projects_far(step))
    }

    /// Whether it treats the stiff part apart from the rest, so that eigenvalues of the sum say too little.
    #[doc(hidden)]
    pub fn is_split(&self) -> bool {
        match self {
            Self::Imex(_) => true,
            Self::Explicit(_) | Self::Projective(_) => false,
        }
    }

    /// The shortest whole step: the time that the inner steps of a stage cover, or 0 if there are none.
    #[doc(hidden)]
    pub fn shortest_step(&self) -> f64 {
        self.projective().map_or(0.0, Projective::damping_time)
    }

    /// The factor by which a step multiplies the solution of y′ = λy. IMEX takes λ as the stiff part.
    pub fn amplification(&self, lambda: Complex64, step: f64) -> Complex64 {
        self.split_amplification(Complex64::ZERO, lambda, step)
    }

    /// The factor by which a step multiplies the solution of y′ = (`non_stiff` + `stiff`)·y.
    pub fn split_amplification(&self, non_stiff: Complex64, stiff: Complex64, step: f64) -> Complex64 {
        let lambda = non_stiff + stiff;
        match self {
            Self::Explicit(tableau) => run_stages(tableau, Complex64::ONE, lambda, |_| step),
            Self::Projective(method) => projective(method, lambda, step),
            Self::Imex(tableau) => imex(tableau, non_stiff * step, stiff * step),
        }
    }
}

/// Yₛ = base + scale(s)·Σ aₛₗ·slope·Yₗ with Y₁ = 1, up to the row of weights.
fn run_stages(
    tableau: &Tableau,
    base: Complex64,
    slope: Complex64,
    scale: impl Fn(usize) -> f64,
) -> Complex64 {
    let mut stages = SmallVec::<[Complex64; 8]>::from_slice(&[Complex64::ONE]);
    for stage in 1..=tableau.stages() {
        stages.push(base + slope * scale(stage) * combine(tableau.row(stage), &stages));
    }
    stages[tableau.stages()]
}

fn combine(coefficients: &[f64], stages: &[Complex64]) -> Complex64 {
    coefficients.iter().zip(stages).map(|(a, stage)| a * stage).sum()
}

/// The mean slope of a step of length h of the inner method, from y = 1.
fn inner_slope(method: &Projective, lambda: Complex64, h: f64) -> Complex64 {
    match method.inner_method() {
        InnerMethod::ForwardEuler => lambda,
        InnerMethod::Heun => lambda * (1.0 + 0.5 * h * lambda),
    }
}

/// The slope and the amplification of one step of the innermost `depth` levels.
fn damping_step(method: &Projective, depth: usize, lambda: Complex64) -> (Complex64, Complex64) {
    let mut slope = inner_slope(method, lambda, method.inner_step());
    let mut gain = 1.0 + slope * method.inner_step();
    for level in &method.levels()[..depth] {
        let (mut sum, mut power) = (Complex64::ONE, Complex64::ONE);
        for _ in 0..level.k() {
            power *= gain;
            sum += power;
        }
        slope *= (sum + level.m() * power) / level.ratio();
        gain = ((level.m() + 1.0) * gain - level.m()) * power;
    }
    (slope, gain)
}

fn projective(method: &Projective, lambda: Complex64, step: f64) -> Complex64 {
    let depth = method.levels().len();
    if step > method.damping_time() {
        let (slope, gain) = damping_step(method, depth, lambda);
        let damped = gain.powu(method.k() as u32);
        return run_stages(&method.tableau, damped * gain, damped * slope, |s| method.extrapolation(s, step));
    }
    let deficit = method.short_step_deficit(step).unwrap_or(0.0);
    let (mut gain, mut remaining) = (1.0 + deficit * lambda * lambda, step);
    for depth in (0..=depth).rev() {
        let whole_steps = (remaining / method.level_step(depth)).floor();
        gain *= damping_step(method, depth, lambda).1.powu(whole_steps as u32);
        remaining -= whole_steps * method.level_step(depth);
    }
    gain * (1.0 + inner_slope(method, lambda, remaining) * remaining)
}

fn imex(tableau: &ImexTableau, non_stiff: Complex64, stiff: Complex64) -> Complex64 {
    let mut stages = SmallVec::<[Complex64; 8]>::from_slice(&[Complex64::ONE]);
    for (index, implicit) in tableau.implicit.iter().enumerate() {
        let known = non_stiff * combine(tableau.explicit.row(index + 1), &stages)
            + stiff * combine(implicit, &stages[1..]);
        stages.push((1.0 + known) / (1.0 - stiff * implicit[index]));
    }
    stages[tableau.stages()]
}
