//! The gases that a case can name.

use crate::names::{closest, named, words};

named! {
    /// A gas with known constants.
    pub enum Species {
        /// He.
        Helium = "helium",
        /// Ne.
        Neon = "neon",
        /// Ar.
        Argon = "argon",
        /// Kr.
        Krypton = "krypton",
        /// Xe.
        Xenon = "xenon",
        /// H₂.
        Hydrogen = "hydrogen",
        /// N₂.
        Nitrogen = "nitrogen",
        /// O₂.
        Oxygen = "oxygen",
        /// Dry air, as one gas.
        Air = "air",
        /// CO₂.
        CarbonDioxide = "carbon-dioxide",
    }
}

/// The temperature of the viscosities below, in K.
pub(crate) const REFERENCE_TEMPERATURE: f64 = 273.0;

/// What is known of a gas.
pub(crate) struct Constants {
    pub formula: &'static str,
    /// In g/mol.
    pub molar_mass: f64,
    /// In Pa s.
    pub viscosity: f64,
    pub omega: f64,
    pub prandtl: f64,
    pub internal: usize,
}

impl Species {
    /// The molar masses are IUPAC's. The viscosities and ω are from Bird, "Molecular gas dynamics and the direct
    /// simulation of gas flows", 1994, table A1. docs/gases.md has the sources of Pr.
    pub(crate) fn constants(self) -> Constants {
        let (formula, molar_mass, viscosity, omega, prandtl, internal) = match self {
            Self::Helium => ("He", 4.0026, 1.865e-5, 0.66, 2.0 / 3.0, 0),
            Self::Neon => ("Ne", 20.180, 2.975e-5, 0.66, 2.0 / 3.0, 0),
            Self::Argon => ("Ar", 39.948, 2.117e-5, 0.81, 2.0 / 3.0, 0),
            Self::Krypton => ("Kr", 83.798, 2.328e-5, 0.80, 2.0 / 3.0, 0),
            Self::Xenon => ("Xe", 131.29, 2.107e-5, 0.85, 2.0 / 3.0, 0),
            Self::Hydrogen => ("H2", 2.0159, 0.845e-5, 0.67, 0.69, 2),
            Self::Nitrogen => ("N2", 28.013, 1.656e-5, 0.74, 0.72, 2),
            Self::Oxygen => ("O2", 31.999, 1.919e-5, 0.77, 0.71, 2),
            Self::Air => ("air", 28.965, 1.719e-5, 0.77, 0.71, 2),
            Self::CarbonDioxide => ("CO2", 44.010, 1.380e-5, 0.93, 0.76, 4),
        };
        Constants { formula, molar_mass, viscosity, omega, prandtl, internal }
    }

    /// The gas with this name or formula. Case, and the mark between two words, do not count.
    pub(crate) fn find(word: &str) -> Option<Self> {
        let plain = |word: &str| word.trim().replace('₂', "2").replace([' ', '_', '-'], "").to_lowercase();
        Self::spellings().find(|(spelling, _)| plain(spelling) == plain(word)).map(|(_, species)| species)
    }

    /// The gas whose name `word` most plausibly misspells. A formula that is nearly right is that of another gas.
    pub(crate) fn nearest(word: &str) -> Option<Self> {
        Self::find(closest(word, &words::<Self>())?)
    }

    /// Every name, and then every formula.
    pub(crate) fn spellings() -> impl Iterator<Item = (&'static str, Self)> {
        let all = <Self as crate::names::Named>::ALL.iter().copied();
        let formulas = all.clone().map(|species| (species.constants().formula, species));
        let names = all.map(|species| (species.name(), species));
        names.chain(formulas.filter(|&(formula, species)| formula != species.name()))
    }
}
