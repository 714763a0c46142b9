//! The warning for gas that enters at a set pressure, with nothing to hold its temperature.
//!
//! Such gas takes the temperature of the nearest cell. Where it expands on its way in, that cell is cooler than the
//! side, and so the gas that enters gets colder and colder.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::range;
use rarefy_transport::FluidLimit;

use super::solution::Solution;
use crate::notation::side_name;

/// Gas that is this much colder than anything in the case accounts for has drifted.
const MOST_DRIFT: f64 = 0.05;

impl Solution {
    pub(super) fn cold_inlet_warning(&self) -> Option<String> {
        let equation = self.equation();
        let holds_pressure = |side: &Side| equation.boundary(*side).fluid_limit == FluidLimit::Pressure;
        let mut inlets = equation.space.sides().filter(holds_pressure);
        let (side, temperature, start) = inlets.find_map(|side| self.drifted_face(side))?;
        let name = side_name(side);
        Some(format!(
            "the gas that enters through {name} has cooled to T = {}, since nothing holds its temperature there; \
             give it, as in boundary.{name}.T = {}",
            self.case().temperature_text(temperature),
            self.case().temperature_text(start)
        ))
    }

    /// The side, and the present and the first temperature at a face of it where the gas that enters has drifted.
    fn drifted_face(&self, side: Side) -> Option<(Side, f64, f64)> {
        let equation = self.equation();
        let region = equation.space.region();
        let boundary = &equation.boundaries[side.axis][side.end];
        let [coldest, _] = range(self.problem.given_gas().map(|gas| gas.temperature));
        let pressure = |gas: Gas| gas.rho * gas.temperature;
        let highest = self.problem.given_gas().map(pressure).fold(0.0, f64::max);
        let mut faces = side.layer(region).cells().zip(equation.boundary_gas_at(side, self.time()));
        faces.find_map(|(cell, given)| {
            let inner = self.cells().at(cell);
            let entering = boundary.gas_beside(side, given, inner);
            // No given gas gets colder than by an isentropic expansion to the pressure of the side.
            let expanded = coldest * (pressure(given) / highest).powf(1.0 - 1.0 / equation.velocity.gamma());
            let has_drifted = entering.temperature < (1.0 - MOST_DRIFT) * expanded;
            let is_open = equation.space.side_area(side, cell) > 0.0;
            let enters = is_open && side.outward() * inner.u[side.axis] < 0.0;
            (has_drifted && enters).then_some((side, entering.temperature, given.temperature))
        })
    }
}
