//! The terms of the moment equations that stay within one cell.

use crate::basis::Basis;
use crate::linear::{Block, SINGULAR, Square, Vector, add_scaled, times};

/// The Cholesky factor L of a cell's Gram matrix G = ⟨Mψψ⟩. L⁻¹ψ is orthonormal, with the invariants first.
pub(super) struct Orthonormal<const K: usize> {
    pub(super) factor: Square<K>,
    /// Which polynomials depend on earlier ones. They count as orthogonal to all, and collisions hold them at zero.
    is_dependent: [bool; K],
}

impl<const K: usize> Orthonormal<K> {
    pub(super) fn new(gram: &Square<K>) -> Self {
        let mut factor = Square::<K>::zeros();
        let mut is_dependent = [false; K];
        for k in 0..K {
            let mut column: Vector<K> = gram.column(k) - factor * factor.row(k).transpose();
            is_dependent[k] = column[k] <= SINGULAR * gram[(k, k)];
            if is_dependent[k] {
                column.fill(0.0);
                column[k] = gram[(k, k)].max(gram[(0, 0)]);
            }
            (k..K).for_each(|row| factor[(row, k)] = column[row] / column[k].sqrt());
        }
        Self { factor, is_dependent }
    }

    /// The rate at which each orthonormal moment relaxes, if the stress does at `rate`.
    pub(super) fn rates(&self, basis: &Basis, rate: f64, prandtl: f64) -> Vector<K> {
        Vector::from_fn(|k, _| match k {
            _ if k >= K - basis.axes => prandtl * rate,
            _ if k >= basis.conserved || self.is_dependent[k] => rate,
            _ => 0.0,
        })
    }

    /// The term that relaxes the orthonormal moments at these rates.
    pub(super) fn relaxation(&self, rates: &Vector<K>) -> Square<K> {
        self.factor * Square::from_diagonal(rates) * self.factor.transpose()
    }
}

/// L·(`scales`∘x).
#[inline(always)]
pub(super) fn lower_times<const K: usize>(factor: &Block<K>, scales: &[f64; K], x: &[f64; K]) -> [f64; K] {
    times(factor, &std::array::from_fn(|k| scales[k] * x[k]))
}

/// Its inverse, by forward substitution.
#[inline(always)]
pub(super) fn solve_lower<const K: usize>(factor: &Block<K>, scales: &[f64; K], mut b: [f64; K]) -> [f64; K] {
    let mut x = [0.0; K];
    for k in 0..K {
        let inverse = (factor[k][k] * scales[k]).recip();
        x[k] = b[k] * inverse;
        // Whole columns vectorise, and the entries of b up to k are not read again.
        add_scaled(&mut b, -x[k] * scales[k], &factor[k]);
    }
    x
}
