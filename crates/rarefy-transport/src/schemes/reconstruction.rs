//! What a scheme supplies, and the pieces that the WENO schemes share.

use rarefy_grid::simd::{Pack, Simd};

/// The value at a face, from five cells ordered along the flow. The face follows the middle one.
pub(crate) trait Reconstruction: Copy {
    /// The weights of the cells centred on the upwind one, in smooth flow. Their number is the order.
    const LINEAR_WEIGHTS: &[f64];
    /// Whether it ends in [`limited`], which makes the scheme nonlinear.
    const IS_LIMITED: bool;
    /// The share of the limit that sound sets to its linear weights, up to which it is stable at any amplitude.
    const SOUND_LIMIT: f64;
    /// The share of that linear limit which a plan takes.
    const STEP_SAFETY: f64;

    fn new(smoothness: Smoothness) -> Self;

    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> FaceValue<S>;
}

/// The value at a face, or what is left to do for it.
#[derive(Clone, Copy)]
pub(crate) enum FaceValue<S: Simd> {
    Ready(Pack<S>),
    /// `centre + rise + others/(3·total)`, [`limited`]. The flux loop divides while it begins the next value, so that
    /// the processor does not wait at the end of a long chain of operations.
    Weighted {
        centre: Pack<S>,
        rise: Pack<S>,
        others: Pack<S>,
        total: Pack<S>,
    },
}

impl<S: Simd> FaceValue<S> {
    #[inline(always)]
    pub(crate) fn get(self) -> Pack<S> {
        match self {
            Self::Ready(value) => value,
            Self::Weighted { centre, rise, others, total } => {
                limited(centre, (others / total).mul_add(1.0 / 3.0, rise))
            }
        }
    }
}

/// Work that is compiled once for each scheme.
pub(crate) trait WithReconstruction {
    fn with(self, reconstruction: impl Reconstruction);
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

    /// The ε that is added to each indicator.
    #[inline(always)]
    pub(super) fn regulariser<S: Simd>(self, centre: Pack<S>) -> Pack<S> {
        (centre * (Self::RELATIVE * self.scale)).mul_add(centre, Self::FLOOR)
    }

    /// `sum + factor·difference²`.
    #[inline(always)]
    pub(super) fn add<S: Simd>(self, sum: Pack<S>, factor: f64, difference: Pack<S>) -> Pack<S> {
        (difference * (factor * self.scale)).mul_add(difference, sum)
    }
}

/// `centre + change`, held between 0 and twice `centre`: no cell sends out negative gas, or much more
/// than it has. Resolved flow never reaches the bounds.
#[inline(always)]
pub(crate) fn limited<S: Simd>(centre: Pack<S>, change: Pack<S>) -> Pack<S> {
    let bound = centre.abs();
    centre + change.min(bound).max(-bound)
}
