//! Block Gaussian elimination, for meshes that are small or long and thin.

use super::matrix::{Matrix, Square, Vector, add_product, inverse, times};
use super::mesh::Mesh;

/// The LU factors of a matrix whose symmetric part is positive, so that blocks need no pivoting.
pub(crate) struct BandedLu<const K: usize> {
    /// The cells in the order of elimination.
    order: Vec<usize>,
    half_width: usize,
    /// Each row's band: minus the multipliers, the inverse of the pivot, and the rest of U.
    band: Vec<Square<K>>,
}

impl<const K: usize> BandedLu<K> {
    pub(crate) fn new(matrix: &Matrix<K>, mesh: Mesh) -> Self {
        let order = mesh.elimination_order();
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(index, &cell)| place[cell] = index);
        let entries =
            || matrix.rows.iter().zip(&place).flat_map(|(row, &i)| row.iter().map(move |entry| (i, entry)));
        let half_width = entries().map(|(i, (column, _))| i.abs_diff(place[*column])).max().unwrap_or(0);
        let mut lu =
            Self { band: vec![Square::zeros(); order.len() * (2 * half_width + 1)], order, half_width };
        for (i, (column, block)) in entries() {
            let at = lu.at(i, place[*column]);
            lu.band[at] = *block;
        }
        (0..place.len()).for_each(|pivot| lu.eliminate(pivot));
        lu
    }

    fn at(&self, row: usize, column: usize) -> usize {
        row * 2 * self.half_width + self.half_width + column
    }

    fn later(&self, row: usize) -> std::ops::Range<usize> {
        row + 1..self.order.len().min(row + self.half_width + 1)
    }

    fn eliminate(&mut self, pivot: usize) {
        let diagonal = self.at(pivot, pivot);
        self.band[diagonal] = inverse(&self.band[diagonal]);
        for row in self.later(pivot) {
            let first = self.at(row, pivot);
            let multiplier = -self.band[first] * self.band[diagonal];
            self.band[first] = multiplier;
            for offset in 1..=self.later(pivot).len() {
                let above = self.band[diagonal + offset];
                for (column, above) in self.band[first + offset].data.0.iter_mut().zip(above.data.0) {
                    let mut sum = Vector::from(*column);
                    add_product(&mut sum, &multiplier, &Vector::from(above));
                    *column = sum.into();
                }
            }
        }
    }

    /// Sets `x` to the solution for the right-hand side `b`.
    pub(crate) fn solve(&self, b: &[Vector<K>], x: &mut [Vector<K>]) {
        for (row, &cell) in self.order.iter().enumerate() {
            let mut sum = b[cell];
            for column in row.saturating_sub(self.half_width)..row {
                add_product(&mut sum, &self.band[self.at(row, column)], &x[self.order[column]]);
            }
            x[cell] = sum;
        }
        for (row, &cell) in self.order.iter().enumerate().rev() {
            let mut known = Vector::zeros();
            for column in self.later(row) {
                add_product(&mut known, &self.band[self.at(row, column)], &x[self.order[column]]);
            }
            x[cell] = times(&self.band[self.at(row, row)], &(x[cell] - known));
        }
    }
}
