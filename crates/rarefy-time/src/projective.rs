//! The parameters of projective and telescopic integration.

use crate::Tableau;
use crate::error::{Error, require};

/// A level of telescopic integration: K + 1 steps of the level below, then extrapolation over M more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    k: usize,
    m: f64,
}

impl Level {
    /// The most levels that a case may set.
    #[doc(hidden)]
    pub const MOST: usize = 16;

    /// The level with these K and M.
    pub fn new(k: usize, m: f64) -> Result<Self, Error> {
        require(m >= 0.0 && m.is_finite(), "M must be finite and not negative")?;
        Ok(Self { k, m })
    }

    /// The level with the largest M that is stable for every real amplification in [0, 1] below it,
    /// however many such levels are stacked (Gear and Kevrekidis, 2003).
    pub fn widest(k: usize) -> Self {
        // The level maps σ to ((M + 1)σ − M)σᴷ, which dips to −β. [−β, 1] must map into itself.
        let is_stable = |m: f64| {
            let map = |sigma: f64| ((m + 1.0) * sigma - m) * sigma.powi(k as i32);
            let dip = map(k as f64 * m / ((k as f64 + 1.0) * (m + 1.0)));
            dip >= -1.0 && (dip..=1.0).contains(&map(dip))
        };
        let (mut stable, mut unstable) = (0.0, 4.0 * (k as f64 + 1.0));
        for _ in 0..60 {
            let middle = 0.5 * (stable + unstable);
            if is_stable(middle) {
                stable = middle;
            } else {
                unstable = middle;
            }
        }
        Self { k, m: stable }
    }

    /// K.
    pub fn k(&self) -> usize {
        self.k
    }

    /// M.
    pub fn m(&self) -> f64 {
        self.m
    }

    /// K + 1 + M, the step of this level in steps of the level below.
    pub fn ratio(&self) -> f64 {
        self.k as f64 + 1.0 + self.m
    }
}

/// A projective Runge-Kutta method: each slope of a tableau is taken after K damping steps.
///
/// The damping steps are forward Euler steps of size δt or, in a telescopic method, steps of the
/// outermost [`Level`]. See Melis, Rey and Samaey, "Projective integration for nonlinear BGK kinetic
/// equations".
#[derive(Clone, Debug, PartialEq)]
pub struct Projective {
    pub(crate) tableau: Tableau,
    inner_step: f64,
    k: usize,
    levels: Vec<Level>,
    corrected: bool,
    /// Whether the tableau is that of classical RK4.
    is_classical: bool,
}

impl Projective {
    /// The method with K + 1 forward Euler steps of size `inner_step` in each stage.
    pub fn new(tableau: Tableau, inner_step: f64, k: usize) -> Result<Self, Error> {
        tableau.check_projective()?;
        require(inner_step > 0.0 && inner_step.is_finite(), "the inner step must be positive and finite")?;
        Ok(Self {
            is_classical: tableau == Tableau::rk4(),
            tableau,
            inner_step,
            k,
            levels: Vec::new(),
            corrected: false,
        })
    }

    /// Puts these levels, innermost first, between forward Euler and the outer method.
    #[must_use]
    pub fn telescopic(mut self, levels: Vec<Level>) -> Self {
        self.levels = levels;
        self
    }

    /// Whether to remove the O(δt) error, at no cost. It takes a tableau of at least second order.
    ///
    /// An error of order δt·Δt remains, or of order δt·Δt² + δt² with [`Tableau::rk4`] and no telescopic levels.
    #[must_use]
    pub fn corrected(mut self, corrected: bool) -> Self {
        let (stages, tableau) = (self.tableau.stages(), &self.tableau);
        let centroid: f64 = (0..stages).map(|s| tableau.row(stages)[s] * tableau.node(s)).sum();
        self.corrected = corrected && (centroid - 0.5).abs() < 1e-12;
        self
    }

    /// δt.
    pub fn inner_step(&self) -> f64 {
        self.inner_step
    }

    /// K of the outer method.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The telescopic levels, innermost first.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// Whether the O(δt) error is removed.
    pub fn is_corrected(&self) -> bool {
        self.corrected
    }

    /// The time that the K + 1 damping steps of a stage cover. A shorter step is made of damping steps alone.
    pub fn damping_time(&self) -> f64 {
        (self.k as f64 + 1.0) * self.level_step(self.levels.len())
    }

    /// The step of the integrator made of the innermost `depth` levels.
    pub(crate) fn level_step(&self, depth: usize) -> f64 {
        self.levels[..depth].iter().fold(self.inner_step, |step, level| step * level.ratio())
    }

    /// The multiple of y″ that forward Euler steps lose over a `step` too short to project, if that is to be
    /// made up for: half the sum of their squares.
    pub(crate) fn short_step_deficit(&self, step: f64) -> Option<f64> {
        let whole_steps = (step / self.inner_step).floor();
        let squares = whole_steps * self.inner_step.powi(2) + (step - whole_steps * self.inner_step).powi(2);
        (self.corrected && self.levels.is_empty() && whole_steps > 0.0).then_some(0.5 * squares)
    }

    /// The time at which a stage starts, from the start of the step. Stage S is the end of the step.
    pub(crate) fn stage_time(&self, stage: usize, step: f64) -> f64 {
        let is_inner = self.corrected && (1..self.tableau.stages()).contains(&stage);
        let advance =
            if is_inner { self.correction(step) + self.third_order_correction(stage, step) } else { 0.0 };
        self.tableau.node(stage) * step - advance
    }

    /// Whether a step has room for the shifts of third order, which are several δt.
    pub(crate) fn projects_far(&self, step: f64) -> bool {
        step > 4.0 * self.damping_time()
    }

    /// How much earlier still a stage of PRK4 must start to meet the two conditions of third order, up to δt³/Δt.
    fn third_order_correction(&self, stage: usize, step: f64) -> f64 {
        if !(self.is_classical && self.levels.is_empty() && self.projects_far(step)) {
            return 0.0;
        }
        let k = self.k as f64;
        let ratio = self.inner_step / step;
        // The errors per unit time in F′F′F and in F″(F, F) that the shifts cancel, over δt·Δt.
        let linear = (7.0 * k - 2.0) / 30.0 - (85.0 * k * k + 34.0 * k + 9.0) / 60.0 * ratio;
        let quadratic = (k + 4.0) / 30.0 + (15.0 * k * k + 6.0 * k + 11.0) / 20.0 * ratio;
        // The weights b sum these to zero, so the second order stays exact.
        let shifts = [-6.0 * (linear + quadratic), 6.0 * linear, 12.0 * quadratic];
        self.inner_step * shifts[stage - 1]
    }

    /// The factor of row `stage` of the tableau: (cₛΔt − (K + 1)δt)/cₛ in the uncorrected method.
    pub(crate) fn extrapolation(&self, stage: usize, step: f64) -> f64 {
        (self.stage_time(stage, step) - self.damping_time()) / self.tableau.node(stage)
    }

    /// How much earlier stages 2…S must start for the whole step, seen as one Butcher tableau, to meet
    /// Σbᵢcᵢ = ½. Without it the method adds a viscosity of order δt, as large as the physical one.
    fn correction(&self, step: f64) -> f64 {
        // A damping step of size h advances with the slope at a time `lag` after its start.
        let (mut h, mut lag) = (self.inner_step, 0.0);
        for level in &self.levels {
            let k = level.k as f64;
            lag += h * k * (0.5 * (k + 1.0) + level.m) / level.ratio();
            h *= level.ratio();
        }
        let (k, damping) = (self.k as f64, self.damping_time());
        let projected = step - damping;
        let excess = damping * (0.5 * k * h + lag) + projected * (k * h + lag) - 0.5 * damping * step;
        let first_weight = self.tableau.row(self.tableau.stages())[0];
        // The bound only acts when next to nothing is projected, where the formula divides by zero.
        (excess / (projected * (1.0 - first_weight))).max(-damping).min(damping)
    }
}
