//! The linear schemes.

use rarefy_grid::simd::{Pack, Simd};

use super::reconstruction::{Reconstruction, Smoothness, USUAL_STEP_SAFETY};

/// The polynomial through `ORDER` cells.
#[derive(Clone, Copy)]
pub(crate) struct Upwind<const ORDER: usize>;

const WEIGHTS: [&[f64]; 3] = [
    &[1.0],
    &[-1.0 / 6.0, 5.0 / 6.0, 2.0 / 6.0],
    &[2.0 / 60.0, -13.0 / 60.0, 47.0 / 60.0, 27.0 / 60.0, -3.0 / 60.0],
];

impl<const ORDER: usize> Reconstruction for Upwind<ORDER> {
    const LINEAR_WEIGHTS: &[f64] = WEIGHTS[ORDER / 2];
    const IS_LIMITED: bool = false;
    const SOUND_LIMIT: f64 = 1.0;
    const STEP_SAFETY: f64 = USUAL_STEP_SAFETY;

    #[inline(always)]
    fn new(_: Smoothness) -> Self {
        Self
    }

    /// Sums differences from the upwind cell, so that a uniform state stays exactly uniform.
    #[inline(always)]
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S> {
        let mut face = cells[2];
        for (index, &weight) in Self::LINEAR_WEIGHTS.iter().enumerate() {
            if index != ORDER / 2 {
                face = (cells[index + 2 - ORDER / 2] - cells[2]).mul_add(weight, face);
            }
        }
        face
    }
}
