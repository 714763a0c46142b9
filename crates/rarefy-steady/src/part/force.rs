//! The force in a sweep, as a factor of its own: (1 + a·∇ᵥ/σ)⁻¹, where σ is the rate of the sweep.
//!
//! The force couples the nodes that a sweep takes one by one. Left out, it makes the cycles unstable in a thin gas.

use nalgebra::{DMatrix, DVector};
use rarefy_grid::{Buffer, VelocityGrid};
use rarefy_transport::Acceleration;

/// Inverses are kept for σ from twice the force's highest frequency down, in this many halvings.
const HALVINGS: usize = 12;

/// The factor of the force along one axis.
pub(super) struct ForceFactor {
    top_frequency: f64,
    stride: usize,
    /// The position in a cell of the first node of each line along the axis.
    lines: Vec<usize>,
    inverses: Vec<DMatrix<f64>>,
}

impl ForceFactor {
    pub(super) fn new(grid: &VelocityGrid, axis: usize, acceleration: f64) -> Self {
        let line = VelocityGrid::new(&grid.axes()[axis..=axis], 0);
        let force = Acceleration::new(&line, [acceleration, 0.0, 0.0]);
        let nodes = grid.shape()[axis];
        let mut term = DMatrix::zeros(nodes, nodes);
        for (node, mut column) in term.column_iter_mut().enumerate() {
            let mut derivative = Buffer::zeros(line.cell_len());
            force.apply(&Buffer::from_fn(line.cell_len(), |slot| f64::from(slot == node)), &mut derivative);
            column.copy_from_slice(&derivative[..nodes]);
        }
        let identity = || DMatrix::identity(nodes, nodes);
        let inverse = |halvings: usize| {
            let rate = 2.0 * force.top_frequency() * 0.5f64.powi(halvings as i32);
            (identity() - &term / rate).lu().try_inverse().unwrap_or_else(identity)
        };
        Self {
            top_frequency: force.top_frequency(),
            stride: grid.stride(axis),
            lines: grid.slots().filter(|&slot| grid.node(slot)[axis] == 0).collect(),
            inverses: (0..HALVINGS).map(inverse).collect(),
        }
    }

    /// A bound on the force's frequencies.
    pub(super) fn top_frequency(&self) -> f64 {
        self.top_frequency
    }

    /// Applies the factor for the nearest σ to `rate`. Where the force is slow beside that, it is 1.
    pub(super) fn apply(&self, rate: f64, cell: &mut [f64]) {
        let halvings = (2.0 * self.top_frequency / rate).log2().round();
        if halvings < 0.0 {
            return;
        }
        let inverse = &self.inverses[(halvings as usize).min(HALVINGS - 1)];
        for &first in &self.lines {
            let line = DVector::from_fn(inverse.nrows(), |node, _| cell[first + node * self.stride]);
            (inverse * line)
                .iter()
                .enumerate()
                .for_each(|(node, &value)| cell[first + node * self.stride] = value);
        }
    }
}
