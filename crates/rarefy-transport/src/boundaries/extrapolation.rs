//! The profile of f at a side that has values on its faces.

use rarefy_grid::simd::{Lanes, Simd};

use super::condition::Line;
use crate::schemes::limited;

/// The straight line through the first two cells, at the face.
#[inline(always)]
pub(super) fn extrapolate<S: Simd>(simd: S, line: &Line, face: &mut [f64]) {
    let count = face.len() / S::F64_LANES;
    let first = simd.read(line.nearest, count);
    let second = simd.read(line.inner, count);
    let mut face = simd.write(face, count);
    for i in 0..count {
        let value = first.at(i) + (first.at(i) - second.at(i)) * 0.5;
        face.set(i, if line.is_limited { limited(first.at(i), value) } else { value });
    }
}

/// The profile continues through its value on the face, which keeps second order.
#[inline(always)]
pub(super) fn continue_through_face(line: &Line, ghost: &mut [f64]) {
    for ((ghost, on_face), inner) in ghost.iter_mut().zip(line.on_face).zip(line.inner) {
        *ghost = 2.0 * on_face - inner;
    }
}
