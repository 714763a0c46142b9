//! An outflow above a floor. It has no pressure gradient to bear the gas, which falls in without end.

use rarefy_grid::{Gas, Side};
use rarefy_transport::FluidLimit;

use crate::diagnostics::example::{COLUMN, Example};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::side_name;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("open-top", &[Check::End(check)]);

/// Gas that falls in more slowly than this many √T does not count.
const LEAST_FALL: f64 = 0.01;

fn check(solution: &Solution) -> Option<Finding> {
    let equation = solution.equation();
    let region = equation.space.region();
    let is_open_top = |&side: &Side| {
        equation.boundary(side).fluid_limit == FluidLimit::Outflow
            && equation.boundary(side.opposite()).reflects()
            && side.outward() * equation.force[side.axis] < 0.0
    };
    let falls_in = |&side: &Side| {
        let fall = |gas: Gas| -side.outward() * gas.u[side.axis] / gas.temperature.sqrt();
        let [first, now] =
            [solution.problem.initial(), solution.cells()].map(|field| field.within(side.layer(region)));
        first.into_iter().zip(now).any(|(first, now)| fall(first) <= 0.0 && fall(now) > LEAST_FALL)
    };
    let name = side_name(equation.space.sides().filter(is_open_top).find(falls_in)?);
    let message = format!(
        "the force draws gas in through the outflow {name}, which copies its last cell and so cannot hold an \
         atmosphere up; make boundary.{name} an inflow of the gas that lies beyond it, or \"specular\""
    );
    Some(Finding::new(message, Fix::choose(format!("boundary.{name}"), "specular")))
}

pub(super) fn example() -> Example {
    Example::run(COLUMN).set(&["boundary.x_upper=outflow"])
}
