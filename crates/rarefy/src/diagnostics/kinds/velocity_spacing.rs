//! A gas that is too cold for the spacing of the velocity grid.
//!
//! It is said at once, and revised at the end for the worst cell of the whole run.

use rarefy_grid::{Gas, VelocityRule};
use rarefy_kinetic::VelocityLimits;

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::{better_grid, fitted_rules, grid_fix, place_of};
use crate::setup::Problem;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("velocity-spacing", &[Check::State(check), Check::End(check)]);

/// The spacing to advise for a cold gas, in its √T.
const SPACING: f64 = 0.7;

fn check(solution: &Solution) -> Option<Finding> {
    let problem = &solution.problem;
    let sighting = solution.worst.unresolved?;
    let gas = sighting.cell.gas;
    let fix = match finer_rules(problem, &gas) {
        Some(rules) => grid_fix(problem, &rules),
        None => better_grid(problem, None, solution.bounds().chain([gas])),
    };
    let velocity = &problem.case.spec().velocity;
    let coarse = (0..velocity.axes.len()).filter(|&axis| is_too_coarse(problem, axis, &gas));
    let names: Vec<String> = coarse.map(|axis| format!("velocity.{}", velocity.axis_name(axis))).collect();
    let message = format!(
        "the gas is too cold for the spacing of {} {}, where T = {}: set {fix}",
        names.join(" and "),
        place_of(problem, sighting),
        problem.case.temperature_text(gas.temperature),
    );
    Some(Finding::new(message, fix))
}

fn is_too_coarse(problem: &Problem, axis: usize, gas: &Gas) -> bool {
    VelocityLimits::coldest(&problem.equation.velocity, axis, gas) > gas.temperature
}

/// The axes with nodes enough for this gas, and for more cooling. Those of a Gauss rule do not close up in proportion.
fn finer_rules(problem: &Problem, gas: &Gas) -> Option<Vec<VelocityRule>> {
    let grid = &problem.equation.velocity;
    let spacing = SPACING * gas.temperature.sqrt();
    let fitted = fitted_rules(problem);
    let fitted_spacing = |axis: usize| {
        let rule = fitted.as_ref()?[axis];
        rule.ends().map(|(from, to)| (to - from) / rule.nodes() as f64)
    };
    let mut rules = problem.case.spec().velocity.axes.clone();
    for (axis, rule) in rules.iter_mut().enumerate() {
        if !is_too_coarse(problem, axis, gas) {
            continue;
        }
        *rule.nodes_mut() = if rule.is_angles() {
            let nodes = rule.nodes() as f64 * grid.gap(axis, &gas.u, gas.temperature) / spacing;
            (nodes.ceil() as usize).next_multiple_of(4)
        } else {
            let (from, to) = rule.ends()?;
            let spacing = fitted_spacing(axis).map_or(spacing, |fitted| fitted.min(spacing));
            (((to - from) / spacing).ceil() as usize).next_multiple_of(2)
        };
    }
    Some(rules)
}

pub(super) fn example() -> Example {
    Example::run("sod").set(&[
        "initial={ rho = 1, T = 1, ux = 'if(x < 0.5, -0.8, 0.8)' }",
        "velocity.x={ from = -8, to = 8, nodes = 18 }",
        "time={ end = 0.1 }",
    ])
}
