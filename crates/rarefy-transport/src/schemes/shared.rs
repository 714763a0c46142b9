//! WENO whose weights come from ρ, u and T, once for each face and wind, and serve all nodes.
//!
//! With Jiang and Shu's indicators Iₖ, and the ρ and T of the upwind cell,
//!
//! βₖ = ε + Iₖ(ρ)/ρ² + Σ Iₖ(u)/T + Iₖ(T)/T², and ωₖ ∝ dₖ/βₖ².

use std::array::from_fn;

use rarefy_grid::simd::{Pack, Simd};

use super::fields::Fields;
use super::reconstruction::{Reconstruction, Smoothness, USUAL_STEP_SAFETY, limited};
use super::upwind::Upwind;

/// No indicator is larger, so the products of the weights stay in range. A cell that is no gas has this one.
const ROUGHEST: f64 = 1e60;

/// The face is the sum of these multiples of the five cells, within the bound.
#[derive(Clone, Copy)]
pub(crate) struct Shared<const ORDER: usize>([f64; 5]);

impl<const ORDER: usize> Reconstruction for Shared<ORDER> {
    const LINEAR_WEIGHTS: &[f64] = Upwind::<ORDER>::LINEAR_WEIGHTS;
    const IS_LIMITED: bool = true;
    const IS_SHARED: bool = true;
    /// At third order the stencils are those of `weno3`, and so are the limits.
    const SOUND_LIMIT: f64 = if ORDER == 3 { 0.8 } else { 1.0 };
    const STEP_SAFETY: f64 = if ORDER == 3 { 0.5 } else { USUAL_STEP_SAFETY };

    #[inline(always)]
    fn new(_: Smoothness) -> Self {
        Self([0.0, 0.0, 1.0, 0.0, 0.0])
    }

    #[inline(always)]
    fn weighed(self, gas: [&Fields; 5]) -> Self {
        let step =
            |k: usize, field: usize| (gas[k + 1].values[field] - gas[k].values[field]) * gas[2].scales[field];
        let mut roughness = [Smoothness::RELATIVE; 3];
        for field in 0..5 {
            let (behind, ahead) = (step(1, field), step(2, field));
            let indicators = if ORDER == 3 {
                [behind * behind, ahead * ahead, 0.0]
            } else {
                let [before, after] = [step(0, field), step(3, field)];
                [
                    indicator(behind - before, 3.0 * behind - before),
                    indicator(ahead - behind, ahead + behind),
                    indicator(after - ahead, 3.0 * ahead - after),
                ]
            };
            roughness = from_fn(|k| roughness[k] + indicators[k]);
        }
        let [first, second, third] = roughness.map(|beta| beta.min(ROUGHEST).powi(2));
        if ORDER == 3 {
            // Half the weight of the line through the cell ahead, with d = (⅓, ⅔).
            let ahead = first / (2.0 * first + second);
            return Self([0.0, ahead - 0.5, 1.5 - 2.0 * ahead, ahead, 0.0]);
        }
        // A sixth of the weight of each parabola, with d = (0.1, 0.6, 0.3).
        let weights = [second * third, 6.0 * first * third, 3.0 * first * second];
        let sixth = 1.0 / (6.0 * (weights[0] + weights[1] + weights[2]));
        let [left, middle, right] = weights.map(|weight| weight * sixth);
        Self([
            2.0 * left,
            -7.0 * left - middle,
            1.0 + 5.0 * left - middle - 4.0 * right,
            2.0 * middle + 5.0 * right,
            -right,
        ])
    }

    #[inline(always)]
    fn face<S: Simd>(self, [a, b, c, d, e]: [Pack<S>; 5]) -> Pack<S> {
        let Self(weights) = self;
        let near = d.mul_add(weights[3], c.mul_add(weights[2], b * weights[1]));
        limited(c, if ORDER == 3 { near } else { e.mul_add(weights[4], a.mul_add(weights[0], near)) })
    }
}

/// That of a parabola with this second difference, and with twice this slope in the upwind cell.
#[inline(always)]
fn indicator(bend: f64, slope: f64) -> f64 {
    13.0 / 12.0 * bend * bend + 0.25 * slope * slope
}
