//! Adiabatic walls and walls that gas sticks to, against their balances and the closed forms of free molecules.

use std::f64::consts::{FRAC_PI_2, TAU};

use rarefy::{Case, Summary};

use crate::Bound::Within;
use crate::tools::{distribution, max_distance};
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    vec![
        Check::new(
            Group::Boundaries,
            "sticking",
            "Without collisions, a wall keeps its share of the flux that reaches it, and returns the rest.",
            sticking,
        ),
        Check::new(
            Group::Boundaries,
            "adiabatic",
            "An adiabatic wall takes no heat, so the other wall of a Couette flow takes all the work.",
            |trial| {
                work(trial)?;
                recovery(trial)?;
                rest(trial)
            },
        ),
    ]
}

/// A monatomic gas with ρ = 1. Without collisions its steady state is uniform, so two cells hold it exactly.
const GAP: &str = r#"
space = { x = { from = 0, to = 1, cells = 2 }, scheme = "upwind1" }
velocity.x = { rule = "half-range-hermite", nodes = 16 }
velocity.y = { rule = "gauss-hermite", nodes = 10 }
velocity.reduced = 1
collision.model = "none"
initial = { rho = 1, T = 1 }
time.end = 2000
"#;

fn settled(trial: &Trial, overrides: &[(&str, &str)]) -> Result<Summary> {
    Ok(trial.solve(&Case::from_toml_with(GAP, overrides.iter().copied())?)?.summary())
}

/// A reservoir sends the flux Γ = ρ√(T/2π) to the wall. A unit of mass in a flux carries the energy 2T.
fn sticking(trial: &mut Trial) -> Result {
    let flux = 1.0 / TAU.sqrt();
    let temperature = 1.2;
    for (sticking, accommodation) in [(0.3, 1.0), (0.5, 0.4), (1.0, 1.0)] {
        let wall = format!(
            "{{ type = 'wall', T = {temperature}, sticking = {sticking}, accommodation = {accommodation} }}"
        );
        let reservoir = "{ type = 'inflow', rho = 1, T = 1 }";
        let flows = settled(trial, &[("boundary.x_lower", &wall), ("boundary.x_upper", reservoir)])?.flows;
        let returned = (1.0 - sticking) * (accommodation * temperature + 1.0 - accommodation);
        let shares = format!("sticking {sticking}, accommodation {accommodation}");
        let mass = flows[0].mass / (sticking * flux);
        let energy = flows[0].energy / (2.0 * flux * (1.0 - returned));
        trial.measure(format!("mass kept over the exact one, {shares}"), mass, Within(1e-6, 1.0));
        trial.measure(format!("energy kept over the exact one, {shares}"), energy, Within(1e-5, 1.0));
        trial.round_off(format!("imbalance of the flows, {shares}"), flows[0].mass + flows[1].mass, 1e-12);
    }
    Ok(())
}

/// The adiabatic wall is the one that moves, so its frame is not that of the mesh.
fn work(trial: &mut Trial) -> Result {
    for accommodation in [1.0, 0.6] {
        let wall = format!("{{ type = 'wall', T = 'adiabatic', uy = 0.5, accommodation = {accommodation} }}");
        let overrides = [
            ("space", "{ x = { from = 0, to = 1, cells = 8 } }"),
            ("collision", "{ epsilon = 0.2 }"),
            ("boundary.x_lower", &wall),
            ("boundary.x_upper", "wall"),
            ("time.end", "100"),
        ];
        let walls = settled(trial, &overrides)?.walls;
        let work = -0.5 * walls[0].shear[1];
        let label = format!("heat into the other wall over the work, accommodation {accommodation}");
        trial.measure(label, walls[1].heat_flux / work, Within(1e-8, 1.0));
        let label = format!("heat into the adiabatic wall over the work, accommodation {accommodation}");
        trial.round_off(label, walls[0].heat_flux / work, 1e-12);
    }
    Ok(())
}

/// Free molecules bring the wall the energy 2T + U²/2 for each unit of mass, so it settles at T + U²/4.
fn recovery(trial: &mut Trial) -> Result {
    let speed = 0.8_f64;
    let wall = format!("{{ type = 'wall', T = 'adiabatic', uy = {speed} }}");
    let walls = settled(trial, &[("boundary.x_lower", &wall), ("boundary.x_upper", "wall")])?.walls;
    // A stream at T has the pressure Γ√(πT/2) and the density Γ√(π/2T), and the stress is ΓU.
    let flux = -walls[0].shear[1] / speed;
    let temperature = (walls[0].pressure / (flux * FRAC_PI_2.sqrt()) - 1.0).powi(2);
    let label = "rise of its temperature over U²/4, without collisions";
    trial.measure(label, (temperature - 1.0) / (0.25 * speed * speed), Within(1e-4, 1.0));
    Ok(())
}

/// These few nodes miss the flux of a Maxwellian by several percent, and its normal stress too.
fn rest(trial: &mut Trial) -> Result {
    let overrides = [
        ("velocity", "{ x = { from = -5, to = 5, nodes = 8 }, reduced = 2 }"),
        ("initial.T", "1.3"),
        ("boundary.x_lower", "{ type = 'wall', T = 'adiabatic' }"),
        ("boundary.x_upper", "{ type = 'pressure', p = 1.3 }"),
        ("time.end", "5"),
    ];
    let mut simulation = trial.start(&Case::from_toml_with(GAP, overrides)?)?;
    let start = distribution(&simulation);
    simulation.run()?;
    trial.round_off(
        "change of a gas at rest, opposite a set pressure",
        max_distance(&distribution(&simulation), &start),
        1e-13,
    );
    Ok(())
}
