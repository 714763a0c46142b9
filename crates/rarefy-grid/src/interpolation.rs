//! Multilinear interpolation on a tensor-product mesh.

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
    let [along_x, along_y, along_z] =
        brackets.map(|(first, share)| [(first, 1.0 - share), (first + 1, share)]);
    let across = along_z.into_iter().flat_map(move |z| along_y.map(|y| (y, z)));
    let all = across.flat_map(move |((j, y), (k, z))| along_x.map(|(i, x)| ([i, j, k], x * y * z)));
    all.filter(|&(_, weight)| weight != 0.0)
}
