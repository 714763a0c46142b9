//! Small square blocks, and long lists of them.

use nalgebra::{SMatrix, SVector};
use rarefy_grid::Buffer;

/// A direction is taken to depend on others if less than this share of it is new.
pub(crate) const SINGULAR: f64 = 1e-10;

pub(crate) type Square<const K: usize> = SMatrix<f64, K, K>;
pub(crate) type Vector<const K: usize> = SVector<f64, K>;
/// The columns of a square.
pub(crate) type Block<const K: usize> = [[f64; K]; K];

/// Blocks that follow each other in memory, which the processor fetches ahead.
pub(crate) struct Blocks<const K: usize>(Buffer);

impl<const K: usize> Blocks<K> {
    pub(crate) fn zeros(count: usize) -> Self {
        Self(Buffer::zeros(count * K * K))
    }

    #[inline(always)]
    pub(crate) fn all(&self) -> &[Block<K>] {
        self.0.as_chunks().0.as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn all_mut(&mut self) -> &mut [Block<K>] {
        self.0.as_chunks_mut().0.as_chunks_mut().0
    }
}

/// `sum` += `factor`·`x`, as a loop of known length that the compiler unrolls.
#[inline(always)]
pub(crate) fn add_scaled<const K: usize>(sum: &mut [f64; K], factor: f64, x: &[f64; K]) {
    for k in 0..K {
        sum[k] += factor * x[k];
    }
}

/// `block`·`x`.
#[inline(always)]
pub(crate) fn times<const K: usize>(block: &Block<K>, x: &[f64; K]) -> [f64; K] {
    let mut product = [0.0; K];
    for k in 0..K {
        add_scaled(&mut product, x[k], &block[k]);
    }
    product
}

/// `sum` += `factor`·`block`.
#[inline(always)]
pub(super) fn add_block<const K: usize>(sum: &mut Block<K>, factor: f64, block: &Block<K>) {
    for k in 0..K {
        add_scaled(&mut sum[k], factor, &block[k]);
    }
}

/// The inverse, or zero if there is none, which leaves those unknowns alone.
pub(super) fn inverse<const K: usize>(block: &Block<K>) -> Block<K> {
    // Unlike `try_inverse`, this pivots in small blocks too.
    let mut inverse = Square::zeros();
    let exists = nalgebra::linalg::try_invert_to(Square::from(*block), &mut inverse);
    if exists && inverse.iter().all(|entry| entry.is_finite()) { inverse.into() } else { [[0.0; K]; K] }
}
