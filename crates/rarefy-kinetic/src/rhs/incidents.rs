//! What went amiss in the evaluations of a step.

use rarefy_collision::Outcome;
use serde::{Deserialize, Serialize};

/// Cells are numbered on the whole grid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Incidents {
    /// The cells that had no equilibrium in some stage, in any order.
    pub troubled: Vec<[usize; 3]>,
    /// Of the cells whose collision target was limited in some stage, the first in the order of the mesh.
    pub limited: Option<[usize; 3]>,
}

impl Incidents {
    pub(crate) fn merge(&mut self, other: Self) {
        self.troubled.extend(other.troubled);
        other.limited.into_iter().for_each(|cell| self.note_limited(cell));
    }

    /// Takes note of the outcomes of a batch, whose members are these cells.
    #[inline(always)]
    pub(super) fn note(&mut self, outcomes: &[Outcome], cell: impl Fn(usize) -> [usize; 3]) {
        for (member, outcome) in outcomes.iter().enumerate() {
            match outcome {
                Outcome::Regular => {}
                Outcome::Limited => self.note_limited(cell(member)),
                Outcome::Troubled => self.troubled.push(cell(member)),
            }
        }
    }

    fn note_limited(&mut self, cell: [usize; 3]) {
        self.limited = Some(self.limited.map_or(cell, |first| first.min(cell)));
    }
}
