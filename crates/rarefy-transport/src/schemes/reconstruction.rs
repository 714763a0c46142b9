//! What a scheme supplies, and the pieces that the WENO schemes share.

use rarefy_grid::simd::{Pack, Simd};

use super::fields::Fields;

/// The value at a face, from five cells ordered along the flow. The face follows the middle one.
pub(crate) trait Reconstruction: Copy {
    /// The weights of the cells centred on the upwind one, in smooth flow. Their number is the order.
    const LINEAR_WEIGHTS: &[f64];
    /// How many cells on each side of a face it reads.
    const REACH: usize = Self::LINEAR_WEIGHTS.len() / 2 + 1;
    /// Whether it ends in [`limited`], which makes the scheme nonlinear.
    const IS_LIMITED: bool;
    /// Whether it has to be [weighed](Self::weighed) for each face.
    const IS_SHARED: bool = false;
    /// Whether the faces of two axes gain from sharing a loop. They do not if one alone fills the registers.
    const IS_LIGHT: bool = true;
    /// The share of the limit that sound sets to its linear weights, up to which it is stable at any amplitude.
    const SOUND_LIMIT: f64;
    /// The share of that linear limit which a plan takes.
    const STEP_SAFETY: f64;

    fn new(smoothness: Smoothness) -> Self;

    /// The reconstruction for one face and one wind, given the gas of the five cells.
    #[inline(always)]
    fn weighed(self, _: [&Fields; 5]) -> Self {
        self
    }

    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S>;
}

/// Work that is compiled once for each scheme.
pub(crate) trait WithReconstruction {
    fn with<R: Reconstruction>(self, reconstruction: R);
}

/// The margin on the linear stability limit, for nonlinearity and for waves that speed up between plans.
pub(super) const USUAL_STEP_SAFETY: f64 = 0.8;

/// Measures smoothness without reference to the units of f.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothness {
    /// 1/ρ² for a typical density. It only keeps the products of indicators within floating-point range.
    pub(crate) scale: f64,
}

impl Smoothness {
    /// Variations below a thousandth of the local value count as smooth, at every node and density.
    pub(super) const RELATIVE: f64 = 1e-6;
    /// Masses below 1e-20 of the typical density count as smooth, which keeps 0/0 out of the weights.
    pub(super) const FLOOR: f64 = 1e-40;

    /// The ε that is added to each indicator, times `factor`.
    #[inline(always)]
    pub(super) fn regulariser<S: Simd>(self, centre: Pack<S>, factor: f64) -> Pack<S> {
        (centre * (factor * Self::RELATIVE * self.scale)).mul_add(centre, factor * Self::FLOOR)
    }

    /// `sum + factor·difference²`.
    #[inline(always)]
    pub(super) fn add<S: Simd>(self, sum: Pack<S>, factor: f64, difference: Pack<S>) -> Pack<S> {
        (difference * (factor * self.scale)).mul_add(difference, sum)
    }
}

/// The `face` held between 0 and twice `centre`: no cell sends out negative gas, or much more
/// than it has. Resolved flow never reaches the bounds.
#[inline(always)]
pub(crate) fn limited<S: Simd>(centre: Pack<S>, face: Pack<S>) -> Pack<S> {
    let twice = centre + centre;
    face.min(twice.max(0.0)).max(twice.min(0.0))
}
