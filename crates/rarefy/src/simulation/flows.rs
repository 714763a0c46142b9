//! The mass and the energy that leave the mesh.

use rarefy_grid::{Conserved, Side};

use super::solution::Solution;
use crate::Flow;
use crate::notation::side_name;

impl Solution {
    /// What leaves through each side that gas can cross or stick to.
    pub(super) fn flows(&self) -> Vec<Flow> {
        let equation = self.equation();
        let open = equation.space.sides().filter(|&side| equation.boundary(side).removes_gas);
        open.map(|side| self.flow(side)).collect()
    }

    /// The sum of the very fluxes that transport uses, in the order of the faces.
    pub(super) fn flow(&self, side: Side) -> Flow {
        let space = &self.equation().space;
        let grid = &self.equation().velocity;
        let speeds: Vec<f64> =
            (0..grid.cell_len()).map(|slot| side.outward() * grid.velocity(slot)[side.axis]).collect();
        let mut flow = Flow { side: side_name(side), mass: 0.0, energy: 0.0 };
        for cell in side.layer(space.region()).cells().filter(|&cell| space.side_area(side, cell) > 0.0) {
            let area = space.side_area(side, cell);
            let values = self.domain.values(cell, Some(side));
            let fluxes: Vec<f64> = values.iter().zip(&speeds).map(|(value, speed)| value * speed).collect();
            let Conserved { mass, energy, .. } = Conserved::of(pulp::Scalar, grid, &fluxes);
            flow.mass += area * mass;
            flow.energy += area * energy;
        }
        flow
    }
}
