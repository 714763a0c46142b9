//! A gas that rests on a floor against a force.
//!
//! In hydrostatic balance d(ln p)/dx = a/T. That fall in pressure moves nothing, so it is neither a wave nor a
//! jump, and only the departure from it needs room on the velocity grid.

use rarefy_grid::{Gas, Region};
use rarefy_transport::Boundary;

use super::outline::{FlowOutline, range};

/// The initial and boundary gas without the barometric factor exp(∫a dx/T), where that makes p more uniform.
pub(super) struct Levelled {
    initial: Vec<Gas>,
    boundaries: Vec<[Boundary; 2]>,
    /// Along each axis, the most work per unit mass that the force can do.
    pub(super) head: [f64; 3],
}

impl Levelled {
    pub(super) fn new(flow: &FlowOutline) -> Self {
        let mut levelled =
            Self { initial: flow.initial.to_vec(), boundaries: flow.boundaries.to_vec(), head: [0.0; 3] };
        for (axis, line) in flow.space.axes().iter().enumerate() {
            levelled.head[axis] = flow.force[axis].abs() * line.length();
            // No gas rests under a force that changes.
            if flow.has_weight(axis) && flow.speed_gains.is_none() {
                levelled.level(flow, axis);
            }
        }
        levelled
    }

    /// The flow with this gas in place of its own.
    pub(super) fn outline<'a>(&'a self, flow: &FlowOutline<'a>) -> FlowOutline<'a> {
        FlowOutline { initial: &self.initial, boundaries: &self.boundaries, ..*flow }
    }

    fn level(&mut self, flow: &FlowOutline, axis: usize) {
        let whole = flow.space.region();
        let mesh = &flow.space.axes()[axis];
        let mut gas = self.initial.clone();
        let mut imbalance = 0.0_f64;
        for first in whole.with(axis, 0..1).cells() {
            let line = Region { lower: first, upper: first.map(|i| i + 1) }.with(axis, 0..whole.upper[axis]);
            let indices: Vec<usize> = line.cells().map(|cell| whole.index(cell)).collect();
            let mut exponent = 0.0;
            let mut potentials = vec![0.0];
            for (i, pair) in indices.windows(2).enumerate() {
                let rise =
                    if mesh.is_uniform() { mesh.spacing() } else { mesh.centre(i + 1) - mesh.centre(i) };
                let work = flow.force[axis] * rise;
                let [below, above] = [pair[0], pair[1]].map(|index| self.initial[index]);
                let temperature = 0.5 * (below.temperature + above.temperature);
                exponent += work / temperature;
                gas[pair[1]].rho *= (-exponent).exp();
                let unbalanced = work - temperature * (log_pressure(&above) - log_pressure(&below));
                potentials.push(potentials[potentials.len() - 1] + unbalanced);
            }
            let [low, high] = range(potentials.into_iter());
            imbalance = imbalance.max(high - low);
        }
        if !(gas.iter().all(Gas::is_physical) && pressure_range(&gas) < pressure_range(&self.initial)) {
            return;
        }

        for side in flow.space.sides().filter(|&side| !flow.ends(side.axis)[side.end].reflects()) {
            let boundary = &mut self.boundaries[side.axis][side.end];
            let mut entering = boundary.gas(side, whole, whole);
            // The face lies half a cell beyond the centre.
            let work = flow.force[axis] * mesh.width(side.end * (mesh.cells - 1));
            let half_step = if side.axis == axis { (side.end as f64 - 0.5) * work } else { 0.0 };
            for (face, cell) in entering.iter_mut().zip(side.layer(whole).cells()) {
                let index = whole.index(cell);
                face.rho *= gas[index].rho / self.initial[index].rho * (-half_step / face.temperature).exp();
            }
            if !entering.is_empty() {
                *boundary = boundary.with_gas(entering);
            }
        }
        self.initial = gas;

        // Heat conduction upsets the balance, and an outflow does not hold the gas up at all.
        if !flow.ends(axis).iter().any(|end| end.is_passive()) {
            let [cold, hot] = range(flow.given_gas().iter().map(|gas| gas.temperature));
            self.head[axis] = self.head[axis].min(imbalance + self.head[axis] * (hot - cold) / hot);
        }
    }
}

fn log_pressure(gas: &Gas) -> f64 {
    (gas.rho * gas.temperature).ln()
}

fn pressure_range(gas: &[Gas]) -> f64 {
    let [low, high] = range(gas.iter().map(log_pressure));
    high - low
}
