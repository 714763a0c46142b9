//! What the gas does to the walls.

use std::array::from_fn;

use rarefy_grid::{Moments, Side};
use rarefy_kinetic::face_weights;

use super::solution::Solution;
use crate::WallLoad;
use crate::notation::side_name;

impl Solution {
    /// The mean load on each wall that the gas touches.
    pub(super) fn wall_loads(&self) -> Vec<WallLoad> {
        self.equation().walls().filter_map(|side| self.mean_load(side)).collect()
    }

    /// The mean over the area of a wall that no body covers, if there is any.
    fn mean_load(&self, side: Side) -> Option<WallLoad> {
        let faces = self.face_loads(side).into_iter().zip(face_weights(&self.equation().space, side));
        let faces: Vec<(WallLoad, f64)> = faces.filter(|&(_, area)| area > 0.0).collect();
        let whole: f64 = faces.iter().map(|(_, area)| area).sum();
        let mean = |value: &dyn Fn(&WallLoad) -> f64| {
            faces.iter().map(|(face, area)| area * value(face)).sum::<f64>() / whole
        };
        (whole > 0.0).then(|| WallLoad {
            side: side_name(side),
            pressure: mean(&|face| face.pressure),
            shear: from_fn(|d| mean(&|face| face.shear[d])),
            heat_flux: mean(&|face| face.heat_flux),
        })
    }

    /// The load on each face of a wall, in the order of its cells.
    ///
    /// These are moments of the very values that transport takes its fluxes from, in the frame of the wall.
    pub(super) fn face_loads(&self, side: Side) -> Vec<WallLoad> {
        let equation = self.equation();
        let normal = side.axis;
        let outward = side.outward();
        let load = |(cell, wall)| {
            let values = self.domain.values(cell, Some(side));
            let Moments { pressure, heat_flux, .. } = Moments::about(wall, &equation.velocity, &values);
            WallLoad {
                side: side_name(side),
                pressure: pressure[normal][normal],
                shear: from_fn(|d| if d == normal { 0.0 } else { outward * pressure[normal][d] + 0.0 }),
                heat_flux: outward * heat_flux[normal],
            }
        };
        let walls = equation.boundary_gas_at(side, self.time());
        side.layer(equation.space.region()).cells().zip(walls).map(load).collect()
    }
}
