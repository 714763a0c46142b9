//! The form in which an operator gives its linearization.

use std::array::from_fn;

use nalgebra::DVector;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use crate::maxwellian::Maxwellian;
use crate::wave::Units;

/// A node whose Maxwellian has underflowed counts as having this √M, so that it can be divided by.
const LEAST_ROOT_MASS: f64 = 1e-150;

/// L = −κ(`bulk`·I − Σ (`bulk` − rₖ) uₖuₖᵀ) with κ = ν/ε, which acts on δf/√M.
///
/// The modes uₖ are orthonormal on the discrete grid. The first span the collision invariants and have rₖ = 0.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    pub(crate) shapes: Vec<DVector<f64>>,
    /// rₖ.
    pub(crate) rates: Vec<f64>,
    /// The rate of everything else.
    pub(crate) bulk: f64,
    pub(crate) invariants: usize,
}

impl Modes {
    /// The operator that keeps 1, c and |c|², and relaxes all else at the rate `bulk`.
    pub(crate) fn conserving(nodes: &Nodes, bulk: f64) -> Self {
        let mut shapes = Vec::new();
        extend_orthonormal(&mut shapes, [nodes.mode(|_| 1.0)]);
        extend_orthonormal(&mut shapes, (0..nodes.axes).map(|d| nodes.mode(|node| node.c[d])));
        extend_orthonormal(&mut shapes, [nodes.mode(|node| node.energy)]);
        Self { rates: vec![0.0; shapes.len()], invariants: shapes.len(), shapes, bulk }
    }

    /// Gives another rate to what is new in these shapes.
    pub(crate) fn with(mut self, rate: f64, shapes: impl IntoIterator<Item = DVector<f64>>) -> Self {
        extend_orthonormal(&mut self.shapes, shapes);
        self.rates.resize(self.shapes.len(), rate);
        self
    }
}

/// Gram-Schmidt, done twice so that the result is orthonormal to round-off. Dependent vectors are dropped.
pub(crate) fn extend_orthonormal(
    basis: &mut Vec<DVector<f64>>,
    vectors: impl IntoIterator<Item = DVector<f64>>,
) {
    for mut vector in vectors {
        let length = vector.norm();
        for unit in basis.iter().chain(basis.iter()) {
            vector.axpy(-unit.dot(&vector), unit, 1.0);
        }
        if vector.norm() > 1e-8 * length {
            basis.push(vector.normalize());
        }
    }
}

pub(crate) struct Node {
    pub(crate) v: [f64; 3],
    /// (v − u)/√T.
    pub(crate) c: [f64; 3],
    /// |c|², with the reduced dimensions.
    pub(crate) energy: f64,
    root_mass: f64,
}

/// The unknowns of a cell, weighted by a discrete Maxwellian.
pub(crate) struct Nodes {
    pub(crate) nodes: Vec<Node>,
    /// The number of resolved velocity axes.
    pub(crate) axes: usize,
    /// How the values of f follow from δf/√M.
    pub(crate) units: Units,
}

impl Nodes {
    /// Chu's two distributions evolve as two shells in the reduced dimensions do: those of the two-point
    /// Gauss rule for |ξ|²/T, which is χ²-distributed.
    pub(crate) fn new(grid: &VelocityGrid, gas: Gas) -> Self {
        let mut maxwellian = Maxwellian::new(grid);
        let mut masses = Buffer::zeros(grid.cell_len());
        maxwellian.fit_to(grid, gas);
        maxwellian.write_sampled(grid, &mut masses);
        let root = (0.5 * grid.reduced() as f64 + 1.0).sqrt();
        let shell = |sign: f64| (2.0 * root * (root + sign), 0.5 - 0.5 * sign / root);
        let shells = if grid.reduced() == 0 { vec![(0.0, 1.0)] } else { vec![shell(-1.0), shell(1.0)] };
        let node = |slot: usize| {
            let v = grid.velocity(slot);
            let (hidden, share) = shells[slot / grid.component_len()];
            let c: [f64; 3] = from_fn(|d| (v[d] - gas.u[d]) / gas.temperature.sqrt());
            let energy = hidden + c.iter().map(|c| c * c).sum::<f64>();
            Node {
                v,
                c,
                energy,
                root_mass: (share * masses[slot % grid.component_len()]).sqrt().max(LEAST_ROOT_MASS),
            }
        };
        let nodes: Vec<Node> = grid.slots().map(node).collect();
        let scale = |(node, slot): (&Node, usize)| node.root_mass / grid.weight(slot % grid.component_len());
        let scales = nodes.iter().zip(grid.slots()).map(scale).collect();
        let energies =
            (grid.reduced() > 0).then(|| [0, 1].map(|shell| 0.5 * gas.temperature * shells[shell].0));
        Self { nodes, axes: grid.axes().len(), units: Units { scales, shells: energies } }
    }

    /// √M times a function of the node.
    pub(crate) fn mode(&self, shape: impl Fn(&Node) -> f64) -> DVector<f64> {
        DVector::from_iterator(self.nodes.len(), self.nodes.iter().map(|node| node.root_mass * shape(node)))
    }
}
