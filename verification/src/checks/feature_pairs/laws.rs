//! The laws that a run must keep, and how far it is from each.

use rarefy::Fields;

use crate::tools::state_distance;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    /// A uniform gas at rest stays as it is.
    Rest,
    Mass,
    /// Along x.
    Momentum,
    Energy,
}

/// The initial gas.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    AtRest,
    Disturbed,
}

impl Start {
    /// The laws that a run from it puts to the test.
    pub(super) fn laws(self) -> &'static [Law] {
        match self {
            Self::AtRest => &[Law::Rest],
            Self::Disturbed => &[Law::Mass, Law::Momentum, Law::Energy],
        }
    }
}

/// The gas at the start and at the end of a run.
pub(super) struct Evolution {
    pub(super) before: Fields,
    pub(super) after: Fields,
    pub(super) gamma: f64,
}

impl Evolution {
    /// The largest change of ρ/ρ, u/√T or T/T in any cell.
    pub(super) fn change(&self) -> f64 {
        state_distance(&self.after, &self.before)
    }

    /// The relative change of what the law keeps. That of the momentum is over √(2ME), since P may be near 0.
    pub(super) fn deviation(&self, law: Law) -> f64 {
        let before = Totals::of(&self.before, self.gamma);
        let after = Totals::of(&self.after, self.gamma);
        let momentum_scale = (2.0 * before.mass * before.energy).sqrt();
        match law {
            Law::Rest => self.change(),
            Law::Mass => (after.mass - before.mass).abs() / before.mass,
            Law::Momentum => (after.momentum - before.momentum).abs() / momentum_scale,
            Law::Energy => (after.energy - before.energy).abs() / before.energy,
        }
    }
}

/// Summed from the fields, so as not to rely on the solver's own accounts.
#[derive(Default)]
struct Totals {
    mass: f64,
    momentum: f64,
    energy: f64,
}

impl Totals {
    fn of(fields: &Fields, gamma: f64) -> Self {
        let mut totals = Self::default();
        for (cell, &rho) in fields["rho"].iter().enumerate() {
            // Equal cells have no such column, and their volume cancels in every deviation.
            let volume = fields.column("volume").map_or(1.0, |volumes| volumes[cell]);
            let u = ["ux", "uy", "uz"].map(|name| fields.column(name).map_or(0.0, |values| values[cell]));
            let kinetic = 0.5 * rho * u.iter().map(|component| component * component).sum::<f64>();
            let thermal = fields["p"][cell] / (gamma - 1.0);
            totals.mass += volume * rho;
            totals.momentum += volume * rho * u[0];
            totals.energy += volume * (kinetic + thermal);
        }
        totals
    }
}
