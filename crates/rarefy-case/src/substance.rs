//! The `[gas]` table: a real gas, which puts a case in SI units.

use std::ops::RangeInclusive;

use rarefy_collision::Boltzmann;

use crate::error::Result;
use crate::keys::kind::{POSITIVE, section};
use crate::keys::{Field, Key, Kind, Raw, Table, json, keys};
use crate::species::{REFERENCE_TEMPERATURE, Species};
use crate::units::Units;

/// In J/(mol K), exact in the SI of 2019.
const MOLAR_GAS_CONSTANT: f64 = 8.314_462_618_153_24;
/// From atomic hydrogen to heavy vapours, in kg/mol.
const MOLAR_MASSES: RangeInclusive<f64> = 0.9e-3..=0.9;
/// No gas has a viscosity this large, in Pa s.
const MOST_VISCOSITY: f64 = 1e-2;
const MOST_INTERNAL: usize = 100;

/// A real gas, with the viscosity μ(T) = `viscosity`·(T/`reference_temperature`)^ω.
#[derive(Clone, Debug, PartialEq)]
pub struct Substance {
    /// The gas that gives the constants which the case leaves out.
    pub species: Option<Species>,
    /// In kg/mol.
    pub molar_mass: f64,
    /// In Pa s.
    pub viscosity: f64,
    /// The viscosity that the case gives, over that of the named gas. It is 1 without a name.
    pub departure: f64,
    /// In K.
    pub reference_temperature: f64,
    /// ω.
    pub omega: f64,
    /// The Prandtl number.
    pub prandtl: f64,
    /// The degrees of freedom besides translation.
    pub internal: usize,
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("gas", section(KEYS), "A real gas. With it, every value in and out is in SI units.");

keys! {
    const KEYS;
    pub(crate) fn write(gas: &Substance);

    const NAME: Key<Species> = Key::new("name", SPECIES, "The gas, by its name or its formula.")
        .synonyms(&["species", "formula"])
        .outdates(&["molar_mass", "viscosity", "reference_T", "omega", "prandtl", "internal"])
        => gas.species;
    const MOLAR_MASS: Key<f64> = Key::new("molar_mass", MASS, "The molar mass, in kg/mol.")
        .example("0.028 (in kg/mol; or give a name)")
        .synonyms(&["mass", "molecular_weight"])
        => Some(gas.molar_mass);
    const VISCOSITY: Key<f64> = Key::new("viscosity", DYNAMIC_VISCOSITY, "The viscosity at reference_T, in Pa s.")
        .example("1.8e-5 (in Pa s)")
        .synonyms(&["mu"])
        => Some(gas.viscosity);
    const REFERENCE: Key<f64> = Key::new("reference_T", POSITIVE, "The temperature of that viscosity, in K.")
        .example("300 (the temperature of the viscosity, in K)")
        .synonyms(&["t_ref", "tref", "reference_temperature"])
        => Some(gas.reference_temperature);
    const OMEGA: Key<f64> = Key::new("omega", EXPONENT, "The viscosity goes as T to this power.")
        .example("0.75 (the viscosity goes as T to this power)")
        => Some(gas.omega);
    const PRANDTL: Key<f64> = Key::new("prandtl", POSITIVE, "The Prandtl number.")
        => Some(gas.prandtl);
    const INTERNAL: Key<usize> =
        Key::new("internal", INTERNAL_COUNT, "The degrees of freedom besides translation: 0 for atoms, 2 for γ = 1.4.")
        .synonyms(&["gamma"])
        => Some(gas.internal);
}

const SPECIES: Kind<Species> = Kind::new(read_species, || {
    json::one_of(&Species::spellings().map(|(spelling, _)| spelling).collect::<Vec<_>>())
});
pub(crate) const EXPONENT: Kind<f64> = Kind::new(read_exponent, json::positive);
pub(crate) const INTERNAL_COUNT: Kind<usize> = Kind::new(read_internal, || json::count(0, MOST_INTERNAL));
const MASS: Kind<f64> = Kind::new(read_molar_mass, json::positive);
const DYNAMIC_VISCOSITY: Kind<f64> = Kind::new(read_viscosity, json::positive);

impl Substance {
    /// SI units, with its gas constant.
    pub fn units(&self) -> Units {
        Units::Si { gas_constant: MOLAR_GAS_CONSTANT / self.molar_mass }
    }

    /// The ε for which the solver's viscosity εθ^ω is that of the gas.
    pub fn epsilon(&self) -> f64 {
        self.viscosity / self.units().theta(self.reference_temperature).powf(self.omega)
    }

    /// The gas of the case `root`, if it has one.
    pub(crate) fn read(root: &Table<'_>) -> Result<Option<Self>> {
        if root.field(&TABLE).is_none() {
            return Ok(None);
        }
        let table = root.section(&TABLE)?;
        let species = table.optional(&NAME)?;
        let known = species.map(Species::constants);
        let given_or = |key: &Key<f64>, known: Option<f64>| match known {
            Some(known) => Ok(table.optional(key)?.unwrap_or(known)),
            None => table.value(key),
        };
        let known = known.as_ref();
        let molar_mass = given_or(&MOLAR_MASS, known.map(|gas| gas.molar_mass / 1e3))?;
        let omega = given_or(&OMEGA, known.map(|gas| gas.omega))?;
        let reference_temperature = given_or(&REFERENCE, known.map(|_| REFERENCE_TEMPERATURE))?;
        // Another reference temperature alone leaves a named gas as it is.
        let warming = reference_temperature / REFERENCE_TEMPERATURE;
        let known_viscosity = known.map(|gas| gas.viscosity * warming.powf(gas.omega));
        let viscosity = given_or(&VISCOSITY, known_viscosity)?;
        let departure = viscosity / known_viscosity.unwrap_or(viscosity);
        let internal = table.optional(&INTERNAL)?.or(known.map(|gas| gas.internal)).unwrap_or(0);
        let prandtl = given_or(&PRANDTL, Some(known.map_or(eucken(internal), |gas| gas.prandtl)))?;
        Ok(Some(Self {
            species,
            molar_mass,
            viscosity,
            departure,
            reference_temperature,
            omega,
            prandtl,
            internal,
        }))
    }
}

/// Eucken's Pr = 4γ/(9γ − 5).
fn eucken(internal: usize) -> f64 {
    (10.0 + 2.0 * internal as f64) / (15.0 + 2.0 * internal as f64)
}

fn read_species(field: &Field<'_>) -> Result<Species> {
    let word = field.text()?;
    Species::find(word).ok_or_else(|| {
        let spellings: Vec<_> = Species::spellings().map(|(spelling, _)| spelling).collect();
        let own = "leave out the name and give molar_mass, viscosity, reference_T and omega";
        let help = match Species::nearest(word) {
            Some(species) => format!("did you mean `{}`? For another gas, {own}", species.name()),
            None => format!("{own}, or choose from {}", spellings.join(", ")),
        };
        field.error(format!("unknown gas `{word}`"), help)
    })
}

fn read_molar_mass(field: &Field<'_>) -> Result<f64> {
    let mass = field.positive()?;
    if MOLAR_MASSES.contains(&mass) {
        return Ok(mass);
    }
    let help = if MOLAR_MASSES.contains(&(mass / 1e3)) {
        format!("if that is in g/mol, write {mass}e-3")
    } else {
        "give from 0.001 to 0.9, such as 0.028 for nitrogen".into()
    };
    Err(field.error(format!("is in kg/mol, and no gas has {mass:?}"), help))
}

fn read_internal(field: &Field<'_>) -> Result<usize> {
    let gamma = field.number()?;
    if 1.0 < gamma && gamma < 1.7 {
        let internal = (2.0 / (gamma - 1.0) - 3.0).round().clamp(0.0, MOST_INTERNAL as f64) + 0.0;
        let help = format!("γ = (5 + internal)/(3 + internal), so for γ = {gamma} give {internal}");
        return Err(field.error(format!("counts degrees of freedom, but is {gamma:?}"), help));
    }
    field.count(0..=MOST_INTERNAL)
}

fn read_exponent(field: &Field<'_>) -> Result<f64> {
    let omega = field.number()?;
    if !Boltzmann::OMEGA.contains(&omega) {
        let help = "give 0.5 for hard spheres, 1 for Maxwell molecules, or a value between them";
        return Err(field.error(format!("must be from 0.5 to 1, but is {omega:?}"), help));
    }
    Ok(omega)
}

fn read_viscosity(field: &Field<'_>) -> Result<f64> {
    let viscosity = field.positive()?;
    if viscosity > MOST_VISCOSITY {
        let message = format!("is in Pa s, and no gas has {viscosity:?}");
        return Err(field.error(message, "give a value such as 1.8e-5, which is 18 µPa s or 0.018 cP"));
    }
    Ok(viscosity)
}
