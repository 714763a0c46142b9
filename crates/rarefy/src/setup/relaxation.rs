//! How long a flow takes to forget its start.

use std::f64::consts::PI;

use rarefy_collision::Collision;
use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{GasField, cell_weights, hydraulic_width, longest_side, mean_gas};
use rarefy_transport::Boundary;

/// A force has given a gas most of its speed after this many crossings, if no wall drags on it.
const SPIN_UP_CROSSINGS: f64 = 4.0;

/// How long a force acts before the flow is steady. It stands in for the end time when a velocity grid is fitted.
pub(super) fn spin_up_time(
    space: &SpaceGrid,
    boundaries: &[[Boundary; 2]],
    bodies: &[Boundary],
    collision: &Collision,
    gas: &dyn GasField,
) -> f64 {
    let mean = mean_gas(gas.iter().zip(cell_weights(space)));
    let crossings = SPIN_UP_CROSSINGS * longest_side(space) / mean.temperature.sqrt();
    let has_drag = boundaries.iter().flatten().chain(bodies).any(|end| end.properties().is_diffuse);
    // Poiseuille's peak aH²/8ν is the speed that a gains in 1.23 relaxation times.
    let drag_time =
        if has_drag { 1.25 * decay_time(space, boundaries, bodies, collision, mean, &grip) } else { 0.0 };
    crossings + drag_time
}

/// An estimate of the time in which the slowest mode about the `mean` gas decays by the factor e.
pub(crate) fn relaxation_time(
    space: &SpaceGrid,
    boundaries: &[[Boundary; 2]],
    bodies: &[Boundary],
    collision: &Collision,
    mean: Gas,
) -> f64 {
    let heat_grip = |end: &Boundary| if end.properties().takes_heat { grip(end) } else { 0.0 };
    let momentum_time = decay_time(space, boundaries, bodies, collision, mean, &grip);
    momentum_time.max(decay_time(space, boundaries, bodies, collision, mean, &heat_grip))
}

/// The same for one quantity, of which each side takes away the share `grip`.
fn decay_time(
    space: &SpaceGrid,
    boundaries: &[[Boundary; 2]],
    bodies: &[Boundary],
    collision: &Collision,
    mean: Gas,
    grip: &dyn Fn(&Boundary) -> f64,
) -> f64 {
    let speed = mean.temperature.sqrt();
    // Where collisions are most frequent, diffusion is slowest.
    let rates = collision.extreme_sites().iter().map(|site| collision.rate_range_at(&mean, site)[0]);
    let rate = rates.fold(0.0, f64::max);
    // 1/D for momentum, or for heat if that diffuses more slowly.
    let resistance = rate * collision.properties().prandtl.max(1.0) / mean.temperature;
    let mut loss_rate = 0.0;
    let mut mixing_time = if rate > 0.0 { rate.recip() } else { 0.0 };
    let mut gap = f64::INFINITY;
    for (axis, (mesh, ends)) in space.axes().iter().zip(boundaries).enumerate() {
        let length = mesh.length();
        let grips = ends.each_ref().map(grip);
        let held_ends = grips.iter().filter(|&&grip| grip > 0.0).count();
        // The longest mode has k = π/L, half of that if only one end is held, and twice that on a ring.
        let half_waves = match held_ends {
            0 if ends[0].properties().is_periodic() => 2.0,
            1 => 0.5,
            _ => 1.0,
        };
        let diffusion_time = resistance * (length / (half_waves * PI)).powi(2);
        if held_ends == 0 {
            if mesh.cells > 1 {
                mixing_time = mixing_time.max(diffusion_time + length / speed);
            }
            continue;
        }
        let flight_time = 2.0 * length / (speed * (grips[0] + grips[1]));
        loss_rate += (diffusion_time + flight_time).recip();
        if ends.iter().all(|end| !end.properties().reflects()) {
            loss_rate += mean.u[axis].abs() / length;
        }
        if ends.iter().any(|end| end.properties().is_diffuse) {
            gap = gap.min(length);
        }
    }
    let width = hydraulic_width(space, |body| grip(&bodies[body]));
    if width.is_finite() {
        // As in a slit of this width, but a small body draws on no more than the domain.
        let diffusion_time = resistance * width * width.min(2.0 * longest_side(space)) / (PI * PI);
        loss_rate += (diffusion_time + width / speed).recip();
        gap = gap.min(width);
    }
    if loss_rate == 0.0 {
        // One cell without collisions has no time of its own but that of crossing it.
        return if mixing_time > 0.0 { mixing_time } else { space.axes()[0].length() / speed };
    }
    // Along a channel, mass diffuses by Poiseuille's and Knudsen's flows, with D = H²ν/12 + H√T/2.
    let mobility = gap * gap * rate / 12.0 + 0.5 * gap * speed;
    let longest =
        space.axes().iter().filter(|mesh| mesh.cells > 1).map(|mesh| mesh.length()).fold(0.0, f64::max);
    let seepage_time = if gap.is_finite() { (longest / PI).powi(2) / mobility } else { 0.0 };
    loss_rate.recip().max(seepage_time)
}

/// The share of the molecules at a side whose momentum it takes away.
fn grip(boundary: &Boundary) -> f64 {
    if boundary.properties().is_periodic() { 0.0 } else { 1.0 - boundary.mirrored_share() }
}
