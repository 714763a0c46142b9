//! WENO-Z (Borges, Carmona, Costa and Don, "An improved weighted essentially non-oscillatory scheme for
//! hyperbolic conservation laws", 2008).

use rarefy_grid::simd::{Pack, Simd};

use super::reconstruction::{Reconstruction, Smoothness, USUAL_STEP_SAFETY};
use super::upwind::Upwind;
use super::weno5::Parabolas;

#[derive(Clone, Copy)]
pub(crate) struct Weno5Z(Smoothness);

impl Reconstruction for Weno5Z {
    const LINEAR_WEIGHTS: &[f64] = Upwind::<5>::LINEAR_WEIGHTS;
    const IS_LIMITED: bool = true;
    const IS_LIGHT: bool = false;
    const SOUND_LIMIT: f64 = 1.0;
    const STEP_SAFETY: f64 = USUAL_STEP_SAFETY;

    #[inline(always)]
    fn new(smoothness: Smoothness) -> Self {
        Self(smoothness)
    }

    /// The factors 1 + τ/β, with τ = |β₀ − β₂|, are put over a common denominator.
    #[inline(always)]
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S> {
        let parabolas = Parabolas::through(cells, self.0);
        let [first, middle, last] = parabolas.roughness;
        let tau = (first - last).abs();

        parabolas.blend([
            (first + tau) * middle * last,
            first * (middle + tau) * last,
            first * middle * (last + tau),
        ])
    }
}
