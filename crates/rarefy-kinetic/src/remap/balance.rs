//! The least change that gives f other invariants: a factor 1 + a + b·c + d|c|².

use std::array::from_fn;

use nalgebra::{Matrix5, Vector5};
use rarefy_grid::{Conserved, Gas, VelocityGrid};

/// How the mass, momentum and energy of a cell change with the coefficients of that factor.
pub(super) struct Balance<'a> {
    grid: &'a VelocityGrid,
    /// It centres and scales c.
    gas: Gas,
    response: Matrix5<f64>,
}

/// a + b·c + d|c|².
pub(super) struct Multiplier<'a> {
    balance: Balance<'a>,
    coefficients: Vector5<f64>,
}

impl<'a> Balance<'a> {
    /// The mass, the three components of the momentum, and the energy.
    pub(super) fn invariants(grid: &VelocityGrid, cell: &[f64]) -> [f64; 5] {
        listed(Conserved::of(pulp::Scalar, grid, cell))
    }

    pub(super) fn of(grid: &'a VelocityGrid, cell: &[f64]) -> Self {
        let gas = Conserved::of(pulp::Scalar, grid, cell).gas(grid);
        let mut balance = Self { grid, gas, response: Matrix5::zeros() };
        for slot in grid.slots() {
            let [x, y, z] = grid.velocity(slot);
            let invariants = if slot < grid.component_len() {
                Vector5::new(1.0, x, y, z, 0.5 * (x * x + y * y + z * z))
            } else {
                Vector5::new(0.0, 0.0, 0.0, 0.0, 1.0)
            };
            balance.response += cell[slot] * invariants * balance.shapes(slot).transpose();
        }
        (grid.axes().len()..3).for_each(|d| balance.response[(d + 1, d + 1)] = 1.0);
        balance
    }

    /// What adds the `missing` invariants to the cell.
    pub(super) fn supplying(self, missing: [f64; 5]) -> Multiplier<'a> {
        let coefficients = self.response.lu().solve(&missing.into()).unwrap_or_default();
        Multiplier { balance: self, coefficients }
    }

    /// 1, c and |c|² at a node.
    fn shapes(&self, slot: usize) -> Vector5<f64> {
        let v = self.grid.velocity(slot);
        let [x, y, z] = from_fn(|d| (v[d] - self.gas.u[d]) / self.gas.temperature.sqrt());
        Vector5::new(1.0, x, y, z, x * x + y * y + z * z)
    }
}

impl Multiplier<'_> {
    /// Multiplies a cell by 1 plus this `share` of it.
    pub(super) fn apply(&self, share: f64, cell: &mut [f64]) {
        self.balance.grid.slots().for_each(|slot| cell[slot] *= self.factor(share, slot));
    }

    /// Whether that keeps the sign of f at every node.
    pub(super) fn is_positive(&self, share: f64) -> bool {
        self.balance.grid.slots().all(|slot| self.factor(share, slot) > 0.0)
    }

    fn factor(&self, share: f64, slot: usize) -> f64 {
        1.0 + share * self.coefficients.dot(&self.balance.shapes(slot))
    }
}

pub(super) fn listed(Conserved { mass, momentum: [x, y, z], energy, .. }: Conserved) -> [f64; 5] {
    [mass, x, y, z, energy]
}
