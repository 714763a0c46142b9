//! A sparse matrix of square blocks.

use nalgebra::{SMatrix, SVector};

use crate::vectorized::vectorized;

/// A direction is taken to depend on others if less than this share of it is new.
pub(crate) const SINGULAR: f64 = 1e-10;

pub(crate) type Square<const K: usize> = SMatrix<f64, K, K>;
pub(crate) type Vector<const K: usize> = SVector<f64, K>;

/// For each row, its blocks and their columns. The diagonal comes first.
pub(crate) struct Matrix<const K: usize> {
    pub(super) rows: Vec<Vec<(usize, Square<K>)>>,
}

impl<const K: usize> Matrix<K> {
    /// Zeros, with room for `width` blocks in each row.
    pub(crate) fn zeros(cells: usize, width: usize) -> Self {
        let row = |cell| {
            let mut row = Vec::with_capacity(width);
            row.push((cell, Square::zeros()));
            row
        };
        Self { rows: (0..cells).map(row).collect() }
    }

    /// Adds `factor`·`block` to one entry.
    pub(crate) fn add(&mut self, row: usize, column: usize, factor: f64, block: &Square<K>) {
        match self.rows[row].iter_mut().find(|(other, _)| *other == column) {
            Some((_, sum)) => *sum += block * factor,
            None => self.rows[row].push((column, block * factor)),
        }
    }

    /// One entry of the product with `x`, from the columns that are `wanted`.
    #[inline(always)]
    pub(crate) fn part_times(
        &self,
        row: usize,
        x: &[Vector<K>],
        wanted: impl Fn(usize) -> bool,
    ) -> Vector<K> {
        let mut sum = Vector::zeros();
        for (column, block) in &self.rows[row] {
            if wanted(*column) {
                add_product(&mut sum, block, &x[*column]);
            }
        }
        sum
    }

    /// The product with `x`.
    pub(crate) fn times(&self, x: &[Vector<K>]) -> Vec<Vector<K>> {
        let mut product = x.to_vec();
        vectorized(
            #[inline(always)]
            || {
                for (row, entry) in product.iter_mut().enumerate() {
                    *entry = self.part_times(row, x, |_| true);
                }
            },
        );
        product
    }
}

/// `sum` += `block`·`x`, as loops of known length that the compiler unrolls.
#[inline(always)]
pub(super) fn add_product<const K: usize>(sum: &mut Vector<K>, block: &Square<K>, x: &Vector<K>) {
    for (column, x) in block.data.0.iter().zip(&x.data.0[0]) {
        for (sum, entry) in sum.data.0[0].iter_mut().zip(column) {
            *sum += entry * x;
        }
    }
}

/// `block`·`x`.
#[inline(always)]
pub(super) fn times<const K: usize>(block: &Square<K>, x: &Vector<K>) -> Vector<K> {
    let mut product = Vector::zeros();
    add_product(&mut product, block, x);
    product
}

/// The inverse, or zero if there is none, which leaves those unknowns alone.
pub(super) fn inverse<const K: usize>(block: &Square<K>) -> Square<K> {
    // Unlike `try_inverse`, this pivots in small blocks too.
    let mut inverse = Square::zeros();
    let exists = nalgebra::linalg::try_invert_to(*block, &mut inverse);
    if exists && inverse.iter().all(|entry| entry.is_finite()) { inverse } else { Square::zeros() }
}
