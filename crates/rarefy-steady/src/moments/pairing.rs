//! Matrices of inner products of polynomials.

use crate::basis::Basis;
use crate::linear::Square;
use crate::polynomial::{Polynomial, product};
use crate::trial::PowerSums;

/// The products φᵢψₖ of test polynomials φ and the basis, column by column.
pub(super) struct Pairing(Vec<Polynomial>);

impl Pairing {
    pub(super) fn new(tests: &[Polynomial], basis: &Basis) -> Self {
        Self(basis.polynomials.iter().flat_map(|psi| tests.iter().map(|phi| product(phi, psi))).collect())
    }

    /// ⟨φᵢψₖ⟩ under the weight that has these sums.
    pub(super) fn matrix<const K: usize>(&self, PowerSums { x, across, e }: &PowerSums) -> Square<K> {
        let mean = |polynomial: &Polynomial| -> f64 {
            let terms = polynomial.iter().map(|term| (term.factor, term.powers));
            terms.map(|(factor, [i, j, k, l])| factor * x[i] * across[k][j] * e[l]).sum()
        };
        Square::from_iterator(self.0.iter().map(mean))
    }
}
