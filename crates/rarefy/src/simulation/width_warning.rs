//! The warning for a periodic axis whose widths are not periodic.
//!
//! The schemes difference as on equal cells, so a jump in width costs them their order. Any other jump is there to
//! see in the case, but a smooth `spacing` hides this one.

use rarefy_kinetic::GasScales;

use super::solution::Solution;
use crate::notation::{AXES, rounded};

/// Neighbours whose widths differ by no more than this factor, with room for round-off, make no jump.
const MOST_RATIO: f64 = 2.001;
/// A gas that differs by less across the ends, relatively, is uniform there.
const ROUND_OFF: f64 = 1e-9;

impl Solution {
    pub(super) fn width_warning(&self) -> Option<String> {
        let equation = self.equation();
        let mut axes = equation.space.axes().iter().enumerate();
        axes.find_map(|(axis, mesh)| {
            let [first, last] = [0, mesh.cells - 1].map(|cell| mesh.width(cell));
            let ratio = (first / last).max(last / first);
            (equation.is_periodic(axis) && ratio > MOST_RATIO && self.varies_across_ends(axis)).then(|| {
                format!(
                    "the width of the cells jumps by a factor of {} where the periodic ends of space.{} meet, so the \
                     scheme has only first order there; give both ends the same width",
                    rounded(ratio),
                    AXES[axis]
                )
            })
        })
    }

    fn varies_across_ends(&self, axis: usize) -> bool {
        let space = &self.equation().space;
        let region = space.region();
        let [first, last] =
            [0, region.upper[axis] - 1].map(|layer| region.with(axis, layer..layer + 1).cells());
        let mut open = first.zip(last).filter(|&(cell, _)| space.face_area(axis, cell) > 0.0);
        open.any(|(a, b)| {
            let pair = [a, b].map(|cell| self.cells().at(cell));
            GasScales::of(pair.into_iter()).range > ROUND_OFF
        })
    }
}
