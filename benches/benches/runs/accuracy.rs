//! The time that each family of methods needs to reach a given error.

use rarefy::{Case, Result};

use crate::measure::whole_run;

/// The mean error in ρ that the time steps may leave.
const TOLERANCE: f64 = 1e-6;
const MOST_EVALUATIONS: u64 = 200_000;

/// Sound and entropy waves of finite amplitude, on a mesh that all runs share.
const WAVES: &str = r#"
space = { x = { from = 0, to = 1, cells = 64 }, scheme = "upwind5" }
velocity.x = { from = -8, to = 8, nodes = 32 }
initial = { rho = "1 + 0.1*sin(2*pi*x)", T = "1 + 0.1*cos(2*pi*x)" }
collision.epsilon = 1
boundary.x = "periodic"
time.end = 0.3
"#;

pub(crate) fn time_to_error() -> Result<()> {
    println!("Milliseconds (evaluations) to a mean time error of {TOLERANCE:e} in ρ:\n");
    println!("| ε | RK4 | Corrected PRK4 | IMEX3 |\n|---|---|---|---|");
    for epsilon in [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-9, 1e-12] {
        let case = Case::from_toml(WAVES)?.set("collision.epsilon", format!("{epsilon:e}"))?;
        let reference = case.set_all([("time.method", "imex3"), ("time.step", "5e-5")])?;
        let reference = whole_run(&reference, 1)?.0.fields();
        let costs = [
            &[("time.method", "rk4")][..],
            &[("time.method", "prk4"), ("time.corrected", "true")],
            &[("time.method", "imex3")],
        ]
        .map(|method| cost(&case.set_all(method.iter().copied())?, &reference["rho"]));
        println!("| {epsilon:e} | {} |", costs.into_iter().collect::<Result<Vec<_>>>()?.join(" | "));
    }
    Ok(())
}

/// Shortens the planned step until the error is met.
fn cost(case: &Case, reference: &[f64]) -> Result<String> {
    let mut step = rarefy::plan(case)?.step;
    loop {
        let case = case.set("time.step", format!("{step:e}"))?;
        let evaluations = rarefy::plan(&case)?.rhs_evaluations;
        if evaluations > MOST_EVALUATIONS {
            return Ok(format!("not run ({:.0e})", evaluations as f64));
        }
        let (simulation, seconds) = whole_run(&case, 1)?;
        let error: f64 = simulation.fields()["rho"].iter().zip(reference).map(|(a, b)| (a - b).abs()).sum();
        if error <= TOLERANCE * reference.len() as f64 {
            let seconds =
                (0..2).try_fold(seconds, |best, _| whole_run(&case, 1).map(|run| best.min(run.1)))?;
            return Ok(format!("{:.0} ({evaluations})", 1e3 * seconds));
        }
        step *= 0.8;
    }
}
