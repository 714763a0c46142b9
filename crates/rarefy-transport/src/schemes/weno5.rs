//! Fifth-order WENO (Jiang and Shu, "Efficient implementation of weighted ENO schemes", 1996).

use rarefy_grid::simd::{Pack, Simd};

use super::reconstruction::{FaceValue, Reconstruction, Smoothness, USUAL_STEP_SAFETY};
use super::upwind::Upwind;

#[derive(Clone, Copy)]
pub(crate) struct Weno5(Smoothness);

impl Reconstruction for Weno5 {
    const LINEAR_WEIGHTS: &[f64] = Upwind::<5>::LINEAR_WEIGHTS;
    const IS_LIMITED: bool = true;
    const SOUND_LIMIT: f64 = 1.0;
    const STEP_SAFETY: f64 = USUAL_STEP_SAFETY;

    #[inline(always)]
    fn new(smoothness: Smoothness) -> Self {
        Self(smoothness)
    }

    /// The factors 1/β² are put over a common denominator, which leaves one division.
    #[inline(always)]
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> FaceValue<S> {
        let parabolas = Parabolas::through(cells, self.0);
        let [first, middle, last] = parabolas.roughness;
        let [first, middle, last] = [first * first, middle * middle, last * last];
        parabolas.blend([middle * last, first * last, first * middle])
    }
}

/// The three parabolas through five cells.
pub(super) struct Parabolas<S: Simd> {
    /// The smoothness indicator of each, β + ε.
    pub(super) roughness: [Pack<S>; 3],
    centre: Pack<S>,
    /// Six times the rise of the middle parabola from the upwind cell to the face.
    rise: Pack<S>,
    /// Their second differences.
    bend: [Pack<S>; 3],
}

impl<S: Simd> Parabolas<S> {
    #[inline(always)]
    pub(super) fn through([a, b, c, d, e]: [Pack<S>; 5], smoothness: Smoothness) -> Self {
        let step = [b - a, c - b, d - c, e - d];
        let bend = [step[1] - step[0], step[2] - step[1], step[3] - step[2]];
        // Twice the slope of each parabola in the middle cell.
        let slope = [step[1].mul_add(2.0, bend[0]), step[1] + step[2], step[2].mul_add(2.0, -bend[2])];
        let floor = smoothness.regulariser(c);
        let mut roughness = [floor; 3];
        for k in 0..3 {
            roughness[k] = smoothness.add(smoothness.add(floor, 13.0 / 12.0, bend[k]), 0.25, slope[k]);
        }
        Self { roughness, centre: c, rise: step[2].mul_add(2.0, step[1]), bend }
    }

    /// The value at the face, with the linear weights (1, 6, 3) times these factors.
    #[inline(always)]
    pub(super) fn blend(&self, [first, middle, last]: [Pack<S>; 3]) -> FaceValue<S> {
        let bend = self.bend;
        let total = middle.mul_add(6.0, last.mul_add(3.0, first));
        // The outer parabolas, as differences from the middle one.
        let others = first.mul_add(bend[0] - bend[1], last * (1.5 * (bend[1] - bend[2])));
        FaceValue::Weighted { centre: self.centre, rise: self.rise * (1.0 / 6.0), others, total }
    }
}
