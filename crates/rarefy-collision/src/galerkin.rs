//! A small model of the linearized operator that keeps the eigenvalues which limit a step.

use std::ops::Range;

use faer::Mat;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use crate::linearization::{Linearization, Symbols};
use crate::modes::{Nodes, extend_orthonormal};

/// The operator projected on its low-rank modes, on what transport makes of them, and on the fastest nodes.
///
/// The first two give the slow eigenvalues to second order in ε. The corner nodes of the grid give the rim
/// of the fast cluster. That is 9 unknowns in 1D and 20 in 2D, whatever the number of nodes.
#[derive(Clone, Debug)]
pub struct Galerkin {
    basis: Vec<DVector<f64>>,
    /// v_d and |v_d| in the basis, for each axis of transport.
    speeds: Vec<(usize, [DMatrix<f64>; 2])>,
    rates: Vec<f64>,
}

impl Galerkin {
    /// The model for transport along these axes.
    pub fn new(full: &Linearization, axes: Range<usize>) -> Self {
        let count = full.velocities.len();
        let along = |d: usize| DVector::from_iterator(count, full.velocities.iter().map(|v| v[d]));
        let speeds: Vec<[DVector<f64>; 2]> = axes.clone().map(|d| [along(d), along(d).abs()]).collect();
        let mut basis = full.modes.shapes.clone();
        for speed in speeds.iter().flatten() {
            extend_orthonormal(
                &mut basis,
                full.modes.shapes[..full.invariants()].iter().map(|u| u.component_mul(speed)),
            );
        }
        // The fastest node of one orthant. Each bit of `signs` reverses one axis.
        let corner = |signs: usize| {
            let term = |v: [f64; 3], d: usize| if signs >> (d - axes.start) & 1 == 0 { v[d] } else { -v[d] };
            let reach = |node: &usize| axes.clone().map(|d| term(full.velocities[*node], d)).sum::<f64>();
            let node = (0..count).max_by(|a, b| reach(a).total_cmp(&reach(b)));
            DVector::from_fn(count, |index, _| f64::from(Some(index) == node))
        };
        extend_orthonormal(&mut basis, (0..1 << axes.len()).map(corner));

        let project = |speed: &DVector<f64>| {
            let moved: Vec<DVector<f64>> = basis.iter().map(|u| u.component_mul(speed)).collect();
            DMatrix::from_fn(basis.len(), basis.len(), |i, j| basis[i].dot(&moved[j]))
        };
        Self {
            speeds: axes.zip(speeds.iter().map(|pair| pair.each_ref().map(project))).collect(),
            rates: (0..basis.len())
                .map(|k| full.modes.rates.get(k).copied().unwrap_or(full.modes.bulk))
                .collect(),
            basis,
        }
    }

    /// Each vector of the basis as a change of a stored cell, and the weights that take its share of any such change.
    ///
    /// `gas` is the one that the operator was linearized about, at unit density.
    pub fn cells(&self, grid: &VelocityGrid, gas: Gas) -> Vec<[Buffer; 2]> {
        let nodes = Nodes::new(grid, gas);
        let root_mass = nodes.mode(|_| 1.0);
        // The energy per mass of each shell in the reduced dimensions.
        let energy = |i: usize| {
            0.5 * gas.temperature
                * (nodes.nodes[i].energy - nodes.nodes[i].c.iter().map(|c| c * c).sum::<f64>())
        };
        let count = grid.unknowns() / grid.components();
        let both = |vector: &DVector<f64>| {
            let [mut change, mut weights] = [grid.cell_len(); 2].map(Buffer::zeros);
            for (i, slot) in grid.slots().take(count).enumerate() {
                let mass = |i: usize| vector[i] * root_mass[i];
                let weight = |i: usize| vector[i] / root_mass[i];
                if grid.reduced() == 0 {
                    (change[slot], weights[slot]) = (mass(i), weight(i));
                    continue;
                }
                let (outer, second) = (i + count, slot + grid.component_len());
                change[slot] = mass(i) + mass(outer);
                change[second] = mass(i) * energy(i) + mass(outer) * energy(outer);
                weights[second] = (weight(outer) - weight(i)) / (energy(outer) - energy(i));
                weights[slot] = weight(i) - energy(i) * weights[second];
            }
            [change, weights]
        };
        self.basis.iter().map(both).collect()
    }

    /// Collisions are diagonal in the basis: −κ times these.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The matrix of −v·∇.
    pub fn transport(&self, symbols: &Symbols) -> Mat<Complex64> {
        Mat::from_fn(self.rates.len(), self.rates.len(), |i, j| {
            let terms = self.speeds.iter().map(|(axis, speeds)| (speeds, symbols[*axis]));
            terms.map(|([v, speed], s)| -Complex64::new(speed[(i, j)] * s.re, v[(i, j)] * s.im)).sum()
        })
    }
}
