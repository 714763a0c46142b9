//! The Gram matrix of the collision invariants under a Maxwellian, solved in closed form.

/// The moments ⟨c⟩ … ⟨c⁴⟩ of one axis' factor of a Maxwellian.
pub(crate) type Powers = [f64; 4];

/// The coefficients of `constant + linear·c + quadratic·|c|²`, or the means of 1, c and |c|².
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Invariants {
    pub(crate) constant: f64,
    pub(crate) linear: [f64; 3],
    pub(crate) quadratic: f64,
}

/// The axes of a Maxwellian are independent, so each c_d couples only to |c|² and the matrix is an arrow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gram {
    /// The means of the invariants.
    pub(crate) mean: Invariants,
    /// 1/Var(c_d).
    precision: [f64; 3],
    /// Cov(c_d, c_d²)/Var(c_d).
    skew: [f64; 3],
    /// The inverse of the variance of |c|² that c does not explain.
    energy_precision: f64,
}

impl Gram {
    /// For these resolved axes, and `reduced` continuous ones of variance `theta`.
    #[inline(always)]
    pub(crate) fn new(axes: &[Powers], reduced: f64, theta: f64) -> Self {
        let mut gram = Self::default();
        gram.mean.constant = 1.0;
        gram.mean.quadratic = reduced * theta;
        let mut energy_variance = 2.0 * reduced * theta * theta;
        for (d, &[c1, c2, c3, c4]) in axes.iter().enumerate() {
            let covariance = c3 - c1 * c2;
            gram.precision[d] = 1.0 / (c2 - c1 * c1);
            gram.skew[d] = covariance * gram.precision[d];
            energy_variance += c4 - c2 * c2 - covariance * gram.skew[d];
            gram.mean.linear[d] = c1;
            gram.mean.quadratic += c2;
        }
        gram.energy_precision = 1.0 / energy_variance;
        gram
    }

    /// The polynomial P whose means ⟨P⟩, ⟨cP⟩ and ⟨|c|²P⟩ are `moments`.
    #[inline(always)]
    pub(crate) fn solve(&self, moments: &Invariants) -> Invariants {
        let mut energy = moments.quadratic - moments.constant * self.mean.quadratic;
        for d in 0..3 {
            energy -= self.skew[d] * (moments.linear[d] - moments.constant * self.mean.linear[d]);
        }
        self.solve_given(moments, energy * self.energy_precision)
    }

    /// The polynomial with this quadratic coefficient whose means ⟨P⟩ and ⟨cP⟩ are those in `moments`.
    #[inline(always)]
    pub(crate) fn solve_given(&self, moments: &Invariants, quadratic: f64) -> Invariants {
        let mut constant = moments.constant - quadratic * self.mean.quadratic;
        let mut linear = [0.0; 3];
        for (d, linear) in linear.iter_mut().enumerate() {
            let centred = moments.linear[d] - moments.constant * self.mean.linear[d];
            *linear = centred * self.precision[d] - self.skew[d] * quadratic;
            constant -= *linear * self.mean.linear[d];
        }
        Invariants { constant, linear, quadratic }
    }
}
