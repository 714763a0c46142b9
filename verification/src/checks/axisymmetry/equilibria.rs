//! States that an axisymmetric flow must keep, and totals that it must conserve.

use rarefy::{Case, Simulation};

use crate::Bound::{AtLeast, AtMost};
use crate::tools::{max_norm, state_distance};
use crate::{Check, Group, Result, Trial};

const CAN: &str = r#"
space.geometry = "axisymmetric"
space.x = { from = 0, to = 1, cells = 6 }
space.y = { from = 0, to = 1, cells = 8 }
velocity = { x = { from = -6, to = 6, nodes = 16 }, angle.nodes = 12, speed.nodes = 5 }
collision.epsilon = 1
initial = { rho = 1, T = 1 }
boundary = { x = "wall", y = "wall" }
time.end = 0.3
"#;

/// With Ω = 1. The pressure gradient bears the centrifugal force.
const ROTOR: &str = r#"
space.geometry = "axisymmetric"
space.x = { from = 0, to = 1, cells = 1 }
space.y = { from = 0, to = 1, cells = 20 }
velocity = { x = { rule = "gauss-hermite", nodes = 4 }, angle.nodes = 32, speed = { nodes = 6, T = 1.2 } }
collision.epsilon = 1
initial = { rho = "exp(y^2/2)", uz = "y", T = 1 }
boundary.y = { type = "wall", uz = 1 }
time.end = 2
"#;

pub(super) fn checks() -> Vec<Check> {
    let rest = "An axisymmetric gas at rest stays at rest, and a closed can keeps its totals.";
    let rotation = "A gas in rigid rotation keeps turning so, at any ε.";
    vec![
        Check::new(Group::Invariance, "axisymmetric-totals", rest, |trial| {
            at_rest(trial)?;
            totals(trial)
        }),
        Check::new(Group::References, "rigid-rotation", rotation, rigid_rotation),
    ]
}

fn change(trial: &Trial, case: &Case) -> Result<f64> {
    let mut simulation = trial.start(case)?;
    let start = simulation.fields();
    simulation.run()?;
    Ok(state_distance(&simulation.fields(), &start))
}

fn at_rest(trial: &mut Trial) -> Result {
    for (name, radius) in [("a can", 0.0), ("an annulus", 0.3)] {
        let moved = change(trial, &Case::from_toml(CAN)?.set("space.y.from", radius)?)?;
        trial.round_off(format!("change of a gas at rest in {name}"), moved, 1e-13);
    }
    Ok(())
}

fn totals(trial: &mut Trial) -> Result {
    let swirl = "{ rho = '1 + 0.5*y^2*sin(2*pi*x)', T = '1.2 - 0.3*y^2', ux = '0.3*y^2', uz = 'y*(1 - y)' }";
    let pipe = [("initial", swirl), ("boundary", "{ x = 'periodic', y = 'specular' }")];
    for (model, epsilon) in [("bgk", "1e-8"), ("shakhov", "1e-2"), ("es-bgk", "1")] {
        let collision = [("collision.model", model), ("collision.epsilon", epsilon)];
        let mut simulation = trial.start(&Case::from_toml(CAN)?.set_all([pipe, collision].concat())?)?;
        let before = sums(&simulation);
        simulation.run()?;
        let drift =
            max_norm(sums(&simulation).iter().zip(before).map(|(after, before)| after / before - 1.0));
        let label = format!("drift of mass, axial momentum and energy, {model} at ε = {epsilon}");
        trial.round_off(label, drift, 1e-13);
    }
    Ok(())
}

/// ∫(ρ, ρuₓ, E) r dr dx, summed here so as not to rely on the solver's own accounts.
fn sums(simulation: &Simulation) -> [f64; 3] {
    let fields = simulation.fields();
    let mut sums = [0.0; 3];
    for cell in 0..fields["rho"].len() {
        let mass = fields["rho"][cell] * fields["y"][cell];
        let speed_squared: f64 = ["ux", "uy", "uz"].iter().map(|name| fields[*name][cell].powi(2)).sum();
        sums[0] += mass;
        sums[1] += mass * fields["ux"][cell];
        sums[2] += mass * (0.5 * speed_squared + 1.5 * fields["T"][cell]);
    }
    sums
}

fn rigid_rotation(trial: &mut Trial) -> Result {
    // Without collisions to smooth it, the turning term leaves an error of 4.6/n² on n angles.
    for (epsilon, angles) in [("1", "48"), ("1e-2", "32"), ("1e-6", "32")] {
        let settings = [("collision.epsilon", epsilon), ("velocity.angle.nodes", angles)];
        let moved = change(trial, &Case::from_toml_with(ROTOR, settings)?)?;
        trial.measure(format!("change of the gas, ε = {epsilon}"), moved, AtMost(3e-3));
    }
    for (name, side) in
        [("a mirror", "'specular'"), ("a wall that mirrors", "{ type = 'wall', accommodation = 0 }")]
    {
        for (shape, radius) in [("tube", "0"), ("annulus", "0.4")] {
            let long = [("collision.epsilon", "1e-7"), ("time.end", "10")];
            let case = Case::from_toml_with(ROTOR, long)?
                .set_all([("boundary.y", side), ("space.y.from", radius)])?;
            trial.measure(
                format!("change of the gas along {name}, {shape}"),
                change(trial, &case)?,
                AtMost(1e-3),
            );
        }
    }
    let unbalanced = change(trial, &Case::from_toml(ROTOR)?.set("initial.rho", 1)?)?;
    trial.measure("change of a gas that starts without the pressure gradient", unbalanced, AtLeast(0.1));
    Ok(())
}
