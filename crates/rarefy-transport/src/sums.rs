//! What the fluxes of a run of cells are added to, and the updates that follow from that.

use rarefy_grid::RelaxedCells;
use rarefy_grid::simd::MAX_LANES;

use crate::wide::Line;

/// The cells of a run that fluxes are added to, and what becomes of them.
pub struct Sums<'a, 'b> {
    /// They hold what the fluxes are added to.
    pub values: &'a mut [f64],
    /// The factor of the fluxes.
    pub weight: f64,
    /// f of the run, a batch, and the run's first cell in it. A cell that has relaxed there starts from that instead.
    pub relaxed: Option<(&'a [f64], &'a RelaxedCells, usize)>,
    /// The updates that take the sums as their slope.
    pub sinks: &'a mut [Sink<'b>],
    /// Whether the sums go back into the values.
    pub keeps: bool,
    /// The loop is the longest of an evaluation, so it fetches these cells from memory meanwhile.
    pub upcoming: &'a [f64],
}

/// `target` ← `base` + `weight`·slope, from the first cell of a run on.
pub struct Sink<'a> {
    /// What is written.
    pub target: &'a mut [Line],
    /// Without one, the slope is added to the target.
    pub base: Option<&'a [Line]>,
    /// The factor of the slope.
    pub weight: f64,
}

impl Sink<'_> {
    /// Moves on by so many values.
    #[inline(always)]
    pub fn skip(&mut self, values: usize) {
        self.target = &mut std::mem::take(&mut self.target)[values / MAX_LANES..];
        self.base = self.base.map(|base| &base[values / MAX_LANES..]);
    }
}

impl<'a> Sums<'a, '_> {
    /// Those to which the fluxes are only added.
    #[inline(always)]
    pub fn plain(values: &'a mut [f64], weight: f64) -> Self {
        Self { values, weight, relaxed: None, sinks: &mut [], keeps: true, upcoming: &[] }
    }
}
