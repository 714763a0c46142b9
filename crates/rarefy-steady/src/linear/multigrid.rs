//! Aggregation multigrid with block Gauss-Seidel smoothing, for a first-order upwind operator.

use std::array::from_fn;

use rarefy_grid::Region;

use super::banded::BandedLu;
use super::matrix::{Matrix, Square, Vector, inverse, times};

/// A level whose band is no wider than this is solved directly.
const WIDEST_BAND: usize = 6;
/// Smoothing works along the axes with the narrowest cells, so only those within this factor are coarsened.
const MOST_ASPECT: f64 = 1.5;

/// What a level knows of its cells.
#[derive(Clone, Copy)]
pub(crate) struct Mesh {
    pub(crate) region: Region,
    pub(crate) spacing: [f64; 3],
    pub(crate) is_periodic: [bool; 3],
}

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
        while BandedLu::<K>::half_width(mesh.region, mesh.is_periodic, 1) > WIDEST_BAND {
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
        Self { levels, coarsest: BandedLu::new(&matrix, mesh.region, mesh.is_periodic) }
    }

    /// Sets `x` to the result of one V-cycle for the right-hand side `b`.
    pub(crate) fn solve(&self, b: &[Vector<K>], x: &mut [Vector<K>]) {
        self.cycle(0, b, x);
    }

    fn cycle(&self, depth: usize, b: &[Vector<K>], x: &mut [Vector<K>]) {
        let Some(level) = self.levels.get(depth) else { return self.coarsest.solve(b, x) };
        x.fill(Vector::zeros());
        (0..b.len()).for_each(|cell| level.relax(cell, b, x));
        let mut residual = vec![Vector::zeros(); level.coarse_cells];
        for (cell, &parent) in level.parents.iter().enumerate() {
            residual[parent] += b[cell] - level.matrix.row_times(cell, x);
        }
        let mut correction = vec![Vector::zeros(); level.coarse_cells];
        self.cycle(depth + 1, &residual, &mut correction);
        x.iter_mut().zip(&level.parents).for_each(|(x, &parent)| *x += correction[parent]);
        (0..b.len()).rev().for_each(|cell| level.relax(cell, b, x));
    }
}

impl<const K: usize> Level<K> {
    #[inline(always)]
    fn relax(&self, cell: usize, b: &[Vector<K>], x: &mut [Vector<K>]) {
        let residual = b[cell] - self.matrix.row_times(cell, x);
        x[cell] += times(&self.pivots[cell], &residual);
    }
}

impl Mesh {
    /// The mesh of pairs of cells, and the parent of each cell.
    fn coarsened(self) -> (Self, Vec<usize>) {
        let shape = self.region.shape();
        let narrowest =
            (0..3).filter(|&d| shape[d] > 1).map(|d| self.spacing[d]).fold(f64::INFINITY, f64::min);
        let ratio: [usize; 3] = from_fn(|d| 1 + usize::from(self.spacing[d] <= MOST_ASPECT * narrowest));
        let region = Region { lower: [0; 3], upper: from_fn(|d| shape[d].div_ceil(ratio[d])) };
        let parents = self.region.cells().map(|cell| region.index(from_fn(|d| cell[d] / ratio[d]))).collect();
        (Self { region, spacing: from_fn(|d| self.spacing[d] * ratio[d] as f64), ..self }, parents)
    }
}
