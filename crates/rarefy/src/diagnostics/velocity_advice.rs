//! What to tell the user about a velocity grid that gives a wrong answer.

use rarefy_fit::{
    FreeFlight, PolarNeeds, angles_for_swirl, flight_axes, refined_for_flight, spacing_for_force,
    spectral_rules,
};
use rarefy_grid::{Gas, VelocityRule};
use rarefy_kinetic::range;

use crate::notation::rounded;
use crate::setup::Problem;

/// An error above this share of the flow's own variation gets a warning.
pub(crate) const TOLERATED_SHARE: f64 = 0.03;
/// An axis that ends within the first of these many √T from a gas is widened to the second.
const REACH: [f64; 2] = [4.0, 6.0];
/// The widest spacing to advise, in the √T of the coldest gas.
const SPACING: f64 = 0.8;

/// The warning, if free flight will put the fields of some output time wrong.
pub(crate) fn too_few_nodes(problem: &Problem) -> Option<String> {
    let flow = problem.outline(problem.time.end);
    if flow.forgets_its_start() {
        return None;
    }
    let axes = &flight_axes(&problem.case.spec().velocity.axes);
    let flight = FreeFlight::new(&flow, axes)?;
    let error = flight.worst_error(axes);
    (error.share > TOLERATED_SHARE).then(|| {
        let budget = if problem.is_grid_fitted { ", and the fit has reached its budget" } else { "" };
        format!(
            "the velocity grid is too coarse for molecules that fly this long{budget}: at t = {} its error will \
             be about {}% of the variation that is left in the gas; {}",
            rounded(error.time),
            percent(error.share),
            better_grid(problem, Some(&flight), [])
        )
    })
}

/// A share as a whole percentage.
pub(crate) fn percent(share: f64) -> String {
    rounded((100.0 * share).round())
}

/// The keys of a grid that holds the given gas and the gas `reached`, and has the nodes for this flight.
pub(crate) fn better_grid(
    problem: &Problem,
    flight: Option<&FreeFlight>,
    reached: impl IntoIterator<Item = Gas, IntoIter: Clone>,
) -> String {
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

    let mut case = problem.case.clone();
    case.spec_mut().velocity.fill(rules.clone(), problem.case.units());
    // A case gives all of its axes, or none.
    let changed = (0..rules.len()).filter(|&axis| problem.is_grid_fitted || rules[axis] != present[axis]);
    let setting = |axis: usize| {
        let key = format!("velocity.{}", case.spec().velocity.axis_name(axis));
        format!("{key} = {}", case.spec().written_value(&key).unwrap_or_default())
    };
    format!("set {}", changed.map(setting).collect::<Vec<_>>().join(" and "))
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
