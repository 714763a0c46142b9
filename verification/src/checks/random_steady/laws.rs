//! The conservation laws, from the results that a user sees. They owe nothing to the solver's own verdict.

use rarefy::Simulation;

use super::flow::Flow;
use crate::tools::max_norm;

/// The terms of a balance must cancel to this share of their size.
const SHARE: f64 = 1e-3;
/// This share of what thermal motion carries is round-off.
const ROUND_OFF: f64 = 1e-11;

/// The largest imbalance of mass, momentum and energy, over that allowed.
pub(super) fn imbalance(flow: &Flow, simulation: &Simulation) -> f64 {
    let summary = simulation.summary();
    let results = &summary.results;
    let ending_in = |ends: &[&str]| -> Vec<f64> {
        let named = results.iter().filter(|result| ends.iter().any(|end| result.name.ends_with(end)));
        named.map(|result| result.value).collect()
    };
    let totals = simulation.record();
    let units = flow.units;
    let volume = totals.mass / results["mean.rho"].value;
    let thrust = results["mean.p"].value * volume / units.length;
    let excess = |terms: &[f64], carried: f64| {
        terms.iter().sum::<f64>()
            / (SHARE * terms.iter().map(|term| term.abs()).sum::<f64>() + ROUND_OFF * carried)
    };

    let mass = match flow.is_open {
        true => excess(&ending_in(&[".mass"]), thrust / units.speed),
        false => summary.drift.mass / ROUND_OFF,
    };

    // Most open flows are halved by a mirror or the axis, which takes a force along y and has no results.
    let axes = if flow.is_open { &["x"][..] } else { &["x", "y"] };
    let momentum = axes.iter().zip(flow.force).map(|(axis, acceleration)| {
        let mut terms = ending_in(&[&format!(".force_{axis}"), &format!(".momentum_{axis}")]);
        terms.push(-acceleration * totals.mass);
        excess(&terms, thrust)
    });

    let mut terms = ending_in(&[".heat", ".energy"]);
    terms.extend(flow.work.iter().map(|(name, factor)| factor * results[name.as_str()].value));
    terms.extend((0..2).map(|axis| -flow.force[axis] * totals.momentum[axis]));
    max_norm(momentum.chain([mass, excess(&terms, thrust * units.speed)]))
}
