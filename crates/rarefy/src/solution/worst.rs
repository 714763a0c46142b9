//! The cells that have strained the velocity grid most in a run.

use rarefy_kinetic::{Extreme, Extremes};

/// A strain counts as a new one once it has grown by this factor.
const GROWTH: f64 = 1.02;

/// An extreme cell, and when it was seen.
#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    pub(crate) time: f64,
    pub(crate) cell: Extreme,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Worst {
    /// The cell with most of f at an edge of the grid, and the index of that edge.
    pub(crate) crowded: Option<(Sighting, usize)>,
    /// The cell that was coldest for the spacing.
    pub(crate) unresolved: Option<Sighting>,
    /// Whether the last state strained the grid of a spectral operator more than any before it.
    pub(crate) has_new_strain: bool,
    strains: [f64; 2],
}

impl Worst {
    /// Takes note of a state. Only a value above 1 is an excess.
    pub(crate) fn observe(&mut self, time: f64, extremes: &Extremes) {
        if extremes.crowded.value > self.crowded.map_or(1.0, |(most, _)| most.cell.value) {
            self.crowded = Some((Sighting { time, cell: extremes.crowded }, extremes.crowded_edge));
        }
        if extremes.unresolved.value > self.unresolved.map_or(1.0, |most| most.cell.value) {
            self.unresolved = Some(Sighting { time, cell: extremes.unresolved });
        }
        let strains = extremes.strained.map(|most| most.value);
        self.has_new_strain = (0..2).any(|kind| strains[kind] > GROWTH * self.strains[kind]);
        if self.has_new_strain {
            self.strains = [0, 1].map(|kind| self.strains[kind].max(strains[kind]));
        }
    }
}
