//! What a run has shown that calls for shorter steps than the spectrum does.

use crate::settings::TimeSettings;

/// How wary a plan is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wariness {
    /// Whether the gas has fronts that the mesh does not resolve, such as shocks.
    pub has_fronts: bool,
    /// Steps are this many times shorter, and the fast cluster is taken to be that many times wider. It is 1 until a
    /// step has proved unstable.
    pub caution: f64,
}

impl Wariness {
    /// That at the start of a run.
    pub fn of(settings: &TimeSettings) -> Self {
        Self { has_fronts: settings.roughness.is_only_jumps(), caution: 1.0 }
    }

    /// The same in a gas with fronts.
    #[must_use]
    pub fn at_fronts(self) -> Self {
        Self { has_fronts: true, ..self }
    }
}
