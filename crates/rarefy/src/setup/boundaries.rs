//! The boundaries of a case, as those of a block of cells.

use rarefy_case::{Boundary as Condition, Expression, Thermal};
use rarefy_grid::{Buffer, Gas, Region, SpaceGrid};
use rarefy_transport::{Boundary, Wall};

use super::Problem;
use super::equilibrium::Profile;
use crate::fields::AXES;
use crate::{Case, Result};

/// The lower (0) or upper (1) end of a space axis.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Side {
    pub(crate) axis: usize,
    pub(crate) end: usize,
}

impl Side {
    pub(crate) fn all(space: &SpaceGrid) -> impl Iterator<Item = Self> + use<> {
        (0..2 * space.axes().len()).map(|index| Self { axis: index / 2, end: index % 2 })
    }

    /// Its key in `[boundary]`.
    pub(crate) fn name(self) -> String {
        format!("{}_{}", AXES[self.axis], ["lower", "upper"][self.end])
    }

    pub(crate) fn condition(self, case: &Case) -> &Condition {
        &case.spec().boundary[self.axis][self.end]
    }

    /// The cells of `region` that lie along this side of it.
    pub(crate) fn layer(self, region: Region) -> Region {
        let first = [region.lower[self.axis], region.upper[self.axis] - 1][self.end];
        region.with(self.axis, first..first + 1)
    }

    /// The gas that this side sends into each cell of `region`, or none. A wall's has unit density.
    pub(crate) fn gas(self, case: &Case, space: &SpaceGrid, region: Region) -> Result<Vec<Gas>> {
        let (rho, u, thermal) = match self.condition(case) {
            Condition::Inflow { rho, u, thermal } => (rho, u, thermal),
            Condition::Wall { temperature, u, .. } => {
                (&Expression::constant(1.0), u, &Thermal::Temperature(temperature.clone()))
            }
            _ => return Ok(Vec::new()),
        };
        let (table, axis) = (&format!("boundary.{}", self.name()), space.axes()[self.axis]);
        let at_face = |cell| {
            let mut point = space.centre(cell);
            point[self.axis] = [axis.from, axis.to][self.end];
            Profile { table, rho, u, thermal }.at(case, space, point)
        };
        self.layer(region).cells().map(at_face).collect()
    }
}

/// The gas that every side sends in. A wall's takes the density of the cell next to it.
pub(super) fn all_gas(case: &Case, space: &SpaceGrid, initial: &[Gas]) -> Result<Vec<Gas>> {
    let (mut all, region) = (Vec::new(), space.region());
    for side in Side::all(space) {
        let is_wall = matches!(side.condition(case), Condition::Wall { .. });
        for (gas, cell) in side.gas(case, space, region)?.into_iter().zip(side.layer(region).cells()) {
            all.push(if is_wall { Gas { rho: initial[region.index(cell)].rho, ..gas } } else { gas });
        }
    }
    Ok(all)
}

impl Problem {
    pub(super) fn check_boundaries(&self) -> Result<()> {
        for side in Side::all(&self.space) {
            let (name, axis) = (side.name(), &self.velocity.axes()[side.axis]);
            let (is_wall, mirrors) = match *side.condition(&self.case) {
                Condition::Wall { accommodation, .. } => (true, accommodation < 1.0),
                ref condition => (false, *condition == Condition::Specular),
            };
            let (key, nodes) = (format!("velocity.{}", AXES[side.axis]), axis.nodes());
            if mirrors && !axis.is_symmetric() {
                let message = format!("is not symmetric about 0, so the boundary {name} cannot mirror it");
                return Err(self.case.error(&key, message, "use from = −to, or u = 0 for a Hermite rule"));
            }
            if is_wall && !(nodes[0] < 0.0 && nodes[nodes.len() - 1] > 0.0) {
                let message =
                    format!("has nodes of one sign only, so no gas can return from the wall {name}");
                return Err(self.case.error(&key, message, "let it span 0"));
            }
            let gas = side.gas(&self.case, &self.space, self.space.region())?;
            self.check_represented(&gas, |_| format!("the gas from the boundary {name}"))?;
        }
        Ok(())
    }

    /// What lies beyond each side of the block `region`.
    pub(crate) fn boundaries(&self, region: Region) -> Result<Vec<[Boundary; 2]>> {
        let both = |axis| {
            Ok([self.boundary(region, Side { axis, end: 0 })?, self.boundary(region, Side { axis, end: 1 })?])
        };
        (0..self.space.axes().len()).map(both).collect()
    }

    fn boundary(&self, region: Region, side: Side) -> Result<Boundary> {
        let cells = self.space.axes()[side.axis].cells;
        if [region.lower[side.axis], cells - region.upper[side.axis]][side.end] > 0 {
            return Ok(Boundary::Neighbour);
        }
        let gas = side.gas(&self.case, &self.space, region)?;
        let mut emitted = Buffer::zeros(gas.len() * self.velocity.cell_len());
        self.write_equilibria(gas.into_iter(), &mut emitted);
        Ok(match *side.condition(&self.case) {
            Condition::Periodic if region.shape()[side.axis] < cells => Boundary::Neighbour,
            Condition::Periodic => Boundary::Periodic,
            Condition::Outflow => Boundary::Outflow,
            Condition::Specular => Boundary::Specular,
            Condition::Inflow { .. } => Boundary::Inflow(emitted),
            Condition::Wall { accommodation, .. } => Boundary::Wall(Wall { emitted, accommodation }),
        })
    }
}
