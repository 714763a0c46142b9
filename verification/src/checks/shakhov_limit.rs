//! Shakhov's model far from equilibrium, where its target has to be limited.
//!
//! Molecules that a wall or a shock sends upstream can only heat the stream, so T never falls below its value
//! there.

use rarefy::{Case, Simulation};

use crate::Bound::{AtLeast, Exactly};
use crate::tools::case;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim = "Shakhov's model does not cool a supersonic stream, and says when its target was limited.";
    vec![Check::new(Group::Positivity, "shakhov", claim, |trial| {
        cold_wall(trial)?;
        mirrors(trial)?;
        mild_flows(trial)
    })]
}

const STREAM: &str = r#"
space.x = { from = 0, to = 1, cells = 30 }
velocity.reduced = 2
collision = { model = "shakhov", epsilon = 0.1, frequency = "rho * T^0.19" }
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "inflow", rho = 1, T = 1 }, x_upper = { type = "wall", T = 1 } }
time.end = 1
"#;

/// Runs to the end, and returns the lowest T of any cell after any step.
fn coldest_of_run(simulation: &mut Simulation) -> Result<f64> {
    let mut coldest = f64::INFINITY;
    while !simulation.is_finished() {
        simulation.step()?;
        coldest = coldest.min(simulation.record().min_temperature);
    }
    Ok(coldest)
}

fn warnings_of_limit(simulation: &mut Simulation) -> f64 {
    simulation.take_typed_warnings().iter().filter(|warning| warning.code == "limited-target").count() as f64
}

fn cold_wall(trial: &mut Trial) -> Result {
    for (mach, method) in [(10.0, "auto"), (6.0, "imex3"), (20.0, "auto")] {
        let speed = mach * (5.0_f64 / 3.0).sqrt();
        let overrides = [("initial.ux", speed), ("boundary.x_lower.ux", speed), ("time.end", 1.5 / speed)];
        let stream = Case::from_toml_with(STREAM, overrides)?.set("time.method", method)?;
        let mut simulation = trial.start(&stream)?;
        let coldest = coldest_of_run(&mut simulation)?;
        trial.measure(
            format!("lowest T ahead of a cold wall, Mach {mach}, {method}"),
            coldest,
            AtLeast(1.0 - 1e-5),
        );
        let stress = simulation.fields()["pxx"].iter().copied().fold(f64::INFINITY, f64::min);
        trial
            .measure(format!("lowest pxx, Mach {mach}"), stress, AtLeast(1.0 - 1e-5))
            .snapshot_tolerance(0.02);
        trial.measure(format!("warnings, Mach {mach}"), warnings_of_limit(&mut simulation), Exactly(1.0));
    }
    Ok(())
}

/// The stream leaves a near-vacuum at one mirror, which the shock from the other must not destroy.
fn mirrors(trial: &mut Trial) -> Result {
    let overrides = [
        ("boundary", "{ x = 'specular' }"),
        ("collision.frequency", "1"),
        ("initial.ux", "3 * sqrt(5/3)"),
        ("time.end", "0.15"),
    ];
    let mut simulation = trial.start(&Case::from_toml_with(STREAM, overrides)?)?;
    let before = simulation.record();
    // Free expansion cools one of three degrees of freedom, and the few collisions little more.
    let coldest = coldest_of_run(&mut simulation)?;
    trial.measure("lowest T between mirrors, Mach 3", coldest, AtLeast(0.6)).snapshot_tolerance(0.02);
    let after = simulation.record();
    trial.round_off("relative change of mass between mirrors", after.mass / before.mass - 1.0, 1e-13);
    trial.round_off("relative change of energy between mirrors", after.energy / before.energy - 1.0, 1e-13);
    Ok(())
}

fn mild_flows(trial: &mut Trial) -> Result {
    let mut flows = vec![case("shock-structure", &["time.end=10"])?];
    for epsilon in ["10", "0.1", "1e-3", "1e-6"] {
        let sod = case("sod", &["collision.model=shakhov", "velocity.reduced=2", "time.method=auto"])?;
        flows.push(sod.set("collision.epsilon", epsilon)?);
    }
    let mut warnings = 0.0;
    for flow in &flows {
        warnings += warnings_of_limit(&mut trial.solve(flow)?);
    }
    trial.measure("warnings for a standing shock and Sod's tube", warnings, Exactly(0.0));
    Ok(())
}
