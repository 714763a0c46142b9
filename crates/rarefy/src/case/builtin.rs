//! The cases that ship inside the library.

/// A case that [`Case::load`](crate::Case::load) knows by name.
#[derive(Clone, Copy, Debug)]
pub struct BuiltinCase {
    name: &'static str,
    text: &'static str,
}

impl BuiltinCase {
    /// The name to load it by.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in one line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }

    /// Its case file, with comments.
    pub fn text(&self) -> &'static str {
        self.text
    }
}

macro_rules! cases {
    ($($name:literal),* $(,)?) => {
        &[$(BuiltinCase { name: $name, text: include_str!(concat!("../../cases/", $name, ".toml")) }),*]
    };
}

/// Every built-in case.
///
/// ```
/// assert!(rarefy::builtin_cases().iter().any(|case| case.name() == "sod"));
/// ```
pub fn builtin_cases() -> &'static [BuiltinCase] {
    cases![
        "sod",
        "sod-transitional",
        "sod-rarefied",
        "shock-bubble",
        "shock-bubble-mach2",
        "density-wave",
        "couette",
        "poiseuille",
        "heat-transfer",
        "cavity",
        "shock-structure",
        "two-beams",
        "blast-3d",
        "channel",
        "thermal-creep",
        "oscillating-plate",
        "cylinder",
        "step",
        "orifice",
        "argon-gap",
        "nitrogen-shock-tube",
        "short-tube",
        "mixed-regime",
        "bkw",
        "sod-boltzmann",
        "shock-hard-spheres"
    ]
}

pub(crate) fn find(name: &str) -> Option<&'static str> {
    builtin_cases().iter().find(|case| case.name == name).map(BuiltinCase::text)
}

pub(crate) fn names() -> Vec<&'static str> {
    builtin_cases().iter().map(BuiltinCase::name).collect()
}
