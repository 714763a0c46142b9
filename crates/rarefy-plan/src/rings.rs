//! The fastest molecules of an axisymmetric flow, which turn through the angles of the innermost ring.
//!
//! The moments hold only the lowest harmonics in that angle, so the slow modes are those of a planar mesh.

use std::f64::consts::{PI, TAU};

use faer::Mat;
use rarefy_collision::eigenvalues;
use rarefy_kinetic::Semidiscretization;
use rarefy_time::Complex64;
use rarefy_transport::{Scheme, Turning};

/// θ/π of the radial waves.
const RADIAL_ANGLES: [f64; 3] = [0.3, 0.6, 1.0];
/// θ of the axial waves runs from 0 to π in this many steps.
const AXIAL_STEPS: i32 = 12;
/// The outline of the eigenvalues has a point for each of these directions in the upper half-plane.
const DIRECTIONS: u32 = 24;

/// The outline of the eigenvalues of their transport under `scheme`. A planar mesh has none.
pub(crate) fn turning_modes(equation: &Semidiscretization, scheme: Scheme) -> Vec<Complex64> {
    let Some(turning) = Turning::new(&equation.velocity).filter(|_| equation.space.is_axisymmetric()) else {
        return Vec::new();
    };
    let across: Vec<Complex64> =
        RADIAL_ANGLES.iter().flat_map(|angle| across_axis(equation, &turning, scheme, angle * PI)).collect();
    let along = along_axis(equation, scheme);
    // The two parts commute, so their farthest points in any direction add up.
    let farthest = |values: &[Complex64], direction: Complex64| {
        let reach = |value: &Complex64| (value * direction.conj()).re;
        let both_signs = values.iter().flat_map(|value| [*value, value.conj()]);
        both_signs.max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or_default()
    };
    let directions = (1..=DIRECTIONS).map(|i| Complex64::cis(PI * f64::from(i) / f64::from(DIRECTIONS)));
    let outline = directions.map(|direction| farthest(&across, direction) + farthest(&along, direction));
    // With frozen coefficients a mode may seem to grow, but transport makes none that does.
    outline.map(|value| Complex64::new(value.re.min(0.0), value.im)).collect()
}

/// The eigenvalues of turning, and of a radial wave with θ = kΔr.
fn across_axis(
    equation: &Semidiscretization,
    turning: &Turning,
    scheme: Scheme,
    theta: f64,
) -> Vec<Complex64> {
    let angles = equation.velocity.shape()[1];
    let speed = top_speed(equation, 2);
    let symbol = equation.symbols_of(scheme, [0.0, theta, 0.0])[1];
    let curvature = equation.step_radius().recip();
    let entry = |angle: usize, other: usize| {
        let cosine = (TAU * (angle as f64 + 0.5) / angles as f64).cos();
        let radial = if angle == other { upwind(cosine, symbol) } else { Complex64::ZERO };
        speed * (radial + curvature * turning.advective_weight(angle, other))
    };
    eigenvalues(Mat::from_fn(angles, angles, entry)).unwrap_or_default()
}

fn along_axis(equation: &Semidiscretization, scheme: Scheme) -> Vec<Complex64> {
    let steps = if equation.varies_along(0) { AXIAL_STEPS } else { 0 };
    let symbol =
        |i: i32| equation.symbols_of(scheme, [PI * f64::from(i) / f64::from(AXIAL_STEPS), 0.0, 0.0])[0];
    (0..=steps).map(|i| upwind(top_speed(equation, 0), symbol(i))).collect()
}

/// The eigenvalue of −v ∂/∂x.
fn upwind(velocity: f64, symbol: Complex64) -> Complex64 {
    -Complex64::new(velocity.abs() * symbol.re, velocity * symbol.im)
}

/// The greatest |v| among the nodes of a velocity axis.
pub(crate) fn top_speed(equation: &Semidiscretization, axis: usize) -> f64 {
    equation.velocity.axes()[axis].nodes().iter().fold(0.0, |top, v| v.abs().max(top))
}
