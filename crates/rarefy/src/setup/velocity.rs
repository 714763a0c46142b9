//! The velocity grid of a case, and whether it carries a gas.

use rarefy_case::Boundary;
use rarefy_collision::{Fit, Maxwellian};
use rarefy_fit::PolarNeeds;
use rarefy_grid::{Gas, VelocityGrid};

use crate::notation::{AXES, rounded};
use crate::{Case, Error, Result};

/// A grid whose rule misses the moments of a Maxwellian by more than this does not represent it.
const WORST_QUADRATURE: f64 = 0.1;

pub(crate) fn velocity_grid(case: &Case) -> VelocityGrid {
    let velocity = &case.spec().velocity;
    VelocityGrid::of_rules(&velocity.axes, velocity.reduced).with_internal(velocity.internal)
}

/// Fails unless the velocity grid carries each gas. `source` says where the gas with an index comes from.
pub(crate) fn check_represented(
    case: &Case,
    grid: &VelocityGrid,
    gas: impl IntoIterator<Item = Gas, IntoIter: Clone>,
    source: &dyn Fn(usize) -> String,
) -> Result<()> {
    let gas = gas.into_iter();
    let Some((index, state)) = first_misfit(grid, gas.clone()) else { return Ok(()) };
    if grid.is_polar() && is_represented_along_x(grid, state) {
        return Err(polar_refusal(case, state, gas, &source(index)));
    }
    let speed = state.temperature.sqrt();
    let strain = |&d: &usize| {
        let nodes = grid.axes()[d].nodes();
        let room = (state.u[d] - nodes[0]).min(nodes[nodes.len() - 1] - state.u[d]);
        (3.0 - room / speed).max(grid.axes()[d].spacing() / speed - 1.5)
    };
    let straight = if grid.is_polar() { 1 } else { grid.axes().len() };
    let d = (0..straight).max_by(|a, b| strain(a).total_cmp(&strain(b))).unwrap_or(0);
    let name = AXES[d];
    let u = state.u[d];
    let message = format!(
        "cannot represent {}, which has u{name} = {} and T = {}",
        source(index),
        rounded(u),
        case.temperature_text(state.temperature)
    );
    // A wall or a mirror sends the gas back, and may need a symmetric axis for that.
    let sends_back = |end: &Boundary| matches!(end, Boundary::Wall { .. } | Boundary::Specular);
    let is_reflected = case.spec().boundary.get(d).is_some_and(|ends| ends.iter().any(sends_back));
    let [least, most] = if is_reflected { [-u.abs(), u.abs()] } else { [u, u] };
    let [from, to, spacing] = [least - 5.0 * speed, most + 5.0 * speed, speed].map(rounded);
    let help = format!(
        "cover {from} to {to} with nodes at most {spacing} apart, or leave out [velocity] to have it fitted"
    );
    Err(case.error(&format!("velocity.{name}"), message, help))
}

/// Whether the velocity grid carries each gas.
pub(super) fn is_carried(grid: &VelocityGrid, gas: impl Iterator<Item = Gas>) -> bool {
    first_misfit(grid, gas).is_none()
}

/// The first gas that the velocity grid does not carry, and its index.
fn first_misfit(grid: &VelocityGrid, gas: impl Iterator<Item = Gas>) -> Option<(usize, Gas)> {
    let mut maxwellian = Maxwellian::new(grid);
    let mut previous = None;
    gas.enumerate()
        .find(|&(_, gas)| previous.replace(gas) != Some(gas) && !is_represented(&mut maxwellian, grid, gas))
}

fn is_represented(maxwellian: &mut Maxwellian, grid: &VelocityGrid, gas: Gas) -> bool {
    maxwellian.fit_to(grid, gas) == Fit::Exact && maxwellian.quadrature_error(grid, gas) <= WORST_QUADRATURE
}

fn is_represented_along_x(grid: &VelocityGrid, gas: Gas) -> bool {
    let line = VelocityGrid::new(&grid.axes()[..1], 0);
    is_represented(&mut Maxwellian::new(&line), &line, Gas { u: [gas.u[0], 0.0, 0.0], ..gas })
}

/// The error for a `state` that the angles and the speeds miss, with ones that carry `all` the gas.
fn polar_refusal(case: &Case, state: Gas, all: impl Iterator<Item = Gas> + Clone, source: &str) -> Error {
    let [_, uy, uz] = state.u.map(rounded);
    let temperature = case.temperature_text(state.temperature);
    let message = format!("cannot represent {source}, which has uy = {uy}, uz = {uz} and T = {temperature}");
    let mut better = case.spec().clone();
    let rules = PolarNeeds::at_least(&better.velocity.axes).rules(all).0;
    better.velocity.axes[1..].copy_from_slice(&rules);
    let [angle, speed] =
        ["velocity.angle", "velocity.speed"].map(|key| better.written_value(key).unwrap_or_default());
    let help = format!("set angle = {angle} and speed = {speed}, or leave out [velocity] to have it fitted");
    case.error("velocity.speed", message, help)
}
