//! Multilinear interpolation on a tensor-product mesh.

use std::array::from_fn;

/// The number of the first of the two sorted `points` around `x`, and the share of the way to the second.
///
/// Beyond the ends the share lies outside 0 to 1. For a single point it is 0.
pub fn bracket(points: &[f64], x: f64) -> (usize, f64) {
    if points.len() < 2 {
        return (0, 0.0);
    }
    let first = points.partition_point(|&point| point <= x).clamp(1, points.len() - 1) - 1;
    (first, (x - points[first]) / (points[first + 1] - points[first]))
}

/// The corners of the box that has this [`bracket`] along each axis, with their weights. Those without any are left out.
pub fn corners(brackets: [(usize, f64); 3]) -> impl Iterator<Item = ([usize; 3], f64)> {
    let corner = move |bits: usize| {
        let steps: [usize; 3] = from_fn(|d| (bits >> d) & 1);
        let weights = brackets.iter().zip(steps).map(|(&(_, share), step)| [1.0 - share, share][step]);
        (from_fn(|d| brackets[d].0 + steps[d]), weights.product())
    };
    (0..8).map(corner).filter(|&(_, weight)| weight != 0.0)
}
