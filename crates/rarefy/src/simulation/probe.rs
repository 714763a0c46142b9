//! f at one point.

use std::f64::consts::TAU;

use rarefy_grid::{Gas, VelocityGrid};

/// The distribution of one cell at one time, integrated over reduced dimensions.
pub(crate) struct Probe {
    pub(crate) time: f64,
    pub(crate) centre: [f64; 3],
    pub(crate) gas: Gas,
    /// With v_x slowest and v_z fastest.
    pub(crate) nodes: Vec<Node>,
}

pub(crate) struct Node {
    /// Its number along each axis.
    pub(crate) index: [usize; 3],
    pub(crate) velocity: [f64; 3],
    pub(crate) weight: f64,
    pub(crate) f: f64,
}

impl Probe {
    /// The factor along one axis of the Maxwellian with the cell's moments. Its integral is 1.
    pub(crate) fn gaussian(&self, axis: usize, v: f64) -> f64 {
        let Gas { u, temperature, .. } = self.gas;
        (-0.5 * (v - u[axis]).powi(2) / temperature).exp() / (TAU * temperature).sqrt()
    }

    /// The Maxwellian with the cell's moments, at a value `v` on one axis and integrated over the others.
    pub(crate) fn maxwellian_marginal(&self, grid: &VelocityGrid, axis: usize, v: f64) -> f64 {
        if axis == 0 || !grid.is_polar() {
            return self.gas.rho * self.gaussian(axis, v);
        }
        let other = &grid.axes()[3 - axis];
        let term = |(&node, weight): (&f64, &f64)| {
            let [angle, speed] = if axis == 1 { [v, node] } else { [node, v] };
            weight * speed * self.gaussian(1, speed * angle.cos()) * self.gaussian(2, speed * angle.sin())
        };
        self.gas.rho * other.nodes().iter().zip(other.weights()).map(term).sum::<f64>()
    }

    /// f at the nodes of one axis, integrated over the others.
    pub(crate) fn marginal(&self, grid: &VelocityGrid, axis: usize) -> Vec<f64> {
        let (mut marginal, (_, weights)) = (vec![0.0; grid.shape()[axis]], grid.axes()[axis].padded());
        for Node { index, weight, f, .. } in &self.nodes {
            marginal[index[axis]] += f * weight / weights[index[axis]];
        }
        marginal
    }
}
