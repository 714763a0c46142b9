//! What the gas does to the walls.

use std::array::from_fn;

use rarefy_grid::Moments;

use super::Simulation;
use crate::WallLoad;
use crate::setup::Side;

impl Simulation {
    /// The mean load on each wall.
    pub(super) fn wall_loads(&self) -> Vec<WallLoad> {
        let mean = |faces: Vec<WallLoad>| {
            let mean =
                |value: &dyn Fn(&WallLoad) -> f64| faces.iter().map(value).sum::<f64>() / faces.len() as f64;
            Some(WallLoad {
                side: faces.first()?.side.clone(),
                pressure: mean(&|face| face.pressure),
                shear: from_fn(|d| mean(&|face| face.shear[d])),
                heat_flux: mean(&|face| face.heat_flux),
            })
        };
        Side::all(&self.problem.space).filter_map(|side| mean(self.face_loads(side))).collect()
    }

    /// The load on each face of a side, in the order of its cells; none unless it is a wall.
    ///
    /// These are moments of the very values that the sweep takes its fluxes from, in the frame of the wall.
    pub(crate) fn face_loads(&self, side: Side) -> Vec<WallLoad> {
        let (problem, region) = (&self.problem, self.problem.space.region());
        let walls = side.gas(&problem.case, &problem.space, region).unwrap_or_default();
        let (normal, outward) = (side.axis, [-1.0, 1.0][side.end]);
        let load = |(cell, wall)| {
            let values = self.domain.values(cell, Some(side));
            let values = Some(&*values).filter(|values| !values.is_empty())?;
            let Moments { pressure, heat_flux, .. } = Moments::about(wall, &problem.velocity, values);
            Some(WallLoad {
                side: side.name(),
                pressure: pressure[normal][normal],
                shear: from_fn(|d| if d == normal { 0.0 } else { outward * pressure[normal][d] + 0.0 }),
                heat_flux: outward * heat_flux[normal],
            })
        };
        side.layer(region).cells().zip(walls).filter_map(load).collect()
    }
}
