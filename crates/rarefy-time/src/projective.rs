//! The parameters of projective and telescopic integration.

use crate::error::{Error, require};
use crate::order::ROUND_OFF;
use crate::{Tableau, third_order};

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

/// The integrator of the innermost steps of a projective method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InnerMethod {
    /// Forward Euler, which removes the mode with λδt = −1 in one step.
    #[default]
    ForwardEuler,
    /// Heun's second-order method. It damps no real mode by more than half in a step, so it needs a larger K.
    Heun,
}

impl InnerMethod {
    /// Its name in a case file.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::ForwardEuler => "fe",
            Self::Heun => "rk2",
        }
    }

    /// The evaluations of the right-hand side in a step.
    pub fn stages(self) -> u64 {
        match self {
            Self::ForwardEuler => 1,
            Self::Heun => 2,
        }
    }

    /// Σbᵢcᵢ: a step advances with the slope at this share of its length.
    pub(crate) fn centroid(self) -> f64 {
        match self {
            Self::ForwardEuler => 0.0,
            Self::Heun => 0.5,
        }
    }
}

/// A projective Runge-Kutta method: each slope of a tableau is taken after K damping steps.
///
/// The damping steps are steps of the [`InnerMethod`] of size δt or, in a telescopic method, steps of the
/// outermost [`Level`]. See Melis, Rey and Samaey, "Projective integration for nonlinear BGK kinetic
/// equations".
#[derive(Clone, Debug, PartialEq)]
pub struct Projective {
    pub(crate) tableau: Tableau,
    inner_method: InnerMethod,
    inner_step: f64,
    k: usize,
    levels: Vec<Level>,
    corrected: bool,
    /// Those that take the correction to third order, if there are any.
    shifts: Option<Vec<[f64; 2]>>,
}

impl Projective {
    /// The method with K + 1 forward Euler steps of size `inner_step` in each stage.
    ///
    /// The weights b must lie in [0, 1], and the nodes c after the first in (0, 1], as in the paper.
    pub fn new(tableau: Tableau, inner_step: f64, k: usize) -> Result<Self, Error> {
        tableau.check_projective()?;
        Self::of_any(tableau, inner_step, k)
    }

    /// Like [`Self::new`], for any tableau whose nodes after the first are not 0, such as Dormand and Prince's.
    pub fn of_any(tableau: Tableau, inner_step: f64, k: usize) -> Result<Self, Error> {
        let has_nodes = tableau.stage_without_node().is_none();
        require(has_nodes, "a projective method divides by every node c after the first, so none may be 0")?;
        require(inner_step > 0.0 && inner_step.is_finite(), "the inner step must be positive and finite")?;
        Ok(Self {
            tableau,
            inner_method: InnerMethod::default(),
            inner_step,
            k,
            levels: Vec::new(),
            corrected: false,
            shifts: None,
        })
    }

    /// Takes the innermost steps with this method.
    #[must_use]
    pub fn with_inner_method(self, inner_method: InnerMethod) -> Self {
        Self { inner_method, ..self }
    }

    /// Puts these levels, innermost first, between the inner method and the outer one.
    #[must_use]
    pub fn telescopic(mut self, levels: Vec<Level>) -> Self {
        self.levels = levels;
        self
    }

    /// Whether to remove the O(δt) error, at no cost. It takes a tableau of at least second order.
    ///
    /// An error of order δt·Δt remains. On forward Euler steps alone, it is of order δt·Δt² + δt² for a tableau
    /// whose stages can meet the conditions of third order too, as those of RK4 and the 3/8 rule can.
    #[must_use]
    pub fn corrected(mut self, corrected: bool) -> Self {
        let (stages, tableau) = (self.tableau.stages(), &self.tableau);
        let centroid: f64 = (0..stages).map(|s| tableau.row(stages)[s] * tableau.node(s)).sum();
        // The correction moves the later stages, so they must have some weight.
        self.corrected = corrected && (centroid - 0.5).abs() < ROUND_OFF && self.later_weight() != 0.0;
        self.shifts = self.corrected.then(|| third_order::shifts(tableau, self.k)).flatten();
        self
    }

    /// The method of the innermost steps.
    pub fn inner_method(&self) -> InnerMethod {
        self.inner_method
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

    /// Whether the correction removes the error of order δt·Δt too.
    #[doc(hidden)]
    pub fn is_corrected_to_third_order(&self) -> bool {
        self.shifts.is_some() && self.damps_by_euler_steps()
    }

    fn damps_by_euler_steps(&self) -> bool {
        self.levels.is_empty() && self.inner_method == InnerMethod::ForwardEuler
    }

    /// Σbₛ over all stages but the first.
    fn later_weight(&self) -> f64 {
        1.0 - self.tableau.row(self.tableau.stages())[0]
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
        (self.corrected && self.damps_by_euler_steps() && whole_steps > 0.0).then_some(0.5 * squares)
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

    /// How much earlier still a stage must start to meet the two conditions of third order, up to δt³/Δt.
    fn third_order_correction(&self, stage: usize, step: f64) -> f64 {
        let Some(shifts) =
            self.shifts.as_ref().filter(|_| self.damps_by_euler_steps() && self.projects_far(step))
        else {
            return 0.0;
        };
        let shift = |[p, q]: [f64; 2]| self.inner_step * (p + q * self.inner_step / step);
        if shifts.iter().all(|&terms| shift(terms).abs() < step) { shift(shifts[stage - 1]) } else { 0.0 }
    }

    /// The factor of row `stage` of the tableau: (cₛΔt − (K + 1)δt)/cₛ in the uncorrected method.
    pub(crate) fn extrapolation(&self, stage: usize, step: f64) -> f64 {
        (self.stage_time(stage, step) - self.damping_time()) / self.tableau.node(stage)
    }

    /// How much earlier stages 2…S must start for the whole step, seen as one Butcher tableau, to meet
    /// Σbᵢcᵢ = ½. Without it the method adds a viscosity of order δt, as large as the physical one.
    fn correction(&self, step: f64) -> f64 {
        // A damping step of size h advances with the slope at a time `lag` after its start.
        let (mut h, mut lag) = (self.inner_step, self.inner_method.centroid() * self.inner_step);
        for level in &self.levels {
            let k = level.k as f64;
            lag += h * k * (0.5 * (k + 1.0) + level.m) / level.ratio();
            h *= level.ratio();
        }
        let (k, damping) = (self.k as f64, self.damping_time());
        let projected = step - damping;
        let excess = damping * (0.5 * k * h + lag) + projected * (k * h + lag) - 0.5 * damping * step;
        // The bound only acts when next to nothing is projected, where the formula divides by zero.
        let bound = damping * (0.5 / self.later_weight().abs()).max(1.0);
        (excess / (projected * self.later_weight())).max(-bound).min(bound)
    }
}
