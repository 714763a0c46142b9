//! The initial gas with one more cell beyond each side, which holds the gas that comes in there.

use std::array::from_fn;

use rarefy_grid::{Gas, Region, Side};
use rarefy_kinetic::{GasField, cell_weights};

use crate::outline::FlowOutline;

pub(crate) struct Framed<'a> {
    pub(crate) flow: &'a FlowOutline<'a>,
    frame: Region,
    entering: Vec<(Side, Vec<Gas>)>,
}

impl<'a> Framed<'a> {
    pub(crate) fn new(flow: &'a FlowOutline<'a>) -> Self {
        let cells = flow.space.region().upper;
        let upper = from_fn(|d| cells[d] + 2 * usize::from(d < flow.space.axes().len()));
        let entering = flow.space.sides().map(|side| (side, flow.entering(side))).collect();
        Self { flow, frame: Region { lower: [0; 3], upper }, entering }
    }

    /// For each quantity `of` the gas, its mean departure from its mean, or its largest jump at a side.
    pub(crate) fn spreads<const N: usize>(&self, of: impl Fn(Gas) -> [f64; N]) -> [f64; N] {
        let FlowOutline { space, initial, .. } = *self.flow;
        let volume: f64 = cell_weights(space).sum();
        let mean_of = |quantity: &dyn Fn(Gas) -> [f64; N]| {
            let weighted = initial.iter().map(quantity).zip(cell_weights(space));
            let sums =
                weighted.fold([0.0; N], |sums, (values, weight)| from_fn(|i| sums[i] + weight * values[i]));
            sums.map(|sum| sum / volume)
        };
        let distances = |a: [f64; N], b: [f64; N]| from_fn(|i| (a[i] - b[i]).abs());
        let means = mean_of(&of);
        let departures = mean_of(&|gas| distances(of(gas), means));
        let border = space.sides().flat_map(|side| side.layer(self.frame).cells());
        let jumps =
            border.map(|point| distances(of(self.at(point)), of(initial.at(self.nearest_cell(point)))));
        jumps.fold(departures, |most, jumps| from_fn(|i| most[i].max(jumps[i])))
    }

    fn nearest_cell(&self, point: [usize; 3]) -> [usize; 3] {
        let cells = self.flow.space.region().upper;
        from_fn(|d| point[d].clamp(1, cells[d]) - 1)
    }
}

impl GasField for Framed<'_> {
    fn mesh(&self) -> Region {
        self.frame
    }

    fn at(&self, point: [usize; 3]) -> Gas {
        let Self { flow, frame, entering } = self;
        let cell = self.nearest_cell(point);
        let is_beyond = |side: &Side| point[side.axis] == side.outermost(frame.upper[side.axis]);
        let gas = match entering.iter().find(|(side, gas)| is_beyond(side) && !gas.is_empty()) {
            Some((side, gas)) => gas[side.layer(flow.space.region()).index(cell)],
            None => flow.initial.at(cell),
        };
        let lost = flow.space.sides().filter(is_beyond).map(|side| flow.lost_share(side)).fold(0.0, f64::max);
        Gas { rho: (1.0 - lost) * gas.rho, ..gas }
    }
}
