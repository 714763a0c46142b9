//! What to tell the user about a velocity grid that gives a wrong answer.

use rarefy_fit::{
    FreeFlight, PolarNeeds, angles_for_swirl, fit_velocity, refined_for_flight, spacing_for_force,
    spectral_rules,
};
use rarefy_grid::{Gas, VelocityRule};
use rarefy_kinetic::range;

use super::fix::Fix;
use crate::notation::{describe_cell, rounded, to_digits};
use crate::setup::Problem;
use crate::solution::Sighting;

/// An error above this share of the flow's own variation gets a warning.
pub(super) const TOLERATED_SHARE: f64 = 0.03;
/// A smaller relative error gets no warning, however uniform the gas.
pub(super) const LEAST_NOTABLE: f64 = 1e-6;
/// An axis that ends within the first of these many √T from a gas is widened to the second.
const REACH: [f64; 2] = [4.0, 6.0];
/// The widest spacing to advise, in the √T of the coldest gas.
const SPACING: f64 = 0.8;

/// A share as a whole percentage.
pub(super) fn percent(share: f64) -> String {
    rounded((100.0 * share).round())
}

/// The keys of a grid that holds the given gas and the gas `reached`, and has the nodes for this flight.
pub(super) fn better_grid(
    problem: &Problem,
    flight: Option<&FreeFlight>,
    reached: impl IntoIterator<Item = Gas, IntoIter: Clone>,
) -> Fix {
    let gas = problem.given_gas().chain(reached);
    let flow = problem.outline(problem.time.end);
    let present = &problem.case.spec().velocity.axes;
    let mut rules = present.clone();
    let is_polar = problem.equation.velocity.is_polar();
    if is_polar {
        let mut needs = PolarNeeds::at_least(present);
        needs.angles = needs.angles.max(angles_for_swirl(&flow, gas.clone()));
        rules[1..].copy_from_slice(&needs.rules(gas.clone()).0);
    }
    let is_spectral = problem.equation.collision.properties().is_spectral;
    if is_spectral {
        rules = spectral_rules(&flow, present, gas.clone());
    }
    let is_open =
        |axis: usize| !is_polar || (axis == 0 && (flight.is_none() || problem.equation.varies_along(0)));
    for (axis, rule) in rules.iter_mut().enumerate().filter(|&(axis, _)| !is_spectral && is_open(axis)) {
        // Free flight does not blame an axis that space lacks.
        if flight.is_none() || axis < problem.equation.space.axes().len() {
            let is_symmetric = problem.equation.velocity.axes()[axis].is_symmetric();
            let least_reach = if flight.is_some() { REACH[0] } else { REACH[1] };
            *rule =
                holding(*rule, axis, gas.clone(), least_reach, spacing_for_force(&flow, axis), is_symmetric);
        }
    }
    if let Some(flight) = flight {
        rules = refined_for_flight(flight, &rules);
    }
    if rules == *present {
        rules.iter_mut().for_each(|rule| *rule.nodes_mut() *= 2);
    }

    grid_fix(problem, &rules)
}

/// The keys that turn the velocity grid of a problem into one with these `rules`.
pub(super) fn grid_fix(problem: &Problem, rules: &[VelocityRule]) -> Fix {
    let present = &problem.case.spec().velocity.axes;
    let mut case = problem.case.clone();
    case.spec_mut().velocity.fill(rules.to_vec(), problem.case.units());
    let velocity = &case.spec().velocity;
    let key = |axis: usize| format!("velocity.{}", velocity.axis_name(axis));
    let whole = |axis: usize| {
        Fix::set(key(axis), with_short_numbers(&case.spec().written_value(&key(axis)).unwrap_or_default()))
    };
    let nodes = |axis: usize| Fix::set(format!("{}.nodes", key(axis)), rules[axis].nodes());
    let differs_in_nodes_alone = |axis: usize| {
        let mut rule = present[axis];
        *rule.nodes_mut() = rules[axis].nodes();
        rule == rules[axis]
    };

    let changed = || (0..rules.len()).filter(|&axis| rules[axis] != present[axis]);
    if changed().all(differs_in_nodes_alone) {
        return changed().map(nodes).collect();
    }
    if !problem.is_grid_fitted {
        return changed().map(whole).collect();
    }
    // A whole axis ends the fit, so the case then needs them all, and their number sets γ.
    let has_other_default = !case.is_in_si_units() && velocity.reduced > 0;
    let reduced = has_other_default.then(|| Fix::set("velocity.reduced", velocity.reduced));
    (0..rules.len()).map(whole).chain(reduced).collect()
}

/// An inline table with its fractions rounded, for a person to read and to type.
fn with_short_numbers(table: &str) -> String {
    let shorten = |word: &str| {
        let number = word.trim_end_matches(',');
        let short = number.parse().ok().filter(|_| number.contains('.')).map(|value| to_digits(value, 5));
        short.map_or(word.into(), |short| word.replace(number, &short))
    };
    table.split(' ').map(shorten).collect::<Vec<_>>().join(" ")
}

/// The axes that the fit would give the flow, which allow for the gas that it has yet to reach.
pub(super) fn fitted_rules(problem: &Problem) -> Option<Vec<VelocityRule>> {
    fit_velocity(&problem.outline(problem.time.end)).ok()
}

/// When and where a cell was seen.
pub(super) fn place_of(problem: &Problem, sighting: Sighting) -> String {
    let point = describe_cell(&problem.equation.space, sighting.cell.cell);
    match problem.cycles {
        Some(_) => format!("at {point}"),
        None => format!("at t = {} and {point}", rounded(sighting.time)),
    }
}

/// A midpoint rule that holds every gas. It keeps the ends of `rule` if they are `least_reach` √T from each.
fn holding(
    rule: VelocityRule,
    axis: usize,
    gas: impl Iterator<Item = Gas> + Clone,
    least_reach: f64,
    widest_spacing: f64,
    is_symmetric: bool,
) -> VelocityRule {
    let end = |side: f64, reach: f64| {
        gas.clone().map(|gas| side * gas.u[axis] + reach * gas.temperature.sqrt()).fold(f64::MIN, f64::max)
    };
    let [coldest, _] = range(gas.clone().map(|gas| gas.temperature));
    let mut spacing = widest_spacing.min(SPACING * coldest.sqrt());
    let mut ends = [-1.0, 1.0].map(|side| end(side, REACH[1]));
    if is_symmetric {
        ends = [ends[0].max(ends[1]); 2];
    }
    let mut ends = ends.map(|end| rounded(end).parse().unwrap_or(end));
    if let Some((from, to)) = rule.ends() {
        spacing = spacing.min((to - from) / rule.nodes() as f64);
        let is_wide = -from >= end(-1.0, least_reach) && to >= end(1.0, least_reach);
        ends = if is_wide { [-from, to] } else { [ends[0].max(-from), ends[1].max(to)] };
    }
    let nodes = ((ends[0] + ends[1]) / spacing - 1e-6).ceil() as usize;
    VelocityRule::Midpoint { from: -ends[0], to: ends[1], nodes: nodes.next_multiple_of(2) }
}
