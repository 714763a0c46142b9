//! Block Gauss-Seidel within each slab, and Jacobi between slabs and processes: the hybrid smoother of Baker, Falgout,
//! Kolev and Yang, "Multigrid smoothers for ultraparallel computing", 2011.

use rarefy_grid::simd::{MAX_LANES, prefetch};

use super::blocks::{Blocks, add_block, add_scaled, inverse, times};
use super::matrix::Matrix;
use crate::threads;

/// The order in which a relaxation takes the rows.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// A matrix, and the inverses of its diagonal blocks.
pub(super) struct Smoother<const K: usize> {
    pub(super) matrix: Matrix<K>,
    pivots: Blocks<K>,
}

impl<const K: usize> Smoother<K> {
    pub(super) fn new(mut matrix: Matrix<K>, threads: usize) -> Self {
        let shifts = std::mem::replace(&mut matrix.shifts, Blocks::zeros(0));
        let mut pivots = Blocks::zeros(matrix.len());
        threads::fill(threads, matrix.slab, pivots.all_mut(), |row| {
            let mut diagonal = shifts.all().get(row).copied().unwrap_or([[0.0; K]; K]);
            for (_, weight, block) in matrix.row(row).filter(|&(column, ..)| column == row) {
                add_block(&mut diagonal, weight, block);
            }
            inverse(&diagonal)
        });
        Self { matrix, pivots }
    }

    /// Relaxes forwards from x = 0.
    pub(super) fn forwards(&self, threads: usize, b: &[[f64; K]], x: &mut [[f64; K]]) {
        threads::in_slabs(
            threads,
            self.matrix.slab,
            x,
            #[inline(always)]
            |first, x| {
                for row in first..first + x.len() {
                    let earlier = |column: usize| (first..row).contains(&column).then(|| &x[column - first]);
                    x[row - first] = times(&self.pivots.all()[row], &self.remainder(row, b[row], earlier));
                }
            },
        );
    }

    /// The residual after a relaxation that has made this `change`. It comes from the cells whose change a row has not seen.
    pub(super) fn residual(
        &self,
        threads: usize,
        direction: Direction,
        change: &[[f64; K]],
        residual: &mut [[f64; K]],
    ) {
        threads::in_slabs(
            threads,
            self.matrix.slab,
            residual,
            #[inline(always)]
            |first, residual| {
                let end = first + residual.len();
                for (row, residual) in (first..).zip(residual) {
                    let seen = match direction {
                        Direction::Forwards => first..row + 1,
                        Direction::Backwards => row..end,
                    };
                    let unseen = |column: usize| (!seen.contains(&column)).then(|| &change[column]);
                    *residual = self.remainder(row, [0.0; K], unseen);
                }
            },
        );
    }

    /// Relaxes backwards from `old`.
    pub(super) fn backwards(&self, threads: usize, b: &[[f64; K]], old: &[[f64; K]], x: &mut [[f64; K]]) {
        threads::in_slabs(
            threads,
            self.matrix.slab,
            x,
            #[inline(always)]
            |first, x| {
                let end = first + x.len();
                for row in (first..end).rev() {
                    // The processor does not foresee blocks that are each read forwards, but taken backwards.
                    self.prefetch(row.saturating_sub(2));
                    let latest = |column: usize| match column {
                        _ if column == row => None,
                        _ if (row..end).contains(&column) => Some(&x[column - first]),
                        _ => Some(&old[column]),
                    };
                    x[row - first] = times(&self.pivots.all()[row], &self.remainder(row, b[row], latest));
                }
            },
        );
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        let others = self.matrix.row(row).filter(|&(column, ..)| column != row).map(|(.., block)| block);
        for block in others.chain([&self.pivots.all()[row]]) {
            (0..K * K).step_by(MAX_LANES).for_each(|index| prefetch(block.as_flattened(), index));
        }
    }

    /// `b` less the product of a row and the unknowns that `x` has.
    #[inline(always)]
    fn remainder<'a>(
        &self,
        row: usize,
        mut b: [f64; K],
        x: impl Fn(usize) -> Option<&'a [f64; K]>,
    ) -> [f64; K] {
        for (column, weight, block) in self.matrix.row(row) {
            if let Some(x) = x(column) {
                add_scaled(&mut b, -weight, &times(block, x));
            }
        }
        b
    }
}
