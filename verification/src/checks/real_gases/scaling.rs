//! A flow in SI units, against the same flow without units.

use rarefy::Case;

use super::MOLAR_GAS_CONSTANT;
use crate::Bound::{Exactly, Within};
use crate::tools::{case, max_norm};
use crate::{Check, Group, Result, Trial};

const GAP: f64 = 1e-3;
const PRESSURE: f64 = 10.0;
const TEMPERATURE: f64 = 273.0;

/// The name, the molar mass, the viscosity, ω, Pr and the internal degrees of freedom.
type Gas = (&'static str, f64, f64, f64, f64, usize);
const GASES: [Gas; 2] =
    [("argon", 39.948e-3, 2.117e-5, 0.81, 2.0 / 3.0, 0), ("nitrogen", 28.013e-3, 1.656e-5, 0.74, 0.72, 2)];

pub(super) fn checks() -> Vec<Check> {
    let gap = "Argon at 10 Pa between plates 1 mm apart, from physical keys, has the shear of Couette flow at δ = 1.40.";
    let same = "A flow in SI units equals the same flow without units, by marching and by the steady method.";
    vec![
        Check::new(Group::References, "argon-gap", gap, argon_gap),
        Check::new(Group::Invariance, "si-units", same, with_and_without_units),
    ]
}

fn argon_gap(trial: &mut Trial) -> Result {
    let mut simulation = trial.solve(&case("argon-gap", &[])?)?;
    let summary = simulation.summary();
    let rarefaction = summary.rarefaction.ok_or("the summary says nothing of the gas")?;
    trial.measure("shear, in Pa", summary.walls[0].shear[1], Within(1e-3, 0.440));
    trial.measure("heat flux, in W/m²", summary.walls[0].heat_flux, Within(0.05, 11.0));
    trial.measure("δ", rarefaction.delta, Within(5e-3, 1.40));
    trial.measure("Kn", rarefaction.knudsen, Within(5e-3, 0.63));
    trial.measure("warnings", simulation.take_warnings().len() as f64, Exactly(0.0));
    Ok(())
}

/// Sliding plates of two temperatures, in these units of length, speed, temperature and pressure.
fn plates(gas: &str, [length, speed, temperature, pressure]: [f64; 4]) -> String {
    format!(
        "{gas}
         space.x = {{ from = 0, to = {length:e}, cells = 12 }}
         velocity.x = {{ rule = 'half-range-hermite', nodes = 12, T = {temperature} }}
         velocity.y = {{ rule = 'gauss-hermite', nodes = 8, T = {temperature} }}
         initial = {{ p = {pressure}, T = {temperature} }}
         boundary.x_lower = {{ type = 'wall', T = {temperature} }}
         boundary.x_upper = {{ type = 'wall', T = {}, uy = {} }}",
        1.2 * temperature,
        0.3 * speed
    )
}

fn with_and_without_units(trial: &mut Trial) -> Result {
    for (name, molar_mass, viscosity, omega, prandtl, internal) in GASES {
        let speed = (MOLAR_GAS_CONSTANT / molar_mass * TEMPERATURE).sqrt();
        let epsilon = viscosity * speed / (PRESSURE * GAP);
        let model = format!(
            "collision = {{ model = 'shakhov', epsilon = {epsilon}, omega = {omega}, prandtl = {prandtl} }}
             velocity.reduced = 1
             velocity.internal = {internal}"
        );
        let real = plates(&format!("gas.name = '{name}'"), [GAP, speed, TEMPERATURE, PRESSURE]);
        let scaled = plates(&model, [1.0; 4]);
        let units = [
            ("ux", speed),
            ("uy", speed),
            ("T", TEMPERATURE),
            ("p", PRESSURE),
            ("pxy", PRESSURE),
            ("qx", PRESSURE * speed),
        ];
        for method in ["marching", "steady"] {
            let solve = |text: &str, unit_of_time: f64| -> Result<_> {
                let time = match method {
                    "steady" => "{ method = 'steady', steady = 1e-11 }".into(),
                    _ => format!("{{ end = {unit_of_time:e} }}"),
                };
                Ok(trial.solve(&Case::from_toml_with(text, [("time", time)])?)?.fields())
            };
            let (real, scaled) = (solve(&real, GAP / speed)?, solve(&scaled, 1.0)?);
            let differences = units.iter().flat_map(|&(column, unit)| {
                real[column].iter().zip(&scaled[column]).map(move |(real, scaled)| real / unit - scaled)
            });
            trial.round_off(format!("largest difference, {name}, {method}"), max_norm(differences), 1e-10);
        }
    }
    Ok(())
}
