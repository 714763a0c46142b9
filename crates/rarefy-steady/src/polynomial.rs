//! Polynomials of the velocity.

use std::array::from_fn;

/// `factor` times powers of c_x, c_y, c_z and e, the energy of the reduced dimensions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Monomial {
    pub(crate) factor: f64,
    pub(crate) powers: [usize; 4],
}

pub(crate) type Polynomial = Vec<Monomial>;

pub(crate) fn product(first: &Polynomial, second: &Polynomial) -> Polynomial {
    let times = |a: &Monomial, b: &Monomial| Monomial {
        factor: a.factor * b.factor,
        powers: from_fn(|d| a.powers[d] + b.powers[d]),
    };
    first.iter().flat_map(|a| second.iter().map(move |b| times(a, b))).collect()
}
