//! The velocity grid and the directions of a spectral operator. It needs equal spacing on every axis.

use std::f64::consts::PI;

use rarefy_grid::{Gas, VelocityGrid, VelocityRule};
use rarefy_kinetic::{gas_ranges, range};

use crate::fluid::spacing_for_force;
use crate::needs::{Needs, Unfittable};
use crate::outline::FlowOutline;
use crate::rounding::round_with;

/// The spacing in the kinetic regime across a side at which f jumps, for 1, 2 and 3 space axes.
const WALL_SPACING: [f64; 3] = [0.3, 0.5, 0.8];
/// The same along the other axes of space.
const OPEN_SPACING: [f64; 3] = [0.6, 0.7, 0.8];
/// The grid follows a gas that cools until its σ has fallen by this factor.
const COOLING: f64 = 2.0;
/// The most nodes on an axis for the Maxwellians alone, with 2 and with 3 velocity axes.
const MOST_NODES: [f64; 2] = [256.0, 96.0];
/// An axis that would need more may be coarser by this factor, before it is refused.
const COARSEST: f64 = 1.25;
/// The spacing may be wider than the operator asks by this factor, if that saves nodes.
const SLACK: f64 = 1.03;
/// The error in the conductivity of a gas off the middle of an axis is this factor, with 2 and with 3 velocity axes,
/// times (L³/d)·exp(−π²/2Δv²). L is half the axis, d the distance to its nearer end, and σ = 1. It is fitted to runs.
const WRAP_GAIN: [f64; 2] = [1.5, 4.0];
/// The share of L beyond which its collisions reach round the end, and the error that is allowed there.
const WRAP_ONSET: f64 = 0.2;
const WRAP_TOLERANCE: f64 = 0.01;
/// The error in the flow along a slit is about this factor times this power of Δv/(νH). It is fitted to runs.
const SLOW_ERROR: (f64, f64) = (0.047, 1.14);
/// The Δv/(νH) at which that is one percent, and the finest spacing that is spent on it.
const SLOW_SPACING: f64 = 0.25;
const FINEST: f64 = 0.028;
/// The directions with 2 and with 3 velocity axes, for mild flows and for those with streams or strong shocks.
const DIRECTIONS: [[usize; 2]; 2] = [[4, 8], [13, 25]];
/// A flow is mild while its u differs by less than the first of these in σ, and its T by less than the second factor.
const MILD: [f64; 2] = [2.0, 5.0];

/// The number of directions for a flow that is given this gas.
pub fn fit_directions(dimensions: usize, gas: impl Iterator<Item = Gas>) -> usize {
    let [_, [cold, hot], speeds @ ..] = gas_ranges(gas);
    let widths = speeds.into_iter().map(|[low, high]| high - low);
    let is_mild = widths.fold(0.0, f64::hypot) < MILD[0] * cold.sqrt() && hot < MILD[1] * cold;
    let [for_mild, for_strong] = DIRECTIONS[dimensions - 2];
    if is_mild { for_mild } else { for_strong }
}

/// Midpoint rules that hold all the gas of a flow, with nodes for its walls and for its free flight.
pub(crate) fn fit_spectral(needs: &Needs) -> Result<Vec<VelocityRule>, Unfittable> {
    let rules = (0..needs.flow.resolved).map(|axis| fit_axis(needs, axis)).collect::<Result<_, _>>()?;
    let mut rules = needs.with_nodes_for_flight(rules);
    for (axis, rule) in rules.iter_mut().enumerate() {
        *rule.nodes_mut() = fast_size(axis, rule.nodes() as f64);
    }
    Ok(rules)
}

fn fit_axis(needs: &Needs, axis: usize) -> Result<VelocityRule, Unfittable> {
    let flow = needs.flow;
    let model = flow.collision.properties();
    let given = needs.coldest.sqrt();
    let [from, to] = needs.interval(axis, model.least_reach);
    let count = |spacing: f64| (to - from) / spacing;
    let most = MOST_NODES[flow.resolved - 2];
    let least = count(model.widest_spacing * given);
    if !(least <= COARSEST * most && from.abs().max(to.abs()) < 1e9 * given) {
        return Err(Unfittable { axis, interval: [from, to], nodes: least.ceil(), coldest: needs.coldest });
    }
    let followed = |&gas: &Gas| Gas { temperature: gas.temperature.max((given / COOLING).powi(2)), ..gas };
    let [spacing, _] =
        range(needs.states.iter().map(|gas| widest_spacing(flow, &followed(gas), axis, [from, to])));
    let mut nodes =
        count(SLACK * spacing).min(most).max(count(spacing_for_force(flow, axis)).min(4.0 * most));
    let dimensions = flow.space.axes().len();
    if axis < dimensions && flow.varies_along(axis) {
        let kinetic = if needs.jumps(axis) { WALL_SPACING } else { OPEN_SPACING }[dimensions - 1];
        nodes =
            nodes.max(count(needs.blend([SLACK * model.widest_spacing, kinetic]) * given).min(4.0 * most));
    }
    if let Some(speed) = slow_speed(flow, axis).filter(|_| dimensions == 1) {
        nodes = nodes.max(count((SLOW_SPACING * speed).max(FINEST * given)));
    }
    let round = |value: f64| round_with(|x| (x - 1e-6).ceil(), value, 0.01 * (to - from));
    Ok(VelocityRule::Midpoint { from: 0.0 - round(-from), to: round(to), nodes: fast_size(axis, nodes) })
}

/// The spacing that gives a gas its conductivity, on an axis with these ends.
///
/// The modes that the nodes cut off leave ripples as far as collisions reach. Those cancel in the heat flux, unless
/// they run over an end of the periodic axis.
fn widest_spacing(flow: &FlowOutline, gas: &Gas, axis: usize, [from, to]: [f64; 2]) -> f64 {
    let sigma = gas.temperature.sqrt();
    let half = 0.5 * (to - from) / sigma;
    let offset = (gas.u[axis] - from.midpoint(to)).abs() / sigma;
    let onset = (offset / (WRAP_ONSET * half)).min(1.0).powi(2);
    let gain = WRAP_GAIN[flow.resolved - 2] * onset * half.powi(3) / (half - offset);
    let for_ripples = PI / (2.0 * (gain / WRAP_TOLERANCE).max(1.0).ln()).sqrt();
    sigma * for_ripples.min(flow.collision.properties().widest_spacing)
}

/// The next size whose transform is fast. Rows along x fill whole vectors.
fn fast_size(axis: usize, nodes: f64) -> usize {
    let has_small_factors = |&size: &usize| {
        let mut rest = size;
        for prime in [2, 3, 5, 7] {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
        rest == 1
    };
    let unit = if axis == 0 { 4 } else { 2 };
    let first = ((nodes - 1e-6).ceil() as usize).max(1).next_multiple_of(unit);
    (first..).step_by(unit).find(has_small_factors).unwrap_or(first)
}

/// νH, if a force drives the gas along walls that are H apart across this axis.
///
/// Molecules that are slower than this across the slit collide before they reach a wall, and carry much of the flow.
fn slow_speed(flow: &FlowOutline, axis: usize) -> Option<f64> {
    let is_driven = (0..3).any(|other| other != axis && flow.force[other] != 0.0 && flow.is_periodic(other));
    let mirrors = flow.mirrors(axis).into_iter().filter(|&mirrors| mirrors).count();
    let gap = flow.space.axes().get(axis)?.length() * (1 + mirrors) as f64;
    (is_driven && flow.diffuse_ends(axis) > 0).then(|| flow.mean_rate() * gap)
}

/// The relative error that equal spacing leaves in a flow which a force drives along walls.
pub fn slow_molecule_error(flow: &FlowOutline, grid: &VelocityGrid) -> f64 {
    let (factor, power) = SLOW_ERROR;
    let error =
        |axis: usize| Some(factor * (grid.axes()[axis].spacing() / slow_speed(flow, axis)?).powf(power));
    (0..flow.space.axes().len()).filter_map(error).fold(0.0, f64::max)
}

/// These midpoint `rules`, made wide and fine enough for every gas and for the slow molecules of the flow.
pub fn spectral_rules(
    flow: &FlowOutline,
    rules: &[VelocityRule],
    gas: impl Iterator<Item = Gas> + Clone,
) -> Vec<VelocityRule> {
    let model = flow.collision.properties();
    let better = |(axis, &rule): (usize, &VelocityRule)| {
        let Some((from, to)) = rule.ends() else { return rule };
        let ends = |gas: Gas| {
            [-1.0, 1.0].map(|side| gas.u[axis] + side * model.least_reach * gas.temperature.sqrt())
        };
        let [lower, upper] = range(gas.clone().flat_map(ends).chain([from, to]));
        let [lower, upper] =
            if from == -to { [lower.min(-upper), upper.max(-lower)] } else { [lower, upper] };
        let for_slow = slow_speed(flow, axis).map_or(f64::INFINITY, |speed| SLOW_SPACING * speed);
        let [for_gas, _] = range(gas.clone().map(|gas| widest_spacing(flow, &gas, axis, [lower, upper])));
        let present = (to - from) / rule.nodes() as f64;
        let spacing = present.min(for_gas).min(for_slow).min(spacing_for_force(flow, axis));
        let round = |value: f64| round_with(|x| (x - 1e-6).ceil(), value, 0.01 * (upper - lower));
        let nodes = fast_size(axis, ((upper - lower) / spacing).min(1e6));
        VelocityRule::Midpoint { from: 0.0 - round(-lower), to: round(upper), nodes }
    };
    rules.iter().enumerate().map(better).collect()
}
