//! Aggregation multigrid with block Gauss-Seidel smoothing, for a first-order upwind operator.

use super::banded::BandedLu;
use super::matrix::{Matrix, Square, Vector, inverse, times};
use super::mesh::Mesh;
use crate::vectorized::vectorized;

/// A level whose band is no wider than this is solved directly.
const WIDEST_BAND: usize = 6;
/// Constants in each aggregate make a coarse level about twice as diffusive, so its correction is raised (Braess,
/// "Towards algebraic multigrid for elliptic problems of second order", 1995).
const OVERCORRECTION: f64 = 1.5;

/// An approximate inverse.
pub(crate) struct Multigrid<const K: usize> {
    levels: Vec<Level<K>>,
    coarsest: BandedLu<K>,
}

struct Level<const K: usize> {
    matrix: Matrix<K>,
    pivots: Vec<Square<K>>,
    /// The cell of the next level that each cell is part of.
    parents: Vec<usize>,
    coarse_cells: usize,
}

impl<const K: usize> Multigrid<K> {
    pub(crate) fn new(mut matrix: Matrix<K>, mut mesh: Mesh) -> Self {
        let mut levels = Vec::new();
        while mesh.half_width(1) > WIDEST_BAND {
            let (coarse_mesh, parents) = mesh.coarsened();
            let coarse_cells = coarse_mesh.region.count();
            let mut coarse = Matrix::zeros(coarse_cells, matrix.rows[0].capacity());
            for (row, &parent) in matrix.rows.iter().zip(&parents) {
                row.iter().for_each(|(column, block)| coarse.add(parent, parents[*column], 1.0, block));
            }
            let pivots = matrix.rows.iter().map(|row| inverse(&row[0].1)).collect();
            levels.push(Level { matrix, pivots, parents, coarse_cells });
            (matrix, mesh) = (coarse, coarse_mesh);
        }
        Self { levels, coarsest: BandedLu::new(&matrix, mesh) }
    }

    /// Sets `x` to the result of one V-cycle for the right-hand side `b`.
    pub(crate) fn solve(&self, b: &[Vector<K>], x: &mut [Vector<K>]) {
        self.cycle(0, b, x);
    }

    fn cycle(&self, depth: usize, b: &[Vector<K>], x: &mut [Vector<K>]) {
        let Some(level) = self.levels.get(depth) else { return self.coarsest.solve(b, x) };
        let residual = vectorized(
            #[inline(always)]
            || level.descend(b, x),
        );
        let mut correction = vec![Vector::zeros(); level.coarse_cells];
        self.cycle(depth + 1, &residual, &mut correction);
        x.iter_mut().zip(&level.parents).for_each(|(x, &parent)| *x += correction[parent] * OVERCORRECTION);
        vectorized(
            #[inline(always)]
            || level.relax_backwards(b, x),
        );
    }
}

impl<const K: usize> Level<K> {
    /// Relaxes forwards from x = 0, and returns the residual on the next level. That is only what later cells have added.
    #[inline(always)]
    fn descend(&self, b: &[Vector<K>], x: &mut [Vector<K>]) -> Vec<Vector<K>> {
        for cell in 0..b.len() {
            x[cell] =
                times(&self.pivots[cell], &(b[cell] - self.matrix.part_times(cell, x, |other| other < cell)));
        }
        let mut residual = vec![Vector::zeros(); self.coarse_cells];
        for (cell, &parent) in self.parents.iter().enumerate() {
            residual[parent] -= self.matrix.part_times(cell, x, |other| other > cell);
        }
        residual
    }

    #[inline(always)]
    fn relax_backwards(&self, b: &[Vector<K>], x: &mut [Vector<K>]) {
        for cell in (0..b.len()).rev() {
            x[cell] = times(
                &self.pivots[cell],
                &(b[cell] - self.matrix.part_times(cell, x, |other| other != cell)),
            );
        }
    }
}
