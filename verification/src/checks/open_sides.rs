//! A vacuum and a set pressure, against effusion and the simple waves of gas dynamics.

use std::f64::consts::{FRAC_PI_2, TAU};

use rarefy::Case;

use crate::Bound::{AtMost, Within};
use crate::tools::{case, max_distance, max_norm};
use crate::{Check, Group, Result, Trial};

const GAMMA: f64 = 5.0 / 3.0;

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::Boundaries,
            "effusion",
            "A gas leaves for a vacuum at ρ√(T/2π) without collisions, and at the speed of sound as a fluid.",
            effusion,
        ),
        Check::new(
            Group::Boundaries,
            "held-pressure",
            "A side holds its pressure at any ε, sends in the right waves, and its flows balance.",
            |trial| {
                channel(trial)?;
                conduction(trial)?;
                expansion(trial)?;
                organ_pipe(trial)
            },
        ),
    ]
}

/// A monatomic gas at rest, closed at its lower end.
const TUBE: &str = r#"
space.x = { from = 0, to = 1, cells = 50 }
velocity.reduced = 2
collision.epsilon = 1e-6
initial = { rho = 1, T = 1 }
boundary.x_lower = "specular"
time.end = 0.4
"#;

fn effusion(trial: &mut Trial) -> Result {
    let vessel = Case::from_toml_with(TUBE, [("boundary.x_upper", "vacuum")])?;
    let free = [
        ("collision", "{ model = 'none' }"),
        ("velocity.x", "{ rule = 'half-range-hermite', nodes = 12 }"),
        ("time.end", "0.1"),
    ];
    let simulation = trial.solve(&vessel.set_all(free)?)?;
    let flux = 1.0 / TAU.sqrt();
    let lost = 1.0 - simulation.record().mass;
    trial.measure("mass lost over t√(T/2π), without collisions", lost / (0.1 * flux), Within(1e-6, 1.0));
    let flow = &simulation.summary().flows[0];
    trial.measure("flow of mass over the exact one", flow.mass / flux, Within(1e-6, 1.0));
    trial.measure("flow of energy over 2T times that", flow.energy / (2.0 * flux), Within(1e-6, 1.0));

    // At the side, the centred rarefaction has u = c = ¾c₀ and ρ = (¾)³.
    let sonic = 0.75_f64.powi(4) * GAMMA.sqrt();
    let flow = trial.solve(&vessel)?.summary().flows[0].mass;
    trial.measure("flow of mass over the sonic one, ε = 1e-6", flow / sonic, Within(5e-3, 1.0));
    Ok(())
}

/// The mean pressure of the first two cross-sections, extrapolated to each end of a steady channel.
fn channel(trial: &mut Trial) -> Result {
    const ACROSS: usize = 8;
    for (epsilon, temperature) in [("10", ""), ("0.5", ", T = 1"), ("0.02", ", T = 1")] {
        let overrides = [
            format!("collision.epsilon={epsilon}"),
            format!("space.y.cells={ACROSS}"),
            format!("boundary.x_lower={{ type = 'pressure', p = 1.05{temperature} }}"),
            format!("boundary.x_upper={{ type = 'pressure', p = 0.95{temperature} }}"),
            "time.steady=1e-11".into(),
        ];
        let simulation = trial.solve(&case("channel", &overrides.each_ref().map(String::as_str))?)?;
        let fields = simulation.fields();
        let p: Vec<f64> =
            fields["p"].chunks(ACROSS).map(|cells| cells.iter().sum::<f64>() / ACROSS as f64).collect();
        let last = p.len() - 1;
        let ends = [1.5 * p[0] - 0.5 * p[1], 1.5 * p[last] - 0.5 * p[last - 1]];
        let miss = max_distance(&ends, &[1.05, 0.95]) / 0.1;
        let label = format!("miss of p at the ends of a channel, over the drop, ε = {epsilon}");
        trial.measure(label, miss, AtMost(3e-3)).snapshot_tolerance(1e-2);

        let summary = simulation.summary();
        let [inlet, outlet] = &summary.flows[..] else { return Err("a channel has two flows".into()) };
        let heat: f64 = summary.walls.iter().map(|wall| 5.0 * wall.heat_flux).sum();
        let imbalances = [inlet.mass / outlet.mass + 1.0, (inlet.energy + heat) / outlet.energy + 1.0];
        trial.round_off(
            format!("imbalance of its mass and energy, ε = {epsilon}"),
            max_norm(imbalances),
            1e-9,
        );
    }
    Ok(())
}

/// A gas at rest has one normal stress throughout, however much heat it conducts.
fn conduction(trial: &mut Trial) -> Result {
    let overrides = [
        ("space", "{ x = { from = 0, to = 1, cells = 8 }, scheme = 'upwind3' }"),
        ("collision.epsilon", "0.3"),
        ("boundary.x_lower", "{ type = 'wall', T = 1.2 }"),
        ("boundary.x_upper", "{ type = 'pressure', p = 1, T = 1 }"),
        ("time.end", "100"),
    ];
    let load = trial.solve(&Case::from_toml_with(TUBE, overrides)?)?.summary().walls[0].pressure;
    trial.measure("load on a hot wall opposite, over the set pressure", load, Within(1e-6, 1.0));
    Ok(())
}

/// A rarefaction keeps u + 2c/(γ − 1), and leaves a uniform gas at the pressure of the side.
fn expansion(trial: &mut Trial) -> Result {
    let pressure = 0.6_f64;
    let exit = format!("{{ type = 'pressure', p = {pressure} }}");
    let fields = trial.solve(&Case::from_toml_with(TUBE, [("boundary.x_upper", exit)])?)?.fields();
    let sound_ratio = pressure.powf(0.5 * (GAMMA - 1.0) / GAMMA);
    let speed = 2.0 * GAMMA.sqrt() / (GAMMA - 1.0) * (1.0 - sound_ratio);
    trial.measure("p behind a rarefaction over the set one", fields["p"][49] / pressure, Within(1e-3, 1.0));
    trial.measure("its speed over the exact one", fields["ux"][49] / speed, Within(1e-3, 1.0));
    Ok(())
}

/// A pipe that is open at one end holds a quarter of a wave, whose period is 4L/c.
fn organ_pipe(trial: &mut Trial) -> Result {
    let amplitude = 1e-5;
    let pressure = format!("1 + {amplitude}*cos(pi*x/2)");
    let overrides = [
        ("initial", format!("{{ p = '{pressure}', rho = '({pressure})^0.6' }}")),
        ("boundary.x_upper", "{ type = 'pressure', p = 1 }".into()),
        ("time.end", (4.0 / GAMMA.sqrt()).to_string()),
    ];
    let fields = trial.solve(&Case::from_toml_with(TUBE, overrides)?)?.fields();
    let exact: Vec<f64> = fields["x"].iter().map(|x| 1.0 + amplitude * (FRAC_PI_2 * x).cos()).collect();
    let error = max_distance(&fields["p"], &exact) / amplitude;
    trial.measure("error of a standing wave after one period", error, AtMost(2e-3)).snapshot_tolerance(1e-2);
    Ok(())
}
