//! One axis' factor of a Maxwellian.

use rarefy_grid::VelocityAxis;
use rarefy_grid::simd::{Lanes, Pack, Simd};

/// Each factor stops falling at e⁻⁸⁰. No moment sees that, and tails never turn subnormal, which is slow.
pub(crate) const LOWEST_EXPONENT: f64 = -80.0;
const LOWEST: f64 = 1.804_851_387_845_415e-35;
/// The recurrence starts from four exponentials, so it pays only on axes of more packs than this.
const MOST_DIRECT_PACKS: usize = 6;

/// exp(`slope`·c + `curvature`·c²), with c = v − `centre` and `curvature` = −1/2θ.
#[derive(Clone, Copy)]
pub(crate) struct Gaussian {
    pub(crate) centre: f64,
    pub(crate) slope: f64,
    pub(crate) theta: f64,
    pub(crate) curvature: f64,
}

impl Gaussian {
    /// Writes its values times the weights of the axis, and returns the lanes of their sums against 1, c … c⁴.
    #[inline(always)]
    pub(crate) fn write<S: Simd>(self, simd: S, axis: &VelocityAxis, factor: &mut [f64]) -> [Pack<S>; 5] {
        let count = axis.padded().0.len() / S::F64_LANES;
        let (nodes, weights) = (simd.read(axis.padded().0, count), simd.read(axis.padded().1, count));
        let (mut factor, mut sums) = (simd.write(factor, count), [simd.splat(0.0); 5]);
        let mut emit = inlined(
            #[inline(always)]
            |(i, value): (usize, Pack<S>)| {
                let (c, term) = (nodes.at(i) - self.centre, value * weights.at(i));
                let (square, [zeroth, first, second, third, fourth]) = (c * c, sums);
                let spread = term * square;
                factor.set(i, term);
                sums = [
                    zeroth + term,
                    term.mul_add(c, first),
                    second + spread,
                    spread.mul_add(c, third),
                    spread.mul_add(square, fourth),
                ];
            },
        );
        if !axis.is_uniform() || count <= MOST_DIRECT_PACKS {
            for i in 0..count {
                emit((i, bounded_exp(self.exponent(nodes.at(i) - self.centre), -LOWEST_EXPONENT)));
            }
            return sums;
        }

        // On equal spacing the ratio of one pack to the next is itself a geometric sequence. Going outwards
        // from the peak keeps the rounding error small where the mass is.
        let stride = axis.spacing() * S::F64_LANES as f64;
        let peak = (self.centre + self.slope * self.theta - axis.nodes()[0]) / stride;
        let start = (peak as usize).min(count - 1);
        let c = simd
            .read(&LANE_NUMBERS, 1)
            .at(0)
            .mul_add(axis.spacing(), axis.nodes()[0] + start as f64 * stride - self.centre);
        let c = weights.at(start).if_positive(nodes.at(start) - self.centre, c);
        let (rise, bend) =
            (c.mul_add(2.0 * self.curvature, self.slope) * stride, self.curvature * stride * stride);
        let (middle, shrink) =
            (bounded_exp(self.exponent(c), 300.0), bounded_exp(simd.splat(2.0 * bend), 430.0));
        let (up, down) = (bounded_exp(rise + bend, 300.0), bounded_exp(-rise + bend, 300.0));
        emit((start, middle.max(LOWEST)));
        let (mut value, mut ratio) = (middle, up);
        for i in start + 1..count {
            (value, ratio) = ((value * ratio).max(LOWEST), (ratio * shrink).max(1e-100));
            emit((i, value));
        }
        (value, ratio) = (middle, down);
        for i in (0..start).rev() {
            (value, ratio) = ((value * ratio).max(LOWEST), (ratio * shrink).max(1e-100));
            emit((i, value));
        }
        sums
    }

    #[inline(always)]
    fn exponent<S: Simd>(self, c: Pack<S>) -> Pack<S> {
        c.mul_add(self.curvature, self.slope) * c
    }
}

const LANE_NUMBERS: [f64; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// An attribute may stand on a closure only where that is an argument.
#[inline(always)]
fn inlined<A, F: FnMut(A)>(closure: F) -> F {
    closure
}

#[inline(always)]
fn bounded_exp<S: Simd>(exponent: Pack<S>, bound: f64) -> Pack<S> {
    exponent.max(-bound).min(bound).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recurrence_matches_the_exponential_for_any_peak_and_width() {
        let axis = VelocityAxis::midpoint(-8.0, 8.0, 77);
        for (centre, slope, theta) in
            [(0.3, 0.0, 1.0), (7.9, 0.1, 0.007), (-7.95, -2.0, 0.3), (1.0, 0.5, 200.0)]
        {
            let gaussian = Gaussian { centre, slope, theta, curvature: -0.5 / theta };
            let [mut narrow, mut wide] = [[0.0; 80]; 2];
            gaussian.write(pulp::Scalar, &axis, &mut narrow);
            gaussian.write(pulp::Scalar512b, &axis, &mut wide);
            for (j, v) in axis.nodes().iter().enumerate() {
                let exponent = (v - centre) * (slope - 0.5 * (v - centre) / theta);
                let exact = axis.padded().1[j] * exponent.max(LOWEST_EXPONENT).exp();
                assert!(
                    (narrow[j] / exact - 1.0).abs() + (wide[j] / exact - 1.0).abs() < 3e-12,
                    "{centre} {j}"
                );
            }
        }
    }
}
