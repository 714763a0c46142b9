//! The Gram matrix of the collision invariants under a Maxwellian, solved in closed form.

use rarefy_grid::simd::{Lanes, Pack, Simd};

use crate::plane::PlaneMoments;

/// The moments ⟨c⟩ … ⟨c⁴⟩ of one axis' factor of a Maxwellian.
pub(crate) type Powers<S> = [Pack<S>; 4];

/// The coefficients of `constant + linear·c + quadratic·|c|²`, or the means of 1, c and |c|².
#[derive(Clone, Copy, Debug)]
pub(crate) struct Invariants<S: Simd> {
    pub(crate) constant: Pack<S>,
    pub(crate) linear: [Pack<S>; 3],
    pub(crate) quadratic: Pack<S>,
}

impl<S: Simd> Invariants<S> {
    #[inline(always)]
    pub(crate) fn constant(simd: S, value: f64) -> Self {
        let zero = simd.splat(0.0);
        Self { constant: simd.splat(value), linear: [zero; 3], quadratic: zero }
    }
}

/// The axes of a Maxwellian are independent, so each c_d couples only to |c|² and the matrix is an arrow.
///
/// On a polar grid c_y and c_z also couple to each other, and 1/Var(c) stands for the inverse of their covariance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gram<S: Simd> {
    /// The means of the invariants.
    pub(crate) mean: Invariants<S>,
    /// That of c_x².
    pub(crate) mean_square_x: Pack<S>,
    /// 1/Var(c_d).
    precision: [Pack<S>; 3],
    /// The entry of that inverse between y and z, on a polar grid.
    coupling: Option<Pack<S>>,
    /// Cov(c_d, c_d²)/Var(c_d).
    skew: [Pack<S>; 3],
    /// The inverse of the variance of |c|² that c does not explain.
    energy_precision: Pack<S>,
}

impl<S: Simd> Gram<S> {
    /// For these resolved axes, and `reduced` continuous ones of variance `theta`.
    #[inline(always)]
    pub(crate) fn new(simd: S, axes: &[Powers<S>], reduced: f64, theta: Pack<S>) -> Self {
        let mut mean = Invariants { quadratic: reduced * theta, ..Invariants::constant(simd, 1.0) };
        let [mut precision, mut skew] = [[simd.splat(0.0); 3]; 2];
        let mut energy_variance = 2.0 * reduced * theta * theta;
        for (d, &[c1, c2, c3, c4]) in axes.iter().enumerate() {
            let covariance = c3 - c1 * c2;
            precision[d] = 1.0 / (c2 - c1 * c1);
            skew[d] = covariance * precision[d];
            energy_variance += c4 - c2 * c2 - covariance * skew[d];
            mean.linear[d] = c1;
            mean.quadratic += c2;
        }
        let mean_square_x = axes.first().map_or(simd.splat(0.0), |powers| powers[1]);
        Self { mean, mean_square_x, precision, coupling: None, skew, energy_precision: 1.0 / energy_variance }
    }

    /// For the axis x and the plane across it of a polar grid, and the same continuous ones.
    #[inline(always)]
    pub(crate) fn polar(
        simd: S,
        along_x: Powers<S>,
        plane: &PlaneMoments<S>,
        reduced: f64,
        theta: Pack<S>,
    ) -> Self {
        let axial = Self::new(simd, &[along_x], reduced, theta);
        let [y, z] = plane.first;
        let square = plane.second[0] + plane.second[1];
        let variance_y = plane.second[0] - y * y;
        let variance_z = plane.second[1] - z * z;
        let covariance = plane.second[2] - y * z;
        let inverse = 1.0 / (variance_y * variance_z - covariance * covariance);
        let precision = [axial.precision[0], variance_z * inverse, variance_y * inverse];
        let coupling = -covariance * inverse;

        let energy_with_y = plane.third[0] - y * square;
        let energy_with_z = plane.third[1] - z * square;
        let skew_y = precision[1] * energy_with_y + coupling * energy_with_z;
        let skew_z = precision[2] * energy_with_z + coupling * energy_with_y;
        let explained = skew_y * energy_with_y + skew_z * energy_with_z;
        let energy_variance = 1.0 / axial.energy_precision + (plane.fourth - square * square - explained);
        Self {
            mean: Invariants {
                constant: axial.mean.constant,
                linear: [axial.mean.linear[0], y, z],
                quadratic: axial.mean.quadratic + square,
            },
            mean_square_x: axial.mean_square_x,
            precision,
            coupling: Some(coupling),
            skew: [axial.skew[0], skew_y, skew_z],
            energy_precision: 1.0 / energy_variance,
        }
    }

    /// The polynomial P whose means ⟨P⟩, ⟨cP⟩ and ⟨|c|²P⟩ are `moments`.
    #[inline(always)]
    pub(crate) fn solve(&self, moments: &Invariants<S>) -> Invariants<S> {
        let mut energy = moments.quadratic - moments.constant * self.mean.quadratic;
        for d in 0..3 {
            energy = energy - self.skew[d] * (moments.linear[d] - moments.constant * self.mean.linear[d]);
        }
        self.solve_given(moments, energy * self.energy_precision)
    }

    /// The polynomial with this quadratic coefficient whose means ⟨P⟩ and ⟨cP⟩ are those in `moments`.
    #[inline(always)]
    pub(crate) fn solve_given(&self, moments: &Invariants<S>, quadratic: Pack<S>) -> Invariants<S> {
        let mut constant = moments.constant - quadratic * self.mean.quadratic;
        let mut linear = moments.linear;
        for (d, linear) in linear.iter_mut().enumerate() {
            let centred = *linear - moments.constant * self.mean.linear[d];
            *linear = centred * self.precision[d] - self.skew[d] * quadratic;
            if let Some(coupling) = self.coupling.filter(|_| d > 0) {
                let other = if d == 1 { 2 } else { 1 };
                *linear += coupling * (moments.linear[other] - moments.constant * self.mean.linear[other]);
            }
            constant = constant - *linear * self.mean.linear[d];
        }
        Invariants { constant, linear, quadratic }
    }
}
