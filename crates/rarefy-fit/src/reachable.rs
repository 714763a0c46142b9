//! An estimate of the states that a flow will reach, to size its velocity grid.
//!
//! Along the lines of cells through the most extreme gas, the extreme states meet in Riemann problems,
//! and so do the states that come of those. Shear and forces then add their speed and heat.

use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::{Gas, Region, Side};
use rarefy_kinetic::{GasField, gas_at_pressure, line_through, range, ranges};
use rarefy_transport::FluidLimit;

use crate::bodies::at_bodies;
use crate::outline::FlowOutline;
use crate::sides::{channel_speed, drained, driven_by_pressure, heated_by_friction};

/// Values this close, as a share of their range, count as equal. Round-off then picks no favourite.
pub(crate) const TIE: f64 = 1e-6;
/// A gas that falls overshoots, and cools by up to this many times the drop of an atmosphere at rest.
const COOLING_MARGIN: f64 = 1.5;

/// The given states and those that they lead to. A vacuum appears as a gas with T = 0.
///
/// `head` is the most work per unit mass that the force can do along each axis that has a reflecting end, and
/// `free_time` the shortest time between collisions.
pub(crate) fn reachable_gas(flow: &FlowOutline, head: [f64; 3], free_time: f64) -> Vec<Gas> {
    let mut states = select(&flow.boundary_gas());
    for (axis, line) in extreme_lines(flow.initial, flow.space.axes().len()) {
        states.extend(along_line(flow, axis, line));
    }
    let mut pushed = Vec::new();
    for axis in 0..flow.resolved {
        let gains = match flow.speed_gains {
            Some(gains) => vec![-gains[axis][0], gains[axis][1]],
            None => vec![flow.force[axis] * flow.end],
        };
        for gain in gains {
            pushed.extend(forced(flow, &states, axis, gain, head[axis], free_time));
        }
    }
    states.extend(pushed);
    states.extend(driven_by_pressure(flow, &select(&states), free_time));
    states.extend(at_bodies(flow, &select(&states)));
    states.extend(heated_by_friction(flow, &select(&states), free_time));
    states.extend(drained(flow, &select(&states)));
    states
}

/// The lines of cells through the most extreme gas of a field, each with its axis.
pub(crate) fn extreme_lines(field: &dyn GasField, dimensions: usize) -> Vec<(usize, Region)> {
    let whole = field.mesh();
    let cells: Vec<[usize; 3]> = extremes(field.iter()).into_iter().map(|index| whole.cell(index)).collect();
    let mut lines = Vec::new();
    for axis in 0..dimensions {
        for &cell in &cells {
            let line = (axis, line_through(whole, cell, axis));
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
    }
    lines
}

/// The first and the last index at which each of ρ, T, p and u is least or greatest, in order.
fn extremes(gas: impl Iterator<Item = Gas> + Clone) -> Vec<usize> {
    let values = gas
        .map(|Gas { rho, u: [ux, uy, uz], temperature }| [rho, temperature, rho * temperature, ux, uy, uz]);
    let ranges = ranges(values.clone());
    let mut spans: [[Option<[usize; 2]>; 2]; 6] = Default::default();
    for (index, values) in values.enumerate() {
        for ((value, [low, high]), spans) in values.into_iter().zip(ranges).zip(&mut spans) {
            for (extreme, span) in [low, high].into_iter().zip(spans) {
                if (value - extreme).abs() <= TIE * (high - low).min(extreme.abs()) {
                    let [_, last] = span.get_or_insert([index; 2]);
                    *last = index;
                }
            }
        }
    }
    let mut indices: Vec<usize> = spans.into_iter().flatten().flatten().flatten().collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

/// The extreme states, in their order.
fn select(gas: &[Gas]) -> Vec<Gas> {
    let gas: Vec<Gas> = gas.iter().copied().filter(Gas::is_physical).collect();
    let mut selected: Vec<Gas> = extremes(gas.iter().copied()).into_iter().map(|index| gas[index]).collect();
    selected.dedup();
    selected
}

/// The states of one line of cells and of its two ends, and two generations of their waves.
fn along_line(flow: &FlowOutline, axis: usize, line: Region) -> Vec<Gas> {
    let whole = flow.space.region();
    let cells = flow.initial.within(line);
    let mut given = select(&cells);
    for (end, neighbour) in [cells[0], cells[cells.len() - 1]].into_iter().enumerate() {
        let boundary = &flow.boundaries[axis][end];
        let side = Side { axis, end };
        for gas in flow.at_all_times().flat_map(|flow| flow.boundaries[axis][end].gas(side, whole, line)) {
            let gas = match boundary.properties().fluid_limit {
                FluidLimit::SlipWall => Gas { rho: neighbour.rho, ..gas },
                FluidLimit::Pressure => gas_at_pressure(flow.gamma(), side, gas, neighbour),
                FluidLimit::Periodic | FluidLimit::Outflow | FluidLimit::Inflow | FluidLimit::Vacuum => gas,
            };
            given.insert(side.choose(0, given.len()), gas);
        }
    }
    let first = waves(flow, axis, &given);
    let second = waves(flow, axis, &select(&first));
    [given, first, second].concat()
}

/// What forms where these states, in their order along `axis`, meet each other or a reflecting end.
fn waves(flow: &FlowOutline, axis: usize, states: &[Gas]) -> Vec<Gas> {
    let ends = flow.ends(axis);
    let mirrored = |mut gas: Gas| {
        gas.u[axis] = -gas.u[axis];
        gas
    };
    // A pair is sorted by i + j, twice its mean position, so that the results are in order along the axis too.
    let mut pairs = Vec::new();
    for (i, &left) in states.iter().enumerate() {
        for (j, &right) in states.iter().enumerate() {
            if i < j || (flow.is_closed(axis) && i != j) {
                pairs.push((i + j, left, right));
            }
        }
        pairs.extend(ends[0].reflects().then(|| (0, mirrored(left), left)));
        pairs.extend(ends[1].reflects().then(|| (2 * states.len(), left, mirrored(left))));
    }
    pairs.sort_by_key(|pair| pair.0);
    pairs.into_iter().flat_map(|(_, left, right)| star_states(flow.gamma(), axis, left, right)).collect()
}

/// The gas on either side of the contact, with the heat of mixing any slip along it.
fn star_states(gamma: f64, axis: usize, left: Gas, right: Gas) -> Vec<Gas> {
    let primitive = |gas: Gas| Primitive::new(gas.rho, [gas.u[axis], 0.0, 0.0], gas.rho * gas.temperature);
    let Ok(riemann) = Riemann::new(gamma, primitive(left), primitive(right)) else { return Vec::new() };
    let Some(star) = riemann.star() else {
        return [left, right].map(|gas| Gas { temperature: 0.0, ..gas }).into();
    };
    // Equal parts at ±Δu/2 turn the energy Δu²/8 into heat, and the specific heat is 1/(γ − 1).
    let slip: f64 = (0..3).filter(|&d| d != axis).map(|d| (left.u[d] - right.u[d]).powi(2)).sum();
    let behind = |(Gas { mut u, .. }, rho): (Gas, f64)| {
        u[axis] = star.u();
        Gas { rho, u, temperature: star.p() / rho + 0.125 * (gamma - 1.0) * slip }
    };
    [(left, star.rho_left()), (right, star.rho_right())].map(behind).into()
}

/// The states once the force along `axis` has acted on them, which would give a free gas the velocity `gain`.
fn forced(flow: &FlowOutline, states: &[Gas], axis: usize, gain: f64, head: f64, free_time: f64) -> Vec<Gas> {
    let acceleration = flow.force[axis].abs();
    let [coldest, _] = range(states.iter().filter(|gas| gas.is_physical()).map(|gas| gas.temperature));
    // Without friction or a floor the gas only gains speed. Both limit that, and turn the work into heat.
    let mut speed = channel_speed(flow, axis, acceleration, coldest, free_time).min(gain.abs());
    if flow.reflects(axis) {
        speed = speed.min((2.0 * head).sqrt());
    }
    let heats = flow.reflects(axis)
        || (0..flow.space.axes().len()).any(|d| d != axis && flow.diffuse_ends(d) > 0)
        || flow.has_body(|wall| wall.is_diffuse);
    let heat = if heats { 0.5 * (flow.gamma() - 1.0) * speed * speed } else { 0.0 };
    let pushed = |&(mut gas): &Gas| {
        gas.u[axis] += speed.copysign(gain);
        gas.temperature += heat;
        gas
    };
    let mut forced: Vec<Gas> = states.iter().filter(|_| speed > 0.0).map(pushed).collect();
    if flow.reflects(axis) {
        // The gas falls away from one end and onto the other.
        forced.extend(waves(flow, axis, &select(&forced)));
        // In an adiabatic atmosphere, the enthalpy γT/(γ − 1) falls by the work done against the force.
        let drop = heat / flow.gamma();
        // The top of it thins out as it cools, and so never reaches T = 0.
        let cooled = |temperature: f64| temperature * (-COOLING_MARGIN * drop / temperature).exp();
        let gases = states.iter().filter(|gas| gas.is_physical());
        forced.extend(gases.map(|&gas| Gas { temperature: cooled(gas.temperature), ..gas }));
    }
    forced
}
