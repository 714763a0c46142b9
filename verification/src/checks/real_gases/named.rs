//! The constants of every gas that a case can name, against other sources than their own.

use rarefy::{Case, Rarefaction};
use serde_json::Value;

use super::MOLAR_GAS_CONSTANT;
use crate::Bound::{Exactly, Within};
use crate::{Check, Group, Result, Trial};

/// In Pa.
const PRESSURE: f64 = 100.0;
/// In K.
const ROOM: f64 = 300.0;
const HOT: f64 = 500.0;
/// The handbook's uncertainty of a viscosity.
const UNCERTAINTY: f64 = 0.03;
/// Krypton and xenon steepen too much for their power laws, which are 5% low at 500 K.
const STEEP_GASES: [&str; 2] = ["krypton", "xenon"];

/// The name, the molar mass in g/mol, γ of the ideal gas at 300 K, and μ in µPa s at 300 K and at 500 K.
type Reference = (&'static str, f64, f64, [f64; 2]);
const REFERENCES: [Reference; 10] = [
    ("helium", 4.0026, 1.6667, [19.9, 28.3]),
    ("neon", 20.179, 1.6667, [31.9, 44.8]),
    ("argon", 39.948, 1.6667, [22.7, 33.9]),
    ("krypton", 83.798, 1.6667, [25.5, 39.6]),
    ("xenon", 131.293, 1.6667, [23.2, 37.2]),
    ("hydrogen", 2.01588, 1.4049, [8.9, 12.8]),
    ("nitrogen", 28.0135, 1.3995, [17.9, 26.1]),
    ("oxygen", 31.9988, 1.3946, [20.7, 30.5]),
    ("air", 28.9655, 1.3999, [18.5, 27.1]),
    ("carbon-dioxide", 44.0098, 1.2876, [15.0, 24.0]),
];

pub(super) fn checks() -> Vec<Check> {
    let claim = "Every named gas has its published molar mass, γ, and viscosity at 300 K and at 500 K.";
    let credit = "μ is from Huber and Harvey, Viscosity of gases, in the CRC Handbook of Chemistry and Physics; \
                  the molar masses and γ are from CoolProp 8.1";
    vec![Check::new(Group::References, "named-gases", claim, every_gas).credit(credit)]
}

fn every_gas(trial: &mut Trial) -> Result {
    let names = names(trial)?;
    trial.measure("named gases", names.len() as f64, Exactly(REFERENCES.len() as f64));
    for name in names {
        let reference = REFERENCES.into_iter().find(|reference| reference.0 == name);
        compare(trial, reference.ok_or(format!("{name} has no reference values"))?)?;
    }
    Ok(())
}

/// The names that the schema of a case offers, without the formulas that stand for them.
fn names(trial: &Trial) -> Result<Vec<String>> {
    let schema: Value = serde_json::from_str(&Case::schema())?;
    let spellings = schema.pointer("/properties/gas/properties/name/anyOf/0/enum").and_then(Value::as_array);
    let mut names = Vec::new();
    for spelling in spellings.ok_or("the schema lists no gases")?.iter().filter_map(Value::as_str) {
        let (gas, _) = at_rest(trial, spelling, ROOM)?;
        let name = gas.gas.ok_or("the summary does not name the gas")?;
        if !names.contains(&name) {
            names.push(name);
        }
    }
    Ok(names)
}

fn compare(trial: &mut Trial, (name, molar_mass, gamma, viscosities): Reference) -> Result {
    let (room, density) = at_rest(trial, name, ROOM)?;
    let (hot, _) = at_rest(trial, name, HOT)?;
    let grams_per_mole = 1e3 * density * MOLAR_GAS_CONSTANT * ROOM / PRESSURE;
    let hot_tolerance = if STEEP_GASES.contains(&name) { 2.0 * UNCERTAINTY } else { UNCERTAINTY };
    for (quantity, ratio, tolerance) in [
        ("molar mass", grams_per_mole / molar_mass, 1e-4),
        // One degree of freedom more or less would change γ by over 2%.
        ("γ", room.gamma / gamma, 0.01),
        ("μ at 300 K", 1e6 * room.viscosity / viscosities[0], UNCERTAINTY),
        ("μ at 500 K", 1e6 * hot.viscosity / viscosities[1], hot_tolerance),
    ] {
        trial.measure(format!("{name}: {quantity} over the published one"), ratio, Within(tolerance, 1.0));
    }
    Ok(())
}

/// What a run says of the gas at this temperature, and its density.
fn at_rest(trial: &Trial, name: &str, temperature: f64) -> Result<(Rarefaction, f64)> {
    let simulation = trial.solve(&Case::from_toml(&format!(
        "gas.name = '{name}'
         space.x = {{ from = 0, to = 1e-3, cells = 4 }}
         initial = {{ p = {PRESSURE}, T = {temperature} }}
         boundary.x = 'periodic'
         time.end = 1e-9"
    ))?)?;
    let gas = simulation.summary().rarefaction.ok_or("the summary says nothing of the gas")?;
    let density = simulation.fields()["rho"][0];
    Ok((gas, density))
}
