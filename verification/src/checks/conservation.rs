//! Sod's data in a periodic box, where nothing enters or leaves.

use rarefy::{Case, Simulation};

use crate::tools::{at_epsilon, case, distribution, max_norm};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let claim =
        "A periodic box keeps its mass, momentum and energy, however small ε or coarse the velocity grid.";
    let long = "The round-off of the inner steps does not add up over 2,000 steps at ε = 1e-12.";
    vec![
        Check::new(Group::AsymptoticPreserving, "conservation", claim, periodic_box),
        Check::new(Group::AsymptoticPreserving, "conservation-long", long, long_run),
    ]
}

fn periodic_box(trial: &mut Trial) -> Result {
    for nodes in [24, 80] {
        let sod = case("sod", &["boundary.x=periodic", &format!("velocity.x.nodes={nodes}")])?;
        for epsilon in [1e-12, 1e-8, 1e-4] {
            let mut simulation = trial.start(&at_epsilon(&sod, epsilon)?)?;
            let before = totals(&simulation);
            simulation.run()?;
            let after = totals(&simulation);
            // The momentum is 0, so its scale is the mass times the thermal speed.
            let scale = [before[0], (before[0] * before[2]).sqrt(), before[2]];
            let drift = max_norm((0..3).map(|i| (after[i] - before[i]) / scale[i]));
            trial.round_off(format!("largest relative drift, {nodes} nodes, ε = {epsilon:e}"), drift, 1e-13);
        }
    }
    Ok(())
}

const WAVE: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity = { x = { from = -8, to = 8, nodes = 24 }, reduced = 2 }
collision.epsilon = 1e-12
initial = { rho = "1 + 0.3*sin(2*pi*x)", ux = 0.2, T = 1 }
boundary.x = "periodic"
time = { end = 37.5, method = "prk4", cfl = 0.3, inner_step = 1e-12, k = 2 }
"#;

fn long_run(trial: &mut Trial) -> Result {
    for scheme in ["upwind1", "weno5", "weno3-shared", "weno5-shared"] {
        let drift = trial.solve(&Case::from_toml_with(WAVE, [("space.scheme", scheme)])?)?.summary().drift;
        trial.round_off(
            format!("largest relative drift, {scheme}"),
            max_norm([drift.mass, drift.momentum, drift.energy]),
            1e-13,
        );
    }
    Ok(())
}

/// Σ f, Σ v f and Σ v² f, summed here so as not to rely on the solver's own accounts.
fn totals(simulation: &Simulation) -> [f64; 3] {
    let (f, v) = (distribution(simulation), simulation.velocities(0));
    let moment = |cell: &[f64], power| cell.iter().zip(v).map(|(f, v)| f * v.powi(power)).sum::<f64>();
    [0, 1, 2].map(|power| f.chunks(v.len()).map(|cell| moment(cell, power)).sum())
}
