//! Whether a body lies between two points.

use std::array::from_fn;

use rarefy_grid::SpaceGrid;

use crate::Case;
use crate::case::shapes::body_at;

/// The samples of a line for each cell that it crosses. A thinner body does not stop the gas either.
const SAMPLES_PER_CELL: usize = 8;

/// The bodies of a case, as finely as its mesh can show them.
pub(super) struct Sight<'a> {
    pub(super) case: &'a Case,
    pub(super) space: &'a SpaceGrid,
}

impl Sight<'_> {
    /// Whether the straight way from a point of the mesh's gas ends in the gas, and stays there.
    pub(super) fn is_clear(&self, from: [f64; 3], to: [f64; 3]) -> bool {
        let Some(cuts) = self.space.cuts() else { return true };
        let [first, last] = [from, to].map(|point| self.space.cell_at(point));
        let cells = (0..2).map(|d| first[d].abs_diff(last[d])).sum::<usize>() + 1;
        let samples = SAMPLES_PER_CELL * cells;
        let is_in_body = |sample: usize| {
            let share = sample as f64 / samples as f64;
            let [x, y] = from_fn(|d| from[d] + share * (to[d] - from[d]));
            let is_whole = cuts.cell(self.space.cell_at([x, y, 0.0])).is_whole;
            !is_whole && body_at(self.case.spec(), [x, y]).is_some()
        };
        !(1..=samples).any(is_in_body)
    }
}
