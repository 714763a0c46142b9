//! Fifth-order WENO (Jiang and Shu, "Efficient implementation of weighted ENO schemes", 1996).

use rarefy_grid::simd::{Pack, Simd};

use super::reconstruction::{Reconstruction, Smoothness, USUAL_STEP_SAFETY, limited};
use super::upwind::Upwind;

#[derive(Clone, Copy)]
pub(crate) struct Weno5(Smoothness);

impl Reconstruction for Weno5 {
    const LINEAR_WEIGHTS: &[f64] = Upwind::<5>::LINEAR_WEIGHTS;
    const IS_LIMITED: bool = true;
    const IS_LIGHT: bool = false;
    const SOUND_LIMIT: f64 = 1.0;
    const STEP_SAFETY: f64 = USUAL_STEP_SAFETY;

    #[inline(always)]
    fn new(smoothness: Smoothness) -> Self {
        Self(smoothness)
    }

    /// The factors 1/β² are put over a common denominator, which leaves one division.
    #[inline(always)]
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S> {
        let parabolas = Parabolas::through(cells, self.0);
        let [first, middle, last] = parabolas.roughness;
        let [first, middle, last] = [first * first, middle * middle, last * last];
        parabolas.blend([middle * last, first * last, first * middle])
    }
}

/// The three parabolas through five cells.
pub(super) struct Parabolas<S: Simd> {
    /// The smoothness indicator of each, ¾(β + ε).
    pub(super) roughness: [Pack<S>; 3],
    centre: Pack<S>,
    /// The value of the middle one at the face.
    middle: Pack<S>,
    /// How far the first lies below that, times 3, and the same for the last, times 9.
    gaps: [Pack<S>; 2],
}

impl<S: Simd> Parabolas<S> {
    /// With its square completed, ¾β is (sⱼ − k·sᵢ)² + 39/64·sᵢ², for the steps s from cell to cell.
    #[inline(always)]
    pub(super) fn through([a, b, c, d, e]: [Pack<S>; 5], smoothness: Smoothness) -> Self {
        let [before, behind, ahead, after] = [b - a, c - b, d - c, e - d];
        let rests = [
            behind.mul_add(-11.0 / 8.0, before),
            behind.mul_add(-5.0 / 8.0, ahead),
            ahead.mul_add(-11.0 / 8.0, after),
        ];
        let floor = smoothness.regulariser(c, 0.75);
        let of_behind = smoothness.add(floor, 39.0 / 64.0, behind);
        let of_ahead = smoothness.add(floor, 39.0 / 64.0, ahead);
        Self {
            roughness: [
                smoothness.add(of_behind, 1.0, rests[0]),
                smoothness.add(of_behind, 1.0, rests[1]),
                smoothness.add(of_ahead, 1.0, rests[2]),
            ],
            centre: c,
            middle: ahead.mul_add(1.0 / 3.0, behind.mul_add(1.0 / 6.0, c)),
            gaps: [rests[0] + rests[1], (behind + after).mul_add(1.5, ahead * -3.0)],
        }
    }

    /// The value at the face, with the linear weights (1, 6, 3) times these factors.
    #[inline(always)]
    pub(super) fn blend(&self, [first, middle, last]: [Pack<S>; 3]) -> Pack<S> {
        let total = middle.mul_add(6.0, last.mul_add(3.0, first));
        let gap = first.mul_add(self.gaps[0], last * self.gaps[1]) / total;
        limited(self.centre, gap.mul_add(-1.0 / 3.0, self.middle))
    }
}
