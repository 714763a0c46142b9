//! Block Gaussian elimination, for meshes that are small or long and thin.

use std::array::from_fn;

use rarefy_grid::Region;

use super::matrix::{Matrix, Square, Vector, add_product, inverse, times};

/// The LU factors of a matrix whose symmetric part is positive, so that blocks need no pivoting.
pub(crate) struct BandedLu<const K: usize> {
    /// The cells in the order of elimination.
    order: Vec<usize>,
    half_width: usize,
    /// Each row's band: minus the multipliers, the inverse of the pivot, and the rest of U.
    band: Vec<Square<K>>,
}

impl<const K: usize> BandedLu<K> {
    /// How far the band of a stencil with this reach lies from the diagonal.
    pub(crate) fn half_width(region: Region, is_periodic: [bool; 3], reach: usize) -> usize {
        let across = |d: usize| region.count() / region.shape()[d] * (1 + usize::from(is_periodic[d]));
        reach * across(slowest_axis(region, is_periodic))
    }

    pub(crate) fn new(matrix: &Matrix<K>, region: Region, is_periodic: [bool; 3]) -> Self {
        let order = elimination_order(region, is_periodic);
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

fn slowest_axis(region: Region, is_periodic: [bool; 3]) -> usize {
    (0..3).max_by_key(|&d| region.shape()[d] * (2 - usize::from(is_periodic[d]))).unwrap_or(0)
}

/// Plane by plane. Along a periodic axis the planes come from both ends in turn, so that the seam lies in the band.
fn elimination_order(region: Region, is_periodic: [bool; 3]) -> Vec<usize> {
    let axis = slowest_axis(region, is_periodic);
    let count = region.shape()[axis];
    let plane = move |turn: usize| match (is_periodic[axis], turn % 2) {
        (false, _) => turn,
        (true, 0) => turn / 2,
        (true, _) => count - 1 - turn / 2,
    };
    let cells = |turn| {
        let moved = move |cell: [usize; 3]| from_fn(|d| if d == axis { plane(turn) } else { cell[d] });
        region.with(axis, 0..1).cells().map(move |cell| region.index(moved(cell)))
    };
    (0..count).flat_map(cells).collect()
}
