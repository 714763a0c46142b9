//! An isothermal atmosphere, exp(a·x/T) times a Maxwellian at rest, is an exact steady state at any ε.

use rarefy::{Case, Simulation};

use crate::Bound::{AtLeast, AtMost, Exactly, Within};
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "An isothermal atmosphere between mirrors or walls stays at rest, and gains no energy.";
    vec![Check::new(Group::Boundaries, "atmosphere", claim, |trial| {
        mirrors(trial)?;
        walls(trial)?;
        boxes(trial)?;
        warnings(trial)?;
        open_top(trial)
    })]
}

const COLUMN: &str = r#"
space.x = { from = 0, to = 1, cells = 32 }
velocity = { x = { from = -6, to = 6, nodes = 24 }, reduced = 2 }
collision.epsilon = 1e-5
initial = { rho = "exp(-3*x)", T = 1 }
boundary.x = "specular"
force.x = -3
time.end = 20
"#;

const SQUARE: &str = r#"
space = { x = { from = 0, to = 1, cells = 12 }, y = { from = 0, to = 2, cells = 14 } }
velocity = { x = { from = -8, to = 8, nodes = 16 }, y = { from = -8, to = 8, nodes = 16 } }
collision.epsilon = 1e-5
initial = { p = "exp((3*x - 2*y)/2)", T = 2 }
boundary = { x = "specular", y_lower = { type = "wall", T = 2, accommodation = 0.5 }, y_upper = "specular" }
force = { x = 3, y = -2 }
time.end = 1
"#;

const CUBE: &str = r#"
space = { x = { from = 0, to = 1, cells = 1 }, y = { from = 0, to = 1, cells = 2 }, z = { from = 0, to = 1, cells = 6 } }
velocity.x = { rule = "gauss-hermite", nodes = 6 }
velocity.y = { rule = "gauss-hermite", nodes = 6 }
velocity.z = { rule = "gauss-hermite", nodes = 8 }
collision.epsilon = 1e-5
initial = { rho = "exp(0.1*x - 0.2*y - z)", T = 1 }
boundary = { x = "specular", y = "specular", z = "specular" }
force = { x = 0.1, y = -0.2, z = -1 }
time.end = 2
"#;

/// The finished run, and the relative change of its energy.
fn solve(trial: &Trial, text: &str, overrides: &[(&str, &str)]) -> Result<(Simulation, f64)> {
    let mut simulation = trial.start(&Case::from_toml_with(text, overrides.iter().copied())?)?;
    let before = simulation.record().energy;
    simulation.run()?;
    let change = simulation.record().energy / before - 1.0;
    Ok((simulation, change.abs()))
}

/// The largest |T/T₀ − 1|.
fn heating(simulation: &Simulation, temperature: f64) -> f64 {
    max_norm(simulation.fields()["T"].iter().map(|value| value / temperature - 1.0))
}

/// These errors are so small that the choice of steps moves their leading digits.
fn measure_small(trial: &mut Trial, label: &str, value: f64, limit: f64) {
    trial.measure(label, value, AtMost(limit)).snapshot_tolerance(0.1);
}

fn mirrors(trial: &mut Trial) -> Result {
    let (column, fine) = solve(trial, COLUMN, &[])?;
    measure_small(trial, "relative change of energy by t = 20, 32 cells", fine, 4e-5);
    measure_small(trial, "largest change of T", heating(&column, 1.0), 1e-4);
    let (_, coarse) = solve(trial, COLUMN, &[("space.x.cells", "16")])?;
    trial
        .measure("order of the change of energy", (coarse / fine).log2(), AtLeast(4.5))
        .snapshot_tolerance(0.05);
    for (epsilon, method) in [("1e-8", "imex3"), ("1e-2", "rk4"), ("1e3", "rk4")] {
        let overrides = [("collision.epsilon", epsilon), ("time.method", method), ("time.end", "5")];
        let (_, change) = solve(trial, COLUMN, &overrides)?;
        measure_small(trial, &format!("change of energy by t = 5, {method} at ε = {epsilon}"), change, 5e-4);
    }
    Ok(())
}

/// The floor bears the weight of the column, and the pressure on the ceiling.
fn walls(trial: &mut Trial) -> Result {
    let (column, change) = solve(trial, COLUMN, &[("boundary.x", "{ type = 'wall', accommodation = 0 }")])?;
    measure_small(trial, "change of energy, walls without accommodation", change, 4e-5);
    let (diffuse, _) = solve(trial, COLUMN, &[("boundary.x", "wall")])?;
    measure_small(trial, "largest change of T, diffuse walls", heating(&diffuse, 1.0), 1e-4);
    let loads = column.summary().walls;
    let weight = 3.0 * column.record().mass;
    let borne = (loads[0].pressure - loads[1].pressure) / weight;
    trial.measure("difference of the wall pressures over the weight", borne, Within(1e-5, 1.0));
    let ratio = loads[1].pressure / loads[0].pressure;
    trial.measure("ratio of the wall pressures over exp(−3)", ratio * 3f64.exp(), Within(2e-4, 1.0));
    Ok(())
}

/// A mesh that cannot hold the atmosphere says so. A gas that only sloshes keeps its energy with the potential.
fn warnings(trial: &mut Trial) -> Result {
    for (name, setting, expected) in [
        ("first order", ("space.scheme", "upwind1"), 1.0),
        ("4 cells", ("space.x.cells", "4"), 1.0),
        ("a sloshing gas", ("initial.rho", "exp(-2*x)"), 0.0),
    ] {
        let (simulation, _) = solve(trial, COLUMN, &[setting, ("time.end", "5")])?;
        let count = simulation.warnings().iter().filter(|warning| warning.code == "energy-drift").count();
        trial.measure(format!("warnings of a change of energy, {name}"), count as f64, Exactly(expected));
    }
    Ok(())
}

/// An outflow lets an atmosphere fall in, and says so. An inflow holds it up.
fn open_top(trial: &mut Trial) -> Result {
    let inflow = "{ type = 'inflow', rho = 'exp(-3*x)', T = 1 }";
    for (name, top, expected) in [("an outflow", "outflow", 1.0), ("an inflow", inflow, 0.0)] {
        let (simulation, _) = solve(trial, COLUMN, &[("boundary.x_upper", top), ("time.end", "0.5")])?;
        let count = simulation.warnings().iter().filter(|warning| warning.code == "open-top").count();
        trial.measure(
            format!("warnings of gas that falls in through {name}"),
            count as f64,
            Exactly(expected),
        );
    }
    Ok(())
}

fn boxes(trial: &mut Trial) -> Result {
    for (name, text, temperature) in [("2D", SQUARE, 2.0), ("3D", CUBE, 1.0)] {
        let (simulation, _) = solve(trial, text, &[])?;
        let label = format!("largest change of T under an oblique force, {name}");
        measure_small(trial, &label, heating(&simulation, temperature), 1e-4);
    }
    Ok(())
}
