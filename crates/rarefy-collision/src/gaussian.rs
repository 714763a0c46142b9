//! One axis' factor of a Maxwellian, with one cell in each lane.

use std::ops::Range;

use rarefy_grid::VelocityAxis;
use rarefy_grid::simd::{Lanes, Pack, Simd};

/// Each factor stops falling at e⁻⁸⁰. No moment sees that, and tails never turn subnormal, which is slow.
pub(crate) const LOWEST_EXPONENT: f64 = -80.0;
pub(crate) const LOWEST: f64 = 1.804_851_387_845_415e-35;
/// The recurrence starts afresh for each span of this many nodes, which bounds its round-off and its range.
const SPAN: usize = 16;
/// With θ ≥ 0.15Δv², a span whose middle has a smaller exponent lies wholly below [`LOWEST`].
const LOWEST_START: f64 = -600.0;
/// In any other span, the ratio of neighbours at the middle has a smaller exponent than this.
const STEEPEST: f64 = 100.0;
/// The recurrence stops falling here, short of subnormal numbers.
const TINY: f64 = 1e-290;

/// exp(`slope`·c + `curvature`·c²), with c = v − `centre` and `curvature` = −1/2θ.
#[derive(Clone, Copy)]
pub(crate) struct Gaussian<S: Simd> {
    pub(crate) centre: Pack<S>,
    pub(crate) slope: Pack<S>,
    pub(crate) curvature: Pack<S>,
}

/// The sums of a factor against 1, c … c⁴.
pub(crate) struct PowerSums<S: Simd>(pub(crate) [Pack<S>; 5]);

impl<S: Simd> PowerSums<S> {
    #[inline(always)]
    fn add(&mut self, c: Pack<S>, term: Pack<S>) {
        let [zeroth, first, second, third, fourth] = self.0;
        let square = c * c;
        let spread = term * square;
        self.0 = [
            zeroth + term,
            term.mul_add(c, first),
            second + spread,
            spread.mul_add(c, third),
            spread.mul_add(square, fourth),
        ];
    }
}

impl<S: Simd> Gaussian<S> {
    /// Writes its values times the weights of the axis, by one exponential for each node.
    #[inline(always)]
    pub(crate) fn write(self, simd: S, axis: &VelocityAxis, factor: &mut [Pack<S>]) -> PowerSums<S> {
        for ((term, &node), &weight) in factor.iter_mut().zip(axis.nodes()).zip(axis.weights()) {
            *term = bounded_exp(self.exponent(node - self.centre), -LOWEST_EXPONENT) * weight;
        }
        let mut sums = PowerSums([simd.splat(0.0); 5]);
        for (&term, &node) in factor.iter().zip(axis.nodes()) {
            sums.add(node - self.centre, term);
        }
        sums
    }

    /// The same for θ ≥ 0.15Δv² on equal spacing, where the ratio of neighbours is a geometric sequence.
    #[inline(always)]
    pub(crate) fn write_by_recurrence(
        self,
        simd: S,
        axis: &VelocityAxis,
        factor: &mut [Pack<S>],
    ) -> PowerSums<S> {
        let nodes = &axis.nodes()[..factor.len()];
        let spacing = axis.spacing();
        let weight = axis.weights()[0];
        let zero = simd.splat(0.0);
        let bend = self.curvature * (spacing * spacing);
        let shrink = bounded_exp(2.0 * bend, STEEPEST);

        // The first two entries of each span serve as scratch for its middle value, and that one's ratio to the next.
        for span in spans(nodes.len()) {
            let c = nodes[middle(&span)] - self.centre;
            let exponent = self.exponent(c);
            let rise = c.mul_add(2.0 * self.curvature, self.slope).mul_add(spacing, bend);
            let start = exponent.max(LOWEST_START).min(-LOWEST_EXPONENT).exp();
            factor[span.start] = (exponent - LOWEST_START).if_positive(start, zero);
            factor[span.start + 1] = bounded_exp(rise, STEEPEST);
        }
        let mut sums = PowerSums([zero; 5]);
        for span in spans(nodes.len()) {
            let start = factor[span.start];
            let up = factor[span.start + 1];
            let down = start.if_positive(shrink / up, zero);
            let mut value = start;
            let mut ratio = start.if_positive(up, zero);
            for j in middle(&span)..span.end {
                factor[j] = value.mul_add(weight, weight * LOWEST);
                sums.add(nodes[j] - self.centre, factor[j]);
                value = value.mul_add(ratio, TINY);
                ratio = ratio * shrink;
            }
            value = start;
            ratio = down;
            for j in (span.start..middle(&span)).rev() {
                value = value.mul_add(ratio, TINY);
                ratio = ratio * shrink;
                factor[j] = value.mul_add(weight, weight * LOWEST);
                sums.add(nodes[j] - self.centre, factor[j]);
            }
        }
        sums
    }

    #[inline(always)]
    fn exponent(self, c: Pack<S>) -> Pack<S> {
        c.mul_add(self.curvature, self.slope) * c
    }
}

/// Cuts two or more nodes into spans of 2 to [`SPAN`] + 1.
#[inline(always)]
fn spans(nodes: usize) -> impl Iterator<Item = Range<usize>> {
    let end = move |start: usize| if start + SPAN + 1 < nodes { start + SPAN } else { nodes };
    (0..(nodes - 1).div_ceil(SPAN)).map(move |span| span * SPAN..end(span * SPAN))
}

#[inline(always)]
fn middle(span: &Range<usize>) -> usize {
    span.start.midpoint(span.end)
}

#[inline(always)]
pub(crate) fn bounded_exp<S: Simd>(exponent: Pack<S>, bound: f64) -> Pack<S> {
    exponent.max(-bound).min(bound).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recurrence_matches_the_exponential_for_any_peak_and_width() {
        let simd = pulp::Scalar;
        for count in [2, 3, 16, 17, 18, 33, 77, 400] {
            let axis = VelocityAxis::midpoint(-8.0, 8.0, count);
            let coldest = 0.15 * axis.spacing().powi(2);
            let shapes = [(0.0, coldest), (0.1, coldest), (-2.0, 0.3), (0.5, 200.0)];
            for (step, (slope, theta)) in (0..=160).flat_map(|step| shapes.map(|shape| (step, shape))) {
                let centre = 0.1 * f64::from(step) - 8.0;
                let theta = theta.max(coldest);
                let gaussian = Gaussian {
                    centre: simd.splat(centre),
                    slope: simd.splat(slope),
                    curvature: simd.splat(-0.5 / theta),
                };
                let mut factor = vec![simd.splat(0.0); count];
                gaussian.write_by_recurrence(simd, &axis, &mut factor);
                for (j, v) in axis.nodes().iter().enumerate() {
                    let exponent = (v - centre) * (slope - 0.5 * (v - centre) / theta);
                    let exact = axis.weights()[j] * (exponent.exp() + LOWEST);
                    // A span that is left out lies below e⁻⁹⁷, which is 4e-8 of the floor.
                    let allowed = 3e-12 * exact + 5e-8 * axis.weights()[j] * LOWEST;
                    assert!((factor[j].sum() - exact).abs() < allowed, "{count} {centre} {theta} {j}");
                }
            }
        }
    }
}
