//! Gas that enters at a set pressure, with nothing to hold its temperature.
//!
//! Such gas takes the temperature of the nearest cell. Where it expands on its way in, that cell is cooler than the
//! side, and so the gas that enters gets colder and colder.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::range;
use rarefy_transport::FluidLimit;

use crate::diagnostics::example::{Example, PLATES};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::side_name;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("cold-inlet", &[Check::End(check)]);

/// Gas that is this much colder than anything in the case accounts for has drifted.
const MOST_DRIFT: f64 = 0.05;

fn check(solution: &Solution) -> Option<Finding> {
    let equation = solution.equation();
    let holds_pressure = |side: &Side| equation.boundary(*side).fluid_limit == FluidLimit::Pressure;
    let mut inlets = equation.space.sides().filter(holds_pressure);
    let (side, temperature, start) = inlets.find_map(|side| drifted_face(solution, side))?;
    let name = side_name(side);
    let fix = Fix::set(format!("boundary.{name}.T"), solution.case().temperature_text(start));
    let message = format!(
        "the gas that enters through {name} has cooled to T = {}, since nothing holds its temperature there; \
         give it, as in {fix}",
        solution.case().temperature_text(temperature),
    );
    Some(Finding::new(message, fix))
}

/// The side, and the present and the first temperature at a face of it where the gas that enters has drifted.
fn drifted_face(solution: &Solution, side: Side) -> Option<(Side, f64, f64)> {
    let equation = solution.equation();
    let region = equation.space.region();
    let boundary = &equation.boundaries[side.axis][side.end];
    let [coldest, _] = range(solution.problem.given_gas().map(|gas| gas.temperature));
    let pressure = |gas: Gas| gas.rho * gas.temperature;
    let highest = solution.problem.given_gas().map(pressure).fold(0.0, f64::max);
    let mut faces = side.layer(region).cells().zip(equation.boundary_gas_at(side, solution.time()));
    faces.find_map(|(cell, given)| {
        let inner = solution.cells().at(cell);
        let entering = boundary.gas_beside(side, given, inner);
        // No given gas gets colder than by an isentropic expansion to the pressure of the side.
        let expanded = coldest * (pressure(given) / highest).powf(1.0 - 1.0 / equation.velocity.gamma());
        let has_drifted = entering.temperature < (1.0 - MOST_DRIFT) * expanded;
        let is_open = equation.space.side_area(side, cell) > 0.0;
        let enters = is_open && side.outward() * inner.u[side.axis] < 0.0;
        (has_drifted && enters).then_some((side, entering.temperature, given.temperature))
    })
}

pub(super) fn example() -> Example {
    let ends =
        "boundary={ x_lower = { type = 'pressure', p = 1.5 }, x_upper = { type = 'pressure', p = 1 } }";
    Example::run(PLATES).set(&[ends, "collision.epsilon=1e-3", "time={ end = 10 }"])
}
