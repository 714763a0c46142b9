//! The body force.

use std::collections::BTreeMap;

use rarefy_grid::{Buffer, VelocityGrid};

/// The term −a·∇ᵥf, in weak form: Σφ(vₖ) ṁₖ = a·Σmⱼ ∇φ(vⱼ) for the masses m at the nodes.
///
/// ∇φ is the derivative of the polynomial through five nodes, or three at the edge of the grid. That is
/// exact for 1, v and |v|² on any rule, so the force adds no mass, and the right momentum and energy.
#[derive(Clone, Debug)]
pub struct Acceleration {
    /// The diagonals of the matrix: `derivative[i + offset] += factor[i]·f[i]`.
    diagonals: Vec<(isize, Buffer)>,
    top_frequency: f64,
}

impl Acceleration {
    /// The force with this acceleration, which must be zero along axes that the grid lacks.
    pub fn new(grid: &VelocityGrid, acceleration: [f64; 3]) -> Self {
        let mut diagonals = BTreeMap::new();
        let mut top_frequency = 0.0;
        for (d, axis) in grid.axes().iter().enumerate().filter(|&(d, _)| acceleration[d] != 0.0) {
            let mut largest_row: f64 = 0.0;
            for slot in grid.slots() {
                let (node, mut row) = (grid.node(slot)[d], 0.0);
                for (target, weight) in derivative_weights(axis.nodes(), node) {
                    let offset = (target as isize - node as isize) * grid.stride(d) as isize;
                    let diagonal = diagonals.entry(offset).or_insert_with(|| Buffer::zeros(grid.cell_len()));
                    diagonal[slot] += acceleration[d] * weight;
                    row += weight.abs();
                }
                largest_row = largest_row.max(row);
            }
            top_frequency += acceleration[d].abs() * largest_row;
        }
        Self { diagonals: diagonals.into_iter().collect(), top_frequency }
    }

    /// Becomes the sum of these forces, each times its factor. It must have been made with all their axes.
    pub fn set_to_sum<'a>(&mut self, parts: impl Iterator<Item = (f64, &'a Self)>) {
        self.diagonals.iter_mut().for_each(|(_, diagonal)| diagonal.fill(0.0));
        self.top_frequency = 0.0;
        for (factor, part) in parts {
            for (offset, entries) in &part.diagonals {
                let (_, diagonal) =
                    self.diagonals.iter_mut().find(|(own, _)| own == offset).expect("it has that axis");
                diagonal.iter_mut().zip(entries.iter()).for_each(|(sum, entry)| *sum += factor * entry);
            }
            self.top_frequency += factor.abs() * part.top_frequency;
        }
    }

    /// A bound on the size of the term's eigenvalues.
    pub fn top_frequency(&self) -> f64 {
        self.top_frequency
    }

    /// Adds the term for one cell to `derivative`.
    #[inline(always)]
    pub fn apply(&self, cell: &[f64], derivative: &mut [f64]) {
        for (offset, factors) in &self.diagonals {
            let (source, target) = ((-offset).max(0) as usize, (*offset).max(0) as usize);
            for ((derivative, factor), mass) in
                derivative[target..].iter_mut().zip(&factors[source..]).zip(&cell[source..])
            {
                *derivative += factor * mass;
            }
        }
    }
}

/// The derivatives at node `at` of the Lagrange polynomials of the nodes around it.
fn derivative_weights(nodes: &[f64], at: usize) -> impl Iterator<Item = (usize, f64)> {
    let half = if at >= 2 && at + 2 < nodes.len() { 2 } else { 1 };
    let centre = at.clamp(half, nodes.len() - 1 - half);
    let stencil = centre - half..=centre + half;
    stencil.clone().map(move |k| {
        let others = stencil.clone().filter(|&l| l != k && l != at);
        let weight = if k == at {
            others.map(|l| 1.0 / (nodes[at] - nodes[l])).sum()
        } else {
            others.map(|l| (nodes[at] - nodes[l]) / (nodes[k] - nodes[l])).product::<f64>()
                / (nodes[k] - nodes[at])
        };
        (k, weight)
    })
}

#[cfg(test)]
mod tests {
    use rarefy_grid::{Conserved, VelocityAxis};

    use super::*;

    #[test]
    fn any_distribution_gains_exactly_the_right_momentum_and_energy() {
        let axes = [
            VelocityAxis::half_range_hermite(10, 0.0, 1.0),
            VelocityAxis::gauss_hermite(3, 0.2, 1.5),
            VelocityAxis::midpoint(-4.0, 5.0, 7),
        ];
        let (grid, a) = (VelocityGrid::new(&axes, 0), [0.3, -0.7, 1.1]);
        let cell = Buffer::from_fn(grid.cell_len(), |slot| grid.weight(slot) * (2.0 + (slot as f64).sin()));
        let mut derivative = Buffer::zeros(grid.cell_len());
        Acceleration::new(&grid, a).apply(&cell, &mut derivative);
        let (before, gain) =
            (Conserved::of(pulp::Scalar, &grid, &cell), Conserved::of(pulp::Scalar, &grid, &derivative));
        let power: f64 = (0..3).map(|d| a[d] * before.momentum[d]).sum();
        let momentum_error: f64 = (0..3).map(|d| (gain.momentum[d] - a[d] * before.mass).abs()).sum();
        assert!(gain.mass.abs() + momentum_error + (gain.energy - power).abs() < 1e-13 * before.mass);
    }
}
