//! A ball of gas that expands, against the same ball in three dimensions.

use rarefy::{Case, Fields};

use crate::Bound::AtMost;
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

const CELLS: usize = 14;

/// One half of the ball, or with a third axis one octant.
const BALL: &str = r#"
space.geometry = "axisymmetric"
space.x = { from = 0, to = 1, cells = 14 }
space.y = { from = 0, to = 1, cells = 14 }
collision.epsilon = 1
initial = { rho = "1 + exp(-(x^2 + y^2)/0.125)", T = 1 }
boundary = { x = "specular", y = "specular" }
time.end = 0.25
"#;

pub(super) fn checks() -> Vec<Check> {
    let claim = "An axisymmetric blast is the one of three dimensions: in free flight, with collisions and in the fluid limit.";
    vec![
        Check::new(Group::References, "axisymmetric-blast", claim, |trial| {
            with_collisions(trial)?;
            free_flight(trial)?;
            fluid_limit(trial)
        })
        .slow(),
    ]
}

fn octant(case: &Case) -> Result<Case> {
    Ok(case.set_all([
        ("space.geometry", "planar"),
        ("space.z", &format!("{{ from = 0, to = 1, cells = {CELLS} }}")),
        ("initial.rho", "1 + exp(-(x^2 + y^2 + z^2)/0.125)"),
        ("boundary.z", "specular"),
    ])?)
}

/// The largest difference in ρ, uₓ, u_y and T from the plane z = 0 of an octant.
fn distance(rings: &Fields, octant: &Fields) -> f64 {
    // The fields are even in z, so a parabola in z² through three cells gives their value on the plane.
    let on_plane = |line: &[f64]| (150.0 * line[0] - 25.0 * line[1] + 3.0 * line[2]) / 128.0;
    let differences = |name: &str| {
        let plane = octant[name].chunks(CELLS).map(on_plane);
        max_norm(rings[name].iter().zip(plane).map(|(ring, plane)| ring - plane))
    };
    max_norm(["rho", "ux", "uy", "T"].map(differences))
}

fn with_collisions(trial: &mut Trial) -> Result {
    let ball = Case::from_toml(BALL)?.set("collision.epsilon", 0.05)?;
    let axis = "{ rule = 'gauss-hermite', nodes = 8 }";
    let cube = octant(&ball)?.set("velocity", format!("{{ x = {axis}, y = {axis}, z = {axis} }}"))?;
    let difference = distance(&trial.solve(&ball)?.fields(), &trial.solve(&cube)?.fields());
    trial.measure("distance from the 3D run, ε = 0.05", difference, AtMost(5e-3));
    Ok(())
}

/// A Gaussian ball of the variance s² has the variance s² + Tt² after a flight.
fn free_flight(trial: &mut Trial) -> Result {
    let simulation = trial.solve(&Case::from_toml(BALL)?.set("collision.model", "none")?)?;
    let fields = simulation.fields();
    let start = 0.0625;
    let variance = start + simulation.time().powi(2);
    let ball = |x: f64| (-0.5 * x * x / variance).exp();
    let error = |cell: usize| {
        let (x, y) = (fields["x"][cell], fields["y"][cell]);
        // The far mirrors send the edge of the ball back, which this leaves out.
        let exact = 1.0 + (start / variance).powf(1.5) * ball(x.hypot(y));
        if x.max(y) < 0.6 { fields["rho"][cell] - exact } else { 0.0 }
    };
    trial.measure("error of ρ in free flight", max_norm((0..CELLS * CELLS).map(error)), AtMost(5e-3));
    Ok(())
}

fn fluid_limit(trial: &mut Trial) -> Result {
    let ball = Case::from_toml(BALL)?.set("collision.epsilon", 1e-8)?;
    let difference = distance(&trial.solve(&ball)?.fields(), &rarefy::euler(&octant(&ball)?)?);
    trial.measure("distance from the 3D Euler equations, ε = 1e-8", difference, AtMost(5e-3));
    Ok(())
}
