//! What bodies make of the gas. Their surfaces face every way, so they stop, turn and mirror streams along both axes.

use rarefy_euler::{Primitive, Riemann};
use rarefy_grid::Gas;
use rarefy_transport::Boundary;

use super::outline::FlowOutline;
use crate::open_sides::gas_at_loss;

/// The wake of a body and the fan at a corner cool a stream to no less than this share of its T.
const COLDEST_WAKE: f64 = 0.5;

/// The states that these streams reach at the bodies of a flow.
pub(super) fn at_bodies(flow: &FlowOutline, states: &[Gas]) -> Vec<Gas> {
    let mut reached = Vec::new();
    if flow.bodies.is_empty() {
        return reached;
    }
    let gamma = flow.gamma();
    let kept = flow.bodies.iter().map(Boundary::lost_share).fold(0.0, f64::max);
    for &gas in states {
        let speed = gas.u[0].hypot(gas.u[1]);
        if flow.collision.properties().collides {
            reached.push(stopped(flow, gas, speed));
            // A simple wave keeps u + 2c/(γ − 1).
            let sound_ratio = 1.0 - 0.5 * (gamma - 1.0) * speed / (gamma * gas.temperature).sqrt();
            let cooling = sound_ratio.max(0.0).powi(2).max(COLDEST_WAKE);
            reached.push(Gas { temperature: cooling * gas.temperature, ..gas });
            if kept > 0.0 {
                reached.extend(flow.space.sides().map(|side| gas_at_loss(gamma, side, kept, gas)));
            }
        }
        if flow.has_body(|wall| wall.mirrors) {
            let directions = [[speed, 0.0], [-speed, 0.0], [0.0, speed], [0.0, -speed]];
            reached.extend(directions.map(|[x, y]| Gas { u: [x, y, gas.u[2]], ..gas }));
        }
    }
    reached
}

/// The gas at the nose: with its total enthalpy in a steady flow, and before that as behind a piston.
fn stopped(flow: &FlowOutline, gas: Gas, speed: f64) -> Gas {
    let gamma = flow.gamma();
    let stream = |u: f64| Primitive::new(gas.rho, [u, 0.0, 0.0], gas.rho * gas.temperature);
    let star = Riemann::new(gamma, stream(speed), stream(-speed)).ok().and_then(|riemann| riemann.star());
    let total = gas.temperature + 0.5 * (gamma - 1.0) / gamma * speed * speed;
    let transient = star.filter(|_| !flow.seeks_steady_state).map(|star| star.p() / star.rho_left());
    Gas { u: [0.0, 0.0, gas.u[2]], temperature: transient.unwrap_or(total), ..gas }
}
