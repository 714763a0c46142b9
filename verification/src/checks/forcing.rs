//! Boundary values and forces that change with time.

use std::f64::consts::TAU;

use rarefy::{Case, Fields};

use crate::Bound::{AtMost, Within};
use crate::tools::{max_distance, relative_distance, state_distance};
use crate::waves::Study;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::Boundaries,
            "oscillating-plate",
            "Without collisions, a plate that oscillates has the exact shear and sends out the exact wave.",
            plate,
        ),
        Check::new(
            Group::Boundaries,
            "changing-body",
            "Without collisions, a body that speeds up and warms has the exact loads and sends out the exact wave.",
            body,
        ),
        Check::new(
            Group::Boundaries,
            "changing-force",
            "Planned steps follow a force that oscillates or comes as a short pulse.",
            force,
        ),
        Check::new(
            Group::Convergence,
            "forcing",
            "Every family of methods keeps its order when boundary values and the force depend on t.",
            orders,
        ),
    ]
}

const PLATE: &str = r#"
space = { x = { from = 0, to = 1, cells = 64 }, scheme = "upwind5" }
velocity.x = { rule = "half-range-hermite", nodes = 64 }
velocity.y = { rule = "gauss-hermite", nodes = 4 }
velocity.reduced = 1
collision.model = "none"
initial = { rho = 1, T = 1 }
boundary.x_lower = { type = "wall", uy = "0.01*sin(2*pi*t)" }
boundary.x_upper = { type = "inflow", rho = 1, T = 1 }
time.end = 0.4
"#;

fn plate(trial: &mut Trial) -> Result {
    let simulation = trial.solve(&Case::from_toml(PLATE)?)?;
    let time = simulation.time();
    let speed = |time: f64| 0.01 * (TAU * time.max(0.0)).sin();
    let shear = simulation.summary().walls[0].shear[1];
    trial.measure("shear over −U(t)√(T/2π)", -shear * TAU.sqrt() / speed(time), Within(1e-6, 1.0));

    // A molecule at x with the speed v has the velocity that the plate had at t − x/v.
    let spacing = 1e-3;
    let exact = |&x: &f64| {
        let speeds = (0..8000).map(|node| (f64::from(node) + 0.5) * spacing);
        speeds.map(|v| speed(time - x / v) * (-0.5 * v * v).exp()).sum::<f64>() * spacing / TAU.sqrt()
    };
    let fields = simulation.fields();
    let error = max_distance(&fields["uy"], &fields["x"].iter().map(exact).collect::<Vec<_>>());
    trial.measure("largest error in uy over U", error / 0.01, AtMost(5e-3)).snapshot_tolerance(1e-3);
    Ok(())
}

/// A flat body whose surface cuts the cells.
const BODY: &str = r#"
space.x = { from = -0.11, to = 1, cells = 40 }
space.y = { from = 0, to = 0.2, cells = 4 }
space.scheme = "upwind3"
velocity.x = { rule = "half-range-hermite", nodes = 32, T = 1.2 }
velocity.y = { rule = "gauss-hermite", nodes = 10, T = 1.2 }
velocity.reduced = 1
collision.model = "none"
initial = { rho = 1, T = 1 }
body.plate = { solid = "x < 0", uy = "2*t", T = "1 + t" }
boundary = { x_upper = { type = "inflow", rho = 1, T = 1 }, y = "periodic" }
time.end = 0.4
"#;

/// The speed and the temperature of its surface.
fn surface(time: f64) -> (f64, f64) {
    (2.0 * time, 1.0 + time)
}

/// The gas that arrives is undisturbed, so the mass flux 1/√(2π) comes and goes, and the loads have no error of the mesh.
fn body(trial: &mut Trial) -> Result {
    let simulation = trial.solve(&Case::from_toml(BODY)?)?;
    let time = simulation.time();
    let (speed, temperature) = surface(time);
    let load = simulation.summary().bodies.remove(0);
    let mass_flow = load.area / TAU.sqrt();
    let normal_force = -0.5 * load.area * (1.0 + temperature.sqrt());
    // In the frame of the surface, a unit of mass brings 2 + U²/2 and takes away 2T.
    let heat = mass_flow * (2.0 + 0.5 * speed * speed - 2.0 * temperature);
    trial.measure("shear over the exact one", load.force[1] / (-mass_flow * speed), Within(1e-5, 1.0));
    trial.measure("pressure over the exact one", load.force[0] / normal_force, Within(1e-5, 1.0));
    trial.measure("heat over the exact one", load.heat / heat, Within(1e-5, 1.0));

    let fields = simulation.fields();
    let first = fields["x"].partition_point(|&x| x < 0.0);
    let momentum: Vec<f64> = fields["rho"].iter().zip(&fields["uy"]).map(|(rho, uy)| rho * uy).collect();
    let exact: Vec<f64> = fields["x"][first..].iter().map(|&x| emitted_momentum(x, time)).collect();
    // Each node carries a kink, which the scheme rounds off.
    let error = relative_distance(&momentum[first..], &exact);
    trial.measure("largest error in ρuy over its peak", error, AtMost(0.01)).snapshot_tolerance(1e-3);
    Ok(())
}

/// ρuy at x. A molecule with the speed v left at t − x/v, from a Maxwellian with the density 1/√T of that time.
fn emitted_momentum(x: f64, time: f64) -> f64 {
    let spacing = 1e-3;
    let carried = |v: f64| {
        let (speed, temperature) = surface((time - x / v).max(0.0));
        speed / temperature * (-0.5 * v * v / temperature).exp()
    };
    let speeds = (0..8000).map(|node| (f64::from(node) + 0.5) * spacing);
    speeds.map(carried).sum::<f64>() * spacing / TAU.sqrt()
}

/// Nothing but the force limits the step of this gas, and its velocity is the integral of that force.
const UNIFORM: &str = r#"
space.x = { from = 0, to = 1, cells = 1 }
collision.epsilon = 10
initial = { rho = 1, T = 1 }
boundary.x = "periodic"
time.end = 10
"#;

fn force(trial: &mut Trial) -> Result {
    for (force, exact) in [("0.1*cos(50*t)", 0.002 * 500_f64.sin()), ("if(3 < t < 3.01, 0.1, 0)", 1e-3)] {
        let fields = trial.solve(&Case::from_toml_with(UNIFORM, [("force.x", force)])?)?.fields();
        trial.measure(
            format!("velocity over the exact one, a = {force}"),
            fields["ux"][0] / exact,
            Within(1e-4, 1.0),
        );
    }
    Ok(())
}

/// A linear scheme, and values that start smoothly from the gas at rest.
const DRIVEN: &str = r#"
space = { x = { from = 0, to = 1, cells = 8 }, scheme = "upwind3" }
velocity = { x = { from = -6, to = 6, nodes = 16 }, reduced = 2 }
initial = { rho = 1, T = 1 }
boundary.x_lower = { type = "wall", T = "1 + 0.2*sin(8*t)^2" }
boundary.x_upper = { type = "pressure", p = "1 + 0.1*sin(10*t)^2", T = 1 }
force.x = "0.5*sin(12*t)"
"#;
const END: f64 = 0.2;
const KINETIC: f64 = 0.1;
const FLUID: f64 = 1e-12;

fn driven(trial: &Trial, epsilon: f64, method: &str, step: f64) -> Result<Fields> {
    // Where nothing is stiff, a tiny δt keeps the O(δt) term out of the way.
    let inner =
        if method.starts_with('p') { format!(", k = 2, inner_step = {FLUID:e}") } else { String::new() };
    let time = format!("{{ end = {END}, method = '{method}', step = {step:e}{inner} }}");
    let overrides = [("collision.epsilon", format!("{epsilon:e}")), ("time", time)];
    Ok(trial.solve(&Case::from_toml_with(DRIVEN, overrides)?)?.fields())
}

fn orders(trial: &mut Trial) -> Result {
    let kinetic = [("rk4", 4), ("rk3", 3), ("rk2", 2), ("prk4", 4), ("imex4", 4), ("imex3", 3), ("imex2", 2)];
    let fluid = [("prk4", 4), ("prk3", 3), ("telescopic", 4), ("imex4", 4), ("imex3", 3)];
    for (epsilon, reference, methods) in [(KINETIC, "rk4", &kinetic[..]), (FLUID, "imex4", &fluid)] {
        let exact = driven(trial, epsilon, reference, END / 640.0)?;
        for &(method, order) in methods {
            let error = |step| Ok(state_distance(&driven(trial, epsilon, method, step)?, &exact));
            let study = Study::new([END / 32.0, END / 48.0], error)?;
            let label = format!("order of {method}, ε = {epsilon:e}");
            trial.measure(label, study.order(), Within(0.25, order.into())).snapshot_tolerance(1e-2);
        }
    }
    Ok(())
}
