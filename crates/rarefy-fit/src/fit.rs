//! The velocity grid of a flow that is given none.

use rarefy_grid::{Gas, VelocityRule};
use rarefy_kinetic::{range, ranges};

use crate::atmosphere::Levelled;
use crate::axisymmetric::fit_polar;
use crate::budget::{BUDGETS, TANGENTIAL};
use crate::needs::{Needs, Unfittable};
use crate::outline::FlowOutline;
use crate::reachable::reachable_gas;
use crate::spectral::fit_spectral;

/// The Knudsen numbers between which the fluid regime gives way to the kinetic one.
const TRANSITION: [f64; 2] = [1e-3, 1e-1];

/// The velocity axes, with room for all that the given gas may turn into, and nodes for its free flight.
pub fn fit_velocity(flow: &FlowOutline) -> Result<Vec<VelocityRule>, Unfittable> {
    let with_rates = |gas: Gas| flow.collision.extreme_rates(gas).map(move |rate| [gas.temperature, rate]);
    let [[coldest, hottest], rates] = ranges(flow.given_gas().flat_map(with_rates));
    let [longest, shortest] = rates.map(|rate| rate.abs().recip());
    let levelled = Levelled::new(flow);
    let level_flow = &levelled.outline(flow);
    let [thinnest, _] = range(level_flow.given_gas().map(|gas| gas.rho));
    let mut states = reachable_gas(level_flow, levelled.head, shortest);
    states.extend(flow.collision.properties().background.map(|gas| Gas { rho: thinnest, ..gas }));

    let is_polar = flow.space.is_axisymmetric();
    let is_radial = is_polar && !flow.varies_along(0);
    let varying = if is_radial { &flow.space.axes()[1..] } else { flow.space.axes() };
    let [length, _] = range(varying.iter().map(|axis| axis.length()));
    let knudsen = longest / flow.end.min(length / hottest.sqrt());
    let kinetic = (knudsen / TRANSITION[0]).max(1.0).log(TRANSITION[1] / TRANSITION[0]).min(1.0);
    let dimensions = flow.space.axes().len();
    let needs = Needs { flow, budget: &BUDGETS[dimensions - 1], states: &states, coldest, thinnest, kinetic };
    if is_polar {
        return fit_polar(&needs, is_radial);
    }
    if flow.collision.properties().is_spectral {
        return fit_spectral(&needs);
    }
    let across = Needs { budget: &TANGENTIAL, ..needs };
    let tangential = (dimensions..flow.resolved).map(|axis| across.tangential(axis));

    if let Some(temperature) = needs.mild_temperature() {
        let normal = (0..dimensions).map(|axis| Ok(needs.hermite(axis, temperature)));
        let rules: Vec<VelocityRule> = normal.chain(tangential.clone()).collect::<Result<_, _>>()?;
        if needs.allows_hermite(&rules) {
            return Ok(rules);
        }
    }
    let normal = (0..dimensions).map(|axis| needs.across_duct(axis).map_or_else(|| needs.midpoint(axis), Ok));
    let rules: Vec<VelocityRule> = normal.chain(tangential).collect::<Result<_, _>>()?;
    Ok(needs.with_nodes_for_flight(rules))
}
