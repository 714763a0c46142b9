//! Third-order WENO (Jiang and Shu, "Efficient implementation of weighted ENO schemes", 1996).

use rarefy_grid::simd::{Pack, Simd};

use super::reconstruction::{Reconstruction, Smoothness, limited};
use super::upwind::Upwind;

/// Its indicators are only squared, so they stay in range without scaling.
#[derive(Clone, Copy)]
pub(crate) struct Weno3 {
    floor: f64,
}

impl Reconstruction for Weno3 {
    const LINEAR_WEIGHTS: &[f64] = Upwind::<3>::LINEAR_WEIGHTS;
    const IS_LIMITED: bool = true;
    /// Near an extremum it leans on its one-sided stencil, whose symbol reaches 4 and not 1.5.
    const SOUND_LIMIT: f64 = 0.8;
    /// From about 0.6 of the linear limit, smooth waves grow ripples.
    const STEP_SAFETY: f64 = 0.5;

    #[inline(always)]
    fn new(smoothness: Smoothness) -> Self {
        Self { floor: Smoothness::FLOOR / smoothness.scale }
    }

    /// The weights (⅓, ⅔)/β² are put over a common denominator, which leaves one division.
    #[inline(always)]
    fn face<S: Simd>(self, [_, b, c, d, _]: [Pack<S>; 5]) -> Pack<S> {
        let (behind, ahead) = (c - b, d - c);
        let floor = (c * Smoothness::RELATIVE).mul_add(c, self.floor);
        let rough_behind = behind.mul_add(behind, floor);
        let rough_ahead = ahead.mul_add(ahead, floor);
        let weight_ahead = rough_behind * rough_behind;
        let half_share = weight_ahead / rough_ahead.mul_add(rough_ahead, weight_ahead + weight_ahead);
        limited(c, half_share.mul_add(ahead - behind, behind.mul_add(0.5, c)))
    }
}
