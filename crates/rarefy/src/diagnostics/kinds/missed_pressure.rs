//! A side with a set pressure and temperature, through which gas of another temperature leaves.
//!
//! The side then holds its pressure only on its face. Across a Knudsen layer the gas has another, on any mesh.

use rarefy_case::Boundary;
use rarefy_grid::Side;

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::opening::{Face, Opening, driving_pressure, pressure};
use crate::notation::{percentage, rounded, side_name};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("missed-pressure", &[Check::End(check)]);

/// A smaller share of the difference in pressure that drives the flow does not matter.
const MOST_MISS: f64 = 0.02;
/// Gas that leaves faster than this Mach number chokes, and cannot learn of the pressure beyond.
const CHOKED: f64 = 0.9;

fn check(solution: &Solution) -> Option<Finding> {
    solution.equation().space.sides().find_map(|side| at_side(solution, side))
}

fn at_side(solution: &Solution, side: Side) -> Option<Finding> {
    let boundary = &solution.case().spec().boundary[side.axis][side.end];
    let Boundary::Pressure { pressure: set, temperature: Some(_), .. } = boundary else { return None };
    let opening =
        Opening::of(solution, side).filter(|opening| opening.mach() > 0.0 && opening.mach() < CHOKED)?;
    let given = opening.mean(|face| face.given.map_or(0.0, pressure));
    let beside = opening.mean(|face| pressure(face.gas));
    // A gradient along the flow is no miss, so the set pressure may lie up to a cell's change beyond the last cell.
    let beyond = 2.0 * beside - opening.mean(|face| pressure_behind(solution, side, face));
    let miss = (given - given.clamp(beside.min(beyond), beside.max(beyond))).abs();
    let drive = driving_pressure(solution);
    // The layer changes p by less than the two temperatures differ. A larger miss has another cause.
    let mismatch = opening
        .mean(|face| face.given.map_or(0.0, |given| (face.gas.temperature / given.temperature).ln().abs()));
    let is_of_temperature = miss < mismatch * given;
    (is_of_temperature && drive > 0.0 && miss * opening.fluidity() > MOST_MISS * drive).then(|| {
        let value =
            set.as_constant().map_or_else(|| format!("{:?}", set.source()), |value| format!("{value:?}"));
        let name = side_name(side);
        let fix = Fix::set(format!("boundary.{name}"), format!("{{ type = \"pressure\", p = {value} }}"));
        let message = format!(
            "the gas that leaves through boundary.{name} misses p = {} by {}, which is {} of the pressure \
             difference, since the side's T is not that of the gas; leave T out, as in {fix}",
            rounded(given),
            rounded(beside - given),
            percentage((beside - given).abs() / drive),
        );
        Finding::new(message, fix)
    })
}

/// That of the second cell from the side, if there is one.
fn pressure_behind(solution: &Solution, side: Side, face: &Face) -> f64 {
    let last = solution.equation().space.axes()[side.axis].cells - 1;
    let mut cell = face.cell;
    cell[side.axis] = side.choose(last.min(1), last.saturating_sub(1));
    pressure(solution.cells().at(cell))
}

pub(super) fn example() -> Example {
    Example::run("sod").set(&[
        "initial={ rho = 1, T = 1 }",
        "velocity={ reduced = 2 }",
        "boundary.x_lower={ type = 'pressure', p = 0.5, T = 1 }",
        "time={ end = 0.3 }",
    ])
}
