//! Block Gaussian elimination, for meshes that are small or long and thin.

use super::blocks::{Blocks, add_block, add_scaled, inverse, times};
use super::matrix::Matrix;
use super::mesh::Mesh;
use crate::vectorized::vectorized;

/// The LU factors of a matrix whose symmetric part is positive, so that blocks need no pivoting.
pub(crate) struct BandedLu<const K: usize> {
    /// The cells in the order of elimination.
    order: Vec<usize>,
    half_width: usize,
    /// Each row's band: minus the multipliers, the inverse of the pivot, and the rest of U.
    band: Blocks<K>,
}

impl<const K: usize> BandedLu<K> {
    pub(crate) fn new(matrix: &Matrix<K>, mesh: &Mesh) -> Self {
        let order = mesh.elimination_order();
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(index, &cell)| place[cell] = index);
        let entries = matrix
            .entries()
            .map(|(position, weight, block)| (position.map(|cell| place[cell]), weight, block));
        let half_width = entries.clone().map(|([row, column], ..)| row.abs_diff(column)).max().unwrap_or(0);
        let mut lu = Self { band: Blocks::zeros(order.len() * (2 * half_width + 1)), order, half_width };
        for ([row, column], weight, block) in entries {
            let at = lu.at(row, column);
            add_block(&mut lu.band.all_mut()[at], weight, block);
        }
        for pivot in 0..place.len() {
            vectorized(
                #[inline(always)]
                || lu.eliminate(pivot),
            );
        }
        lu
    }

    fn at(&self, row: usize, column: usize) -> usize {
        row * 2 * self.half_width + self.half_width + column
    }

    fn later(&self, row: usize) -> std::ops::Range<usize> {
        row + 1..self.order.len().min(row + self.half_width + 1)
    }

    #[inline(always)]
    fn eliminate(&mut self, pivot: usize) {
        let (diagonal, later) = (self.at(pivot, pivot), self.later(pivot));
        let firsts = later.clone().map(|row| diagonal + (row - pivot) * 2 * self.half_width);
        let band = self.band.all_mut();
        band[diagonal] = inverse(&band[diagonal]);
        for first in firsts {
            let mut multiplier = band[diagonal];
            for column in &mut multiplier {
                *column = times(&band[first], &column.map(|entry| -entry));
            }
            band[first] = multiplier;
            let (above, below) = band.split_at_mut(first + 1);
            for (source, target) in above[diagonal + 1..].iter().zip(below).take(later.len()) {
                for (source, target) in source.iter().zip(target) {
                    add_scaled(target, 1.0, &times(&multiplier, source));
                }
            }
        }
    }

    /// Sets `x` to the solution for the right-hand side `b`.
    pub(crate) fn solve(&self, b: &[[f64; K]], x: &mut [[f64; K]]) {
        let band = self.band.all();
        vectorized(
            #[inline(always)]
            || {
                for (row, &cell) in self.order.iter().enumerate() {
                    let mut sum = b[cell];
                    for column in row.saturating_sub(self.half_width)..row {
                        add_scaled(
                            &mut sum,
                            1.0,
                            &times(&band[self.at(row, column)], &x[self.order[column]]),
                        );
                    }
                    x[cell] = sum;
                }
                for (row, &cell) in self.order.iter().enumerate().rev() {
                    let mut sum = x[cell];
                    for column in self.later(row) {
                        add_scaled(
                            &mut sum,
                            -1.0,
                            &times(&band[self.at(row, column)], &x[self.order[column]]),
                        );
                    }
                    x[cell] = times(&band[self.at(row, row)], &sum);
                }
            },
        );
    }
}
