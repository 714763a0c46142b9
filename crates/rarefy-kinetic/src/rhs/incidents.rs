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
    /// The earliest time at which the schedule had a value that cannot be used.
    pub bad_time: Option<f64>,
}

impl Incidents {
    pub(crate) fn merge(&mut self, other: Self) {
        self.troubled.extend(other.troubled);
        other.bad_time.into_iter().for_each(|time| self.note_bad_time(time));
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

    pub(super) fn note_bad_time(&mut self, time: f64) {
        self.bad_time = Some(self.bad_time.map_or(time, |earliest| earliest.min(time)));
    }

    fn note_limited(&mut self, cell: [usize; 3]) {
        self.limited = Some(self.limited.map_or(cell, |first| first.min(cell)));
    }
}
