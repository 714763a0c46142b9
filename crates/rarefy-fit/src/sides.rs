//! What the sides make of the gas in the long run: streams between pressures, heat between adiabatic walls, and
//! the cold of a vessel that empties.

use std::f64::consts::TAU;

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::{gas_at_loss, range};
use rarefy_transport::{FluidLimit, Properties};

use crate::outline::FlowOutline;

/// Poiseuille flow dissipates 16/3 times as much as Couette flow with the same top speed.
const POISEUILLE_HEATING: f64 = 16.0 / 3.0;

/// The speed that an `acceleration` along `axis` gives by the end of the run, against the friction of any channel.
pub(crate) fn channel_speed(
    flow: &FlowOutline,
    axis: usize,
    acceleration: f64,
    temperature: f64,
    free_time: f64,
) -> f64 {
    let mut speed = acceleration * flow.end;
    // The gap H or the radius R, and the factor in Poiseuille's aH²/8ν or aR²/4ν.
    let walled = flow.space.axes().iter().enumerate().filter_map(|(d, line)| {
        let is_tube = flow.space.is_axisymmetric() && d == 1 && flow.diffuse_ends(d) == 1;
        (d != axis && (flow.diffuse_ends(d) == 2 || is_tube))
            .then(|| (line.length(), if is_tube { 4.0 } else { 8.0 }))
    });
    for (gap, shape) in walled.chain(flow.gap_between_bodies().map(|gap| (gap, 4.0))) {
        // The kinematic viscosity is ν = Tτ, and the second term is the slip at the walls.
        let viscous = gap.powi(2) / (shape * temperature * free_time);
        speed = speed.min(acceleration * (viscous + 2.0 * gap / temperature.sqrt()));
    }
    speed
}

/// The states in the streams that differences of pressure keep up through each side that holds one.
pub(crate) fn driven_by_pressure(flow: &FlowOutline, states: &[Gas], free_time: f64) -> Vec<Gas> {
    let limit = |side: Side| flow.ends(side.axis)[side.end].fluid_limit;
    let open = flow.space.sides().filter(|&side| limit(side) != FluidLimit::SlipWall);
    let [low, high] =
        range(open.flat_map(|side| flow.ever_entering(side)).map(|gas| gas.rho * gas.temperature));
    let lost = flow.space.sides().map(|side| flow.lost_share(side)).fold(0.0, f64::max);
    let drop = 1.0 - (1.0 - lost) * low / high;
    let gamma = flow.gamma();
    let mut driven = Vec::new();
    for side in flow.space.sides().filter(|&side| limit(side) == FluidLimit::Pressure && drop > 0.0) {
        let length = flow.space.axes()[side.axis].length();
        for gas in states {
            // Δp/ρL acts as a force, until the stream chokes.
            let acceleration = drop * gas.temperature / length;
            let speed = channel_speed(flow, side.axis, acceleration, gas.temperature, free_time);
            let speed = speed.min((gamma * gas.temperature).sqrt());
            let temperature =
                gas.temperature / (1.0 + 0.5 * (gamma - 1.0) / gamma * speed * speed / gas.temperature);
            for signed in [-speed, speed] {
                let mut u = gas.u;
                u[side.axis] = signed;
                driven.push(Gas { u, temperature, ..*gas });
            }
        }
    }
    driven
}

/// The states that shear heats next to an adiabatic wall. If no side takes that heat, it adds up.
pub(crate) fn heated_by_friction(flow: &FlowOutline, states: &[Gas], free_time: f64) -> Vec<Gas> {
    let is_insulated = |wall: Properties| wall.is_diffuse && !wall.takes_heat;
    let sides = flow.space.sides().filter(|side| is_insulated(flow.ends(side.axis)[side.end]));
    let between_bodies = flow.gap_between_bodies().filter(|_| flow.has_body(is_insulated));
    let is_cooled = flow.has_side(|side| side.takes_heat) || flow.has_body(|wall| wall.takes_heat);
    let mut heated = Vec::new();
    for gap in sides.map(|side| flow.space.axes()[side.axis].length()).chain(between_bodies) {
        let spreads = (0..3).map(|d| range(states.iter().map(|gas| gas.u[d])));
        let slip_squared: f64 = spreads.map(|[low, high]| (high - low).powi(2)).sum();
        let shape = if flow.force == [0.0; 3] { 1.0 } else { POISEUILLE_HEATING };
        // The specific heat is 1/(γ − 1).
        let heat = (flow.gamma() - 1.0) * slip_squared;
        for gas in states {
            let mut temperature = gas.temperature + 0.5 * heat;
            if heat > 0.0 && !is_cooled && !flow.seeks_steady_state {
                // The shear is at most ρTτU/H, and at most that of free molecules, ρU√(T/2π).
                let gain = shape * heat * flow.end / gap;
                let viscous = temperature * (gain * free_time / gap).exp();
                let free = (temperature.sqrt() + 0.5 * gain / TAU.sqrt()).powi(2);
                temperature = viscous.min(free);
            }
            heated.push(Gas { temperature, ..*gas });
        }
    }
    heated
}

/// The states at the sides that lose gas. Where nothing makes up for the loss, the gas also cools as it thins.
pub(crate) fn drained(flow: &FlowOutline, states: &[Gas]) -> Vec<Gas> {
    let gamma = flow.gamma();
    let sides: Vec<Side> = flow.space.sides().filter(|&side| flow.lost_share(side) > 0.0).collect();
    let leaving = |gas: Gas, side: &Side| gas_at_loss(gamma, *side, flow.lost_share(*side), gas);
    let mut drained: Vec<Gas> =
        sides.iter().flat_map(|side| states.iter().map(|&gas| leaving(gas, side))).collect();
    if sides.is_empty() || flow.has_side(|side| side.supplies_gas) || flow.seeks_steady_state {
        return drained;
    }
    let mut corner = sides.clone();
    corner.dedup_by_key(|side| side.axis);
    for &gas in states {
        let travel = gas.temperature.sqrt() * flow.end;
        let stretch =
            |side: &Side| 1.0 + flow.lost_share(*side) * travel / flow.space.axes()[side.axis].length();
        let expansion: f64 = sides.iter().map(stretch).product();
        let thinned = Gas {
            rho: gas.rho / expansion,
            temperature: gas.temperature * expansion.powf(1.0 - gamma),
            ..gas
        };
        // It is coldest in a corner, where it expands through a side of each axis.
        drained.push(corner.iter().fold(thinned, leaving));
    }
    drained
}
