//! The Boltzmann operator as ε → 0.

use rarefy::Simulation;

use crate::Bound::{AtLeast, AtMost, Exactly, Within};
use crate::tools::{case, distribution, exact_euler, max_norm, mean_distance, relative_distance};
use crate::{Check, Group, Result, Trial};

/// The mean error in ρ that the scheme leaves on the 64 cells of `sod-boltzmann`, whatever the collisions.
///
/// A jump that is spread over n cells adds nΔx/4 times its height: 0.149 over up to 4 cells for the shock, and 0.191 over
/// up to 6 for the contact. The fan, of height 0.534, starts as a jump and stays about Δx/2 out of place.
const SMEARING: f64 = (0.149 + 0.191 * 6.0 / 4.0 + 0.534 / 2.0) / 64.0;

pub(super) fn checks() -> Vec<Check> {
    let check = |name, claim, measure: fn(&mut Trial) -> Result| {
        Check::new(Group::AsymptoticPreserving, name, claim, measure)
    };
    vec![
        check(
            "boltzmann-sod-regimes",
            "With the Boltzmann operator and `auto`, Sod's tube runs at every ε and approaches Euler's.",
            |trial| approaches_euler(trial, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]),
        )
        .slow(),
        check(
            "boltzmann-sod",
            "With the Boltzmann operator and `auto`, Sod's tube converges to Euler's as ε and Δx fall.",
            |trial| approaches_euler(trial, &[1, 10]),
        ),
        check(
            "boltzmann-telescopic",
            "With the Boltzmann operator, the telescopic method solves Sod's tube at ε = 1e-5.",
            telescopic,
        )
        .slow(),
        check(
            "boltzmann-invariants",
            "The Boltzmann operator keeps mass, momentum and energy, and leaves a Maxwellian alone.",
            invariants,
        ),
    ]
}

fn distance_from_euler(simulation: &Simulation) -> Result<f64> {
    Ok(mean_distance(&simulation.fields()["rho"], &exact_euler(simulation)?["rho"]))
}

/// For ε = 10 to the power of minus each of these `exponents`, of which the last is 10.
fn approaches_euler(trial: &mut Trial, exponents: &[u32]) -> Result {
    let mut runs = Vec::new();
    for exponent in exponents {
        runs.push(trial.solve(&case("sod-boltzmann", &[&format!("collision.epsilon=1e-{exponent}")])?)?);
    }
    let distances: Vec<f64> = runs.iter().map(distance_from_euler).collect::<Result<_>>()?;
    let least = distances[distances.len() - 1];
    trial.measure("mean distance from Euler's ρ, ε = 1e-10", least, AtMost(SMEARING));
    // As ε → 0 every operator leaves the same scheme for the Euler equations, but for its velocity grid.
    let bgk = trial.solve(&case("sod-boltzmann", &["collision.epsilon=1e-10", "collision.model=bgk"])?)?;
    trial.measure("its ratio to that of BGK", least / distance_from_euler(&bgk)?, Within(0.02, 1.0));
    let finer = trial.solve(&case("sod-boltzmann", &["collision.epsilon=1e-10", "space.x.cells=128"])?)?;
    trial.measure("its order in Δx", (least / distance_from_euler(&finer)?).log2(), AtLeast(0.8));
    let growth = max_norm(distances.windows(2).map(|pair| pair[1] / pair[0]));
    trial.measure("its largest ratio to that at the next larger ε", growth, AtMost(1.001));
    let evaluations = max_norm(runs.iter().map(|run| run.summary().rhs_evaluations as f64));
    trial.measure("most evaluations at any ε", evaluations, AtMost(1000.0));
    trial.measure(
        "warnings",
        runs.iter_mut().map(|run| run.take_warnings().len() as f64).sum(),
        Exactly(0.0),
    );
    Ok(())
}

fn telescopic(trial: &mut Trial) -> Result {
    let simulation = trial.solve(&case("sod-boltzmann", &["time.method=telescopic"])?)?;
    trial.measure("evaluations", simulation.summary().rhs_evaluations as f64, AtMost(3500.0));
    trial.measure("mean distance from Euler's ρ", distance_from_euler(&simulation)?, AtMost(SMEARING));
    Ok(())
}

fn invariants(trial: &mut Trial) -> Result {
    for (method, epsilon) in [("rk4", "1e-2"), ("telescopic", "1e-4"), ("imex3", "1e-10")] {
        let regime = format!("{method}, ε = {epsilon}");
        let tube = case("sod-boltzmann", &["boundary.x=periodic", "space.x.cells=16"])?;
        let tube = tube.set_all([("time.method", method), ("collision.epsilon", epsilon)])?;
        let drift = trial.solve(&tube)?.summary().drift;
        let largest = max_norm([drift.mass, drift.momentum, drift.energy]);
        trial.round_off(format!("largest relative drift, {regime}"), largest, 1e-13);

        let mut uniform =
            trial.start(&tube.set("initial", "{ rho = 1.7, ux = 0.6, uy = -0.3, T = 1.4 }")?)?;
        let before = distribution(&uniform);
        uniform.run()?;
        trial.round_off(
            format!("change of a Maxwellian, {regime}"),
            relative_distance(&distribution(&uniform), &before),
            1e-13,
        );
    }
    Ok(())
}
