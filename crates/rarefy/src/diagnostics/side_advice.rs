//! The keys that give an outflow a gas of its own.

use rarefy_grid::{Gas, Side};
use rarefy_transport::FluidLimit;

use super::fix::Fix;
use crate::notation::{AXES, side_name, to_digits};
use crate::setup::Problem;

/// Digits that keep a small signal in the gas that a side is given.
const DIGITS: usize = 12;

/// The sides that copy their last cell, where gas can cross them.
pub(crate) fn outflows(problem: &Problem) -> impl Iterator<Item = Side> {
    let equation = &problem.equation;
    let sides = equation.space.sides().filter(|side| equation.varies_along(side.axis));
    sides.filter(|&side| equation.boundary(side).fluid_limit == FluidLimit::Outflow)
}

/// Makes a side an inflow of the gas that its `cell` started with.
pub(super) fn ambient_inflow(problem: &Problem, side: Side, cell: [usize; 3]) -> Fix {
    let Gas { rho, u, temperature } = problem.initial().at(cell);
    let moving = (0..3).filter(|&d| u[d] != 0.0);
    let velocity: String = moving.map(|d| format!("u{} = {}, ", AXES[d], to_digits(u[d], DIGITS))).collect();
    let rho = to_digits(rho, DIGITS);
    let temperature = to_digits(problem.case.units().temperature(temperature), DIGITS);
    let inflow = format!("{{ type = \"inflow\", rho = {rho}, {velocity}T = {temperature} }}");
    Fix::set(format!("boundary.{}", side_name(side)), inflow)
}
