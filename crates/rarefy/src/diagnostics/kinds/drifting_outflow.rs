//! An outflow that has lost the gas beyond it.
//!
//! An outflow copies its last cell, so nothing holds what enters through it. Where the flow is subsonic, waves and
//! diffusion leave their mark on that, and the gas settles on a state that the surroundings would not allow.

use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::{Gas, Side};
use rarefy_kinetic::line_through;

use crate::diagnostics::example::{COLUMN, Example};
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::side_advice::{ambient_inflow, outflows};
use crate::notation::{rounded, side_name};
use crate::solution::Solution;

pub(crate) const KIND: Kind =
    Kind::new("drifting-outflow", &[Check::End(check)]).unless(&["many-steady-states"]);

/// A drift of less than this share of the flow's own variation, or than round-off, does not count.
const LEAST_SHARE: f64 = 0.01;
const ROUND_OFF: f64 = 1e-9;
/// Gas that has carried this share of the domain out through a side has the entropy of its source.
const FLUSHED: f64 = 0.1;

fn check(solution: &Solution) -> Option<Finding> {
    let problem = &solution.problem;
    let equation = solution.equation();
    // Without collisions, what enters never changes. A force changes the surroundings too.
    if !equation.collision.properties().collides || equation.force != [0.0; 3] {
        return None;
    }
    let worst_face = |side: Side| {
        let cells = side.layer(equation.space.region()).cells();
        let drifts = cells.filter_map(|cell| Some((drift(solution, side, cell)?, side, cell)));
        drifts.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let faces: Vec<_> = outflows(problem).filter_map(worst_face).collect();
    let &(drift, side, cell) = faces.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let first = problem.initial().at([0; 3]);
    let variation = problem.given_gas().map(|gas| distance(&gas, &first).0).fold(0.0, f64::max);
    (drift > (LEAST_SHARE * variation).max(ROUND_OFF)).then(|| {
        let now = solution.cells().at(cell);
        let fix: Fix = faces.iter().map(|&(_, side, cell)| ambient_inflow(problem, side, cell)).collect();
        let message = format!(
            "the gas has settled at ρ = {} and T = {} by the outflow {}, {}% off what the gas that was there at \
             first would allow, since a subsonic outflow holds no ambient state; to hold one, set {fix}",
            rounded(now.rho),
            solution.case().temperature_text(now.temperature),
            side_name(side),
            rounded(100.0 * drift),
        );
        Finding::new(message, fix)
    })
}

/// The relative strength of the waves that the first gas of a cell at a side would now send in, if its line of
/// cells has settled to less than that.
fn drift(solution: &Solution, side: Side, cell: [usize; 3]) -> Option<f64> {
    let equation = solution.equation();
    let region = equation.space.region();
    let mesh = &equation.space.axes()[side.axis];
    let line = line_through(region, cell, side.axis);
    let now = solution.cells().at(cell);
    let ambient = solution.problem.initial().at(cell);

    // A line that starts uniform between two outflows stands for a flow that does not vary along it.
    let is_open = equation.boundary(side.opposite()).is_passive();
    let outward = |gas: Gas| side.outward() * gas.u[side.axis];
    let gamma = equation.velocity.gamma();
    let is_supersonic = outward(now) >= (gamma * now.temperature).sqrt();
    if is_supersonic || (is_open && line.cells().all(|cell| solution.problem.initial().at(cell) == ambient)) {
        return None;
    }

    let primitive = |gas: Gas| Primitive::new(gas.rho, [outward(gas), 0.0, 0.0], gas.rho * gas.temperature);
    let star = Riemann::new(gamma, primitive(now), primitive(ambient)).ok()?.star()?;
    // Half of a mismatch in pressure comes in, and half goes out.
    let sound = 2.0 * (star.p() / (now.rho * now.temperature)).ln().abs();
    let is_flushed = outward(now) * solution.age() > FLUSHED * mesh.length();
    let contact = if is_flushed { 0.0 } else { (star.rho_right() / star.rho_left()).ln().abs() };

    let cells = line.cells().zip(solution.cells().within(line));
    let spreads =
        cells.filter(|&(cell, _)| !equation.space.is_solid(cell)).map(|(_, gas)| distance(&gas, &now));
    let (spread, acoustic_spread) =
        spreads.fold((0.0, 0.0), |most: (f64, f64), new| (most.0.max(new.0), most.1.max(new.1)));
    let settled = |drift: f64, spread: f64| if drift > spread { drift } else { 0.0 };
    Some(settled(sound, acoustic_spread).max(settled(contact, spread)))
}

/// The largest relative difference in p, u and T, and that in p and u alone.
fn distance(gas: &Gas, other: &Gas) -> (f64, f64) {
    let warming = (gas.temperature / other.temperature).ln();
    let compression = (gas.rho / other.rho).ln() + warming;
    let motion = (0..3).map(|d| (gas.u[d] - other.u[d]).abs() / other.temperature.sqrt());
    let acoustic = motion.fold(compression.abs(), f64::max);
    (acoustic.max(warming.abs()), acoustic)
}

pub(super) fn example() -> Example {
    let puff = "initial={ rho = '1 + exp(-100*(x - 0.5)^2)', T = 1 }";
    Example::run(COLUMN).set(&[
        puff,
        "force.x=0",
        "boundary.x=outflow",
        "collision.epsilon=0.1",
        "velocity.x={ from = -7, to = 7, nodes = 32 }",
        "time.end=12",
    ])
}
