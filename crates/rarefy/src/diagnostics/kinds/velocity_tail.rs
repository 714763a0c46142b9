//! A gas whose tail reaches an edge of the velocity grid.
//!
//! It is said at once, and revised at the end for the worst cell of the whole run.

use rarefy_grid::{Side, VelocityRule};

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::{better_grid, fitted_rules, grid_fix, place_of};
use crate::notation::{ENDS, rounded};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("velocity-tail", &[Check::State(check), Check::End(check)]);

/// The room to advise around a gas, in its √T.
const REACH: f64 = 5.0;
/// Each end moves by at least this share of the axis, since a tail need not be that of a Maxwellian.
const LEAST_MARGIN: f64 = 0.25;

fn check(solution: &Solution) -> Option<Finding> {
    let problem = &solution.problem;
    let (sighting, edge) = solution.worst.crowded?;
    let Side { axis, end } = Side::from_index(edge);
    let gas = sighting.cell.gas;
    let mut rules = problem.case.spec().velocity.axes.clone();
    let fitted = fitted_rules(problem).and_then(|fitted| fitted[axis].ends());
    let fix = match widened(rules[axis], gas.u[axis], gas.temperature, fitted) {
        Some(rule) => {
            rules[axis] = rule;
            grid_fix(problem, &rules)
        }
        None => better_grid(problem, None, solution.bounds().chain([gas])),
    };
    let message = format!(
        "f reaches the {} edge of velocity.{} {}, so its tail is cut off: widen it, for example to {fix}",
        ENDS[end],
        problem.case.spec().velocity.axis_name(axis),
        place_of(problem, sighting)
    );
    Some(Finding::new(message, fix))
}

/// An axis with ends, with more room on both at the same spacing, so that a symmetric one stays so.
///
/// It holds the gas that was seen, and the ends that the fit expects the flow to need.
fn widened(rule: VelocityRule, u: f64, temperature: f64, fitted: Option<(f64, f64)>) -> Option<VelocityRule> {
    let (from, to) = rule.ends()?;
    let radius = REACH * temperature.sqrt();
    let (lowest, highest) = fitted.unwrap_or((from, to));
    let lack = (from - lowest.min(u - radius)).max(highest.max(u + radius) - to);
    let margin = lack.max(LEAST_MARGIN * (to - from));
    let nodes = (rule.nodes() as f64 * (1.0 + 2.0 * margin / (to - from))).ceil() as usize;
    let [from, to] = [from - margin, to + margin].map(|end| rounded(end).parse().unwrap_or(end));
    Some(VelocityRule::Midpoint { from, to, nodes: nodes.next_multiple_of(2) })
}

pub(super) fn example() -> Example {
    Example::run("sod").set(&["velocity.x={ from = -6, to = 3.6, nodes = 48 }"])
}
