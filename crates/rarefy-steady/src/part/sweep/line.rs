//! The force along one line of velocity nodes, whose matrix has five diagonals.

use rarefy_grid::{Buffer, VelocityGrid};
use rarefy_transport::Acceleration;

/// The nodes in the stencil of the force.
const WIDTH: usize = 5;
/// The weight of the fourth difference in a damped line, in units of |a|/Δv. Upwinding of third order has 1/12.
const DAMPING: f64 = 1.0 / 40.0;

/// a·∂/∂v along one axis.
pub(super) struct ForceLine {
    /// From one node of a line to the next, in a cell.
    stride: usize,
    /// The entries of each row, around the diagonal.
    rows: Vec<[f64; WIDTH]>,
}

impl ForceLine {
    pub(super) fn new(grid: &VelocityGrid, axis: usize, acceleration: f64) -> Self {
        let line = VelocityGrid::new(&grid.axes()[axis..=axis], 0);
        let force = Acceleration::new(&line, [acceleration, 0.0, 0.0]);
        let nodes = grid.shape()[axis];
        let mut rows = vec![[0.0; WIDTH]; nodes];
        // No row has two columns that lie a stencil apart, so one probe finds all of those.
        for colour in 0..WIDTH {
            let probe =
                Buffer::from_fn(line.cell_len(), |node| f64::from(node < nodes && node % WIDTH == colour));
            let mut gain = Buffer::zeros(line.cell_len());
            force.apply(&probe, &mut gain);
            for (node, row) in rows.iter_mut().enumerate() {
                row[(colour + WIDTH / 2 + WIDTH - node % WIDTH) % WIDTH] = -gain[node];
            }
        }
        Self { stride: grid.stride(axis), rows }
    }

    /// Adds a fourth difference, for a line whose molecules fly both ways.
    ///
    /// Central differences carry a sawtooth against the force. It would turn molecules back that the force has just
    /// turned, and Gauss-Seidel passes diverge on such loops.
    pub(super) fn damp(&mut self, nodes: &[f64], acceleration: f64) {
        let second_difference = [1.0, -2.0, 1.0];
        for (first, three) in nodes.windows(3).enumerate() {
            let spacing = 0.5 * (three[2] - three[0]);
            let rate = DAMPING * acceleration.abs() / spacing;
            for (row, left) in second_difference.iter().enumerate() {
                for (column, right) in second_difference.iter().enumerate() {
                    self.rows[first + row][WIDTH / 2 + column - row] += rate * left * right;
                }
            }
        }
    }

    /// The positions in a cell of the line that begins at `first`.
    pub(super) fn slots(&self, first: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.rows.len()).map(move |node| first + node * self.stride)
    }

    /// Turns r into d on the line that begins at `first`, where (`rates` + a·∂/∂v)d = r.
    ///
    /// The force is all but skew-symmetric, so Gauss's elimination needs no pivoting. `upper` is scratch.
    #[inline(always)]
    pub(super) fn solve(&self, first: usize, rates: &[f64], values: &mut [f64], upper: &mut Vec<[f64; 2]>) {
        upper.clear();
        // The last two rows of U with their right-hand sides, each divided by its pivot.
        let [mut older, mut newer] = [[0.0; 3]; 2];
        for (slot, &[far, near, middle, next, last]) in self.slots(first).zip(&self.rows) {
            let near = near - far * older[0];
            let pivot = middle + rates[slot] - far * older[1] - near * newer[0];
            let row = [next - near * newer[1], last, values[slot] - far * older[2] - near * newer[2]];
            let scale = pivot.recip();
            (older, newer) = (newer, row.map(|entry| entry * scale));
            upper.push([newer[0], newer[1]]);
            values[slot] = newer[2];
        }
        let mut later = [0.0; 2];
        for (slot, [next, last]) in self.slots(first).zip(upper.iter()).rev() {
            values[slot] -= next * later[0] + last * later[1];
            later = [values[slot], later[0]];
        }
    }
}

#[cfg(test)]
mod tests {
    use rarefy_grid::VelocityAxis;

    use super::*;

    #[test]
    fn it_inverts_the_force_of_the_right_hand_side_along_any_axis() {
        let axes = [VelocityAxis::midpoint(-4.0, 5.0, 13), VelocityAxis::gauss_hermite(6, 0.2, 1.5)];
        let grid = VelocityGrid::new(&axes, 1);
        let rates: Vec<f64> = (0..grid.cell_len()).map(|slot| 0.3 + 0.01 * slot as f64).collect();
        for axis in 0..2 {
            let mut answer = Buffer::zeros(grid.cell_len());
            grid.slots().for_each(|slot| answer[slot] = (slot as f64).sin());
            let mut values = Buffer::from_fn(grid.cell_len(), |slot| rates[slot] * answer[slot]);
            let against = std::array::from_fn(|d| if d == axis { 1.7 } else { 0.0 });
            Acceleration::new(&grid, against).apply(&answer, &mut values);

            let line = ForceLine::new(&grid, axis, -1.7);
            for first in grid.slots().filter(|&slot| grid.node(slot)[axis] == 0) {
                line.solve(first, &rates, &mut values, &mut Vec::new());
            }
            assert!(grid.slots().all(|slot| (values[slot] - answer[slot]).abs() < 1e-10));
        }
    }
}
