//! The value at a face, from five cells ordered along the flow. The face follows the middle one.

use rarefy_grid::simd::{Pack, Simd};

use crate::Scheme;

pub(crate) trait Reconstruction: Copy {
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S>;
}

/// The linear scheme of this order.
#[derive(Clone, Copy)]
pub(crate) struct Upwind<const ORDER: usize>;

impl<const ORDER: usize> Reconstruction for Upwind<ORDER> {
    /// Sums differences from the upwind cell, so that a uniform state stays exactly uniform.
    #[inline(always)]
    fn face<S: Simd>(self, cells: [Pack<S>; 5]) -> Pack<S> {
        let weights =
            const { [Scheme::Upwind1, Scheme::Upwind3, Scheme::Upwind5][ORDER / 2].linear_weights() };
        let mut face = cells[2];
        for (index, &weight) in weights.iter().enumerate() {
            if index != ORDER / 2 {
                face = (cells[index + 2 - ORDER / 2] - cells[2]).mul_add(weight, face);
            }
        }
        face
    }
}

/// Measures smoothness without reference to the units of f.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoothness {
    /// 1/ρ² for a typical density. It only keeps the products of indicators within floating-point range.
    pub(crate) scale: f64,
}

impl Smoothness {
    /// Variations below a thousandth of the local value count as smooth, at every node and density.
    const RELATIVE: f64 = 1e-6;
    /// Masses below 1e-20 of the typical density count as smooth, which keeps 0/0 out of the weights.
    pub(crate) const FLOOR: f64 = 1e-40;

    #[inline(always)]
    fn regulariser<S: Simd>(self, centre: Pack<S>) -> Pack<S> {
        (centre * (Self::RELATIVE * self.scale)).mul_add(centre, Self::FLOOR)
    }

    /// `sum + factor·difference²`.
    #[inline(always)]
    fn add<S: Simd>(self, sum: Pack<S>, factor: f64, difference: Pack<S>) -> Pack<S> {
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

/// Its indicators are only squared, so they stay in range without scaling.
#[derive(Clone, Copy)]
pub(crate) struct Weno3 {
    pub(crate) floor: f64,
}

impl Reconstruction for Weno3 {
    /// The weights (⅓, ⅔)/β² are put over a common denominator, which leaves one division.
    #[inline(always)]
    fn face<S: Simd>(self, [_, b, c, d, _]: [Pack<S>; 5]) -> Pack<S> {
        let (behind, ahead, floor) = (c - b, d - c, (c * Smoothness::RELATIVE).mul_add(c, self.floor));
        let (rough_behind, rough_ahead) = (behind.mul_add(behind, floor), ahead.mul_add(ahead, floor));
        let (weight_behind, half_weight_ahead) = (rough_ahead * rough_ahead, rough_behind * rough_behind);
        let half_share_ahead = half_weight_ahead / half_weight_ahead.mul_add(2.0, weight_behind);
        limited(c, half_share_ahead.mul_add(ahead - behind, behind * 0.5))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Weno5(pub(crate) Smoothness);

impl Reconstruction for Weno5 {
    /// The weights (1, 6, 3)/β² are put over a common denominator, which leaves one division.
    #[inline(always)]
    fn face<S: Simd>(self, [a, b, c, d, e]: [Pack<S>; 5]) -> Pack<S> {
        let step = [b - a, c - b, d - c, e - d];
        let bend = [step[1] - step[0], step[2] - step[1], step[3] - step[2]];
        // Twice the slope of each parabola in the middle cell.
        let slope = [step[1].mul_add(2.0, bend[0]), step[1] + step[2], step[2].mul_add(2.0, -bend[2])];
        let floor = self.0.regulariser(c);
        let mut rough = [floor; 3];
        for k in 0..3 {
            rough[k] = self.0.add(self.0.add(floor, 13.0 / 12.0, bend[k]), 0.25, slope[k]);
            rough[k] = rough[k] * rough[k];
        }
        let (first, last) = (rough[1] * rough[2], rough[0] * rough[1]);
        let total = (rough[0] * rough[2]).mul_add(6.0, last.mul_add(3.0, first));
        // The middle parabola, and the other two as differences from it.
        let middle = step[2].mul_add(2.0, step[1]);
        let others = (first * 2.0).mul_add(bend[0] - bend[1], last * 3.0 * (bend[1] - bend[2]));
        limited(c, (middle + others / total) * (1.0 / 6.0))
    }
}
