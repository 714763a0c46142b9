//! The distance between two fields of point values, of which one may be on a mesh twice as fine.

use ndarray::{ArrayD, Axis};
use rarefy_case::Boundary;

use crate::{Case, Fields};

/// Interpolation through this many points is of higher order than any scheme.
const STENCIL: usize = 8;

/// An error, or its order, in three norms. They are means over the cells, whatever the size of the box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// The mean of |e|.
    pub l1: f64,
    /// The root of the mean of e².
    pub l2: f64,
    /// The largest |e|.
    pub max: f64,
}

impl Norms {
    /// The norms of `fields` − `reference` in one column, at the cell centres of `fields`.
    pub(super) fn between(case: &Case, fields: &Fields, reference: &Fields, name: &str) -> Self {
        let mut reference = reference.array(name).expect("all levels have the same columns").to_owned();
        for (axis, &cells) in fields.shape().iter().enumerate() {
            if reference.shape()[axis] != cells {
                reference = coarsen(&reference, axis, is_periodic(case, axis));
            }
        }
        let errors = || fields[name].iter().zip(&reference).map(|(value, exact)| (value - exact).abs());
        let count = reference.len() as f64;
        Self {
            l1: errors().sum::<f64>() / count,
            l2: (errors().map(|error| error * error).sum::<f64>() / count).sqrt(),
            max: errors().fold(0.0, f64::max),
        }
    }

    /// p in e ∝ hᵖ, where h has fallen by `ratio` since the error was `coarser`.
    pub(super) fn order_since(self, coarser: Self, ratio: f64) -> Option<Self> {
        let order = |coarse: f64, fine: f64| Some((coarse / fine).log(ratio)).filter(|p| p.is_finite());
        Some(Self {
            l1: order(coarser.l1, self.l1)?,
            l2: order(coarser.l2, self.l2)?,
            max: order(coarser.max, self.max)?,
        })
    }

    pub(super) fn values(self) -> [f64; 3] {
        [self.l1, self.l2, self.max]
    }
}

pub(super) fn is_periodic(case: &Case, axis: usize) -> bool {
    case.spec().boundary[axis][0] == Boundary::Periodic
}

/// The values at the centres of half as many cells along `axis`, by Lagrange interpolation.
fn coarsen(fine: &ArrayD<f64>, axis: usize, is_periodic: bool) -> ArrayD<f64> {
    let mut shape = fine.shape().to_vec();
    let count = shape[axis] as isize;
    let width = if is_periodic { STENCIL as isize } else { count.min(STENCIL as isize) };
    shape[axis] /= 2;
    let mut coarse = ArrayD::zeros(shape);
    for (cell, mut slice) in (0..).zip(coarse.axis_iter_mut(Axis(axis))) {
        let centred: isize = 2 * cell + 1 - width / 2;
        let first = if is_periodic { centred } else { centred.clamp(0, count - width) };
        // The coarse centre lies midway between the fine cells 2·cell and 2·cell + 1.
        let x = (2 * cell) as f64 + 0.5;
        for node in first..first + width {
            let others = (first..first + width).filter(|&other| other != node);
            let weight: f64 = others.map(|other| (x - other as f64) / (node - other) as f64).product();
            slice.scaled_add(weight, &fine.index_axis(Axis(axis), node.rem_euclid(count) as usize));
        }
    }
    coarse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_sided_interpolation_is_exact_for_degree_seven() {
        let sample = |cells: usize| {
            ArrayD::from_shape_fn(vec![3, cells], |i| {
                (i[0] as f64 - (i[1] as f64 + 0.5) / cells as f64).powi(7)
            })
        };
        assert!((coarsen(&sample(12), 1, false) - sample(6)).iter().all(|error| error.abs() < 1e-12));
    }
}
