//! A gas that rests on a floor against a force.
//!
//! In hydrostatic balance d(ln p)/dx = a/T. That fall in pressure moves nothing, so it is neither a wave nor a
//! jump, and only the departure from it needs room on the velocity grid.

use rarefy_grid::{Gas, Region};
use rarefy_kinetic::{GasField, lines_along, range};
use rarefy_transport::Boundary;

use crate::outline::FlowOutline;

/// The initial and boundary gas without the barometric factor exp(∫a dx/T), where that makes p more uniform.
pub(crate) struct Levelled<'a> {
    given: &'a dyn GasField,
    /// The density of each cell, if it is not the given one.
    densities: Option<Vec<f64>>,
    boundaries: Vec<[Boundary; 2]>,
    /// Along each axis, the most work per unit mass that the force can do.
    pub(crate) head: [f64; 3],
}

impl GasField for Levelled<'_> {
    fn mesh(&self) -> Region {
        self.given.mesh()
    }

    fn at(&self, cell: [usize; 3]) -> Gas {
        let gas = self.given.at(cell);
        self.densities.as_ref().map_or(gas, |all| Gas { rho: all[self.mesh().index(cell)], ..gas })
    }
}

impl<'a> Levelled<'a> {
    pub(crate) fn new(flow: &FlowOutline<'a>) -> Self {
        let mut levelled = Self {
            given: flow.initial,
            densities: None,
            boundaries: flow.boundaries.to_vec(),
            head: [0.0; 3],
        };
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
    pub(crate) fn outline<'b>(&'b self, flow: &FlowOutline<'b>) -> FlowOutline<'b> {
        let initial = if self.densities.is_some() { self } else { self.given };
        FlowOutline { initial, boundaries: &self.boundaries, ..*flow }
    }

    fn level(&mut self, flow: &FlowOutline, axis: usize) {
        let whole = flow.space.region();
        let mesh = &flow.space.axes()[axis];
        let field: &dyn GasField = self;
        let mut densities: Vec<f64> = field.iter().map(|gas| gas.rho).collect();
        let mut imbalance = 0.0_f64;
        for line in lines_along(whole, axis) {
            let mut exponent = 0.0;
            let mut potentials = vec![0.0];
            for (i, &[below, above]) in field.within(line).array_windows().enumerate() {
                let rise =
                    if mesh.is_uniform() { mesh.spacing() } else { mesh.centre(i + 1) - mesh.centre(i) };
                let work = flow.force[axis] * rise;
                let temperature = 0.5 * (below.temperature + above.temperature);
                exponent += work / temperature;
                densities[whole.index(line.cell(i + 1))] *= (-exponent).exp();
                let unbalanced = work - temperature * (log_pressure(&above) - log_pressure(&below));
                potentials.push(potentials[potentials.len() - 1] + unbalanced);
            }
            let [low, high] = range(potentials.into_iter());
            imbalance = imbalance.max(high - low);
        }
        let levelled = field.iter().zip(&densities).map(|(gas, &rho)| Gas { rho, ..gas });
        let is_gas = levelled.clone().all(|gas| gas.is_physical());
        if !(is_gas && pressure_range(levelled) < pressure_range(field.iter())) {
            return;
        }

        for side in flow.space.sides().filter(|&side| !flow.ends(side.axis)[side.end].reflects()) {
            let boundary = &self.boundaries[side.axis][side.end];
            let mut entering = boundary.gas(side, whole, whole);
            // The face lies half a cell beyond the centre.
            let work = flow.force[axis] * mesh.width(side.outermost(mesh.cells));
            let half_step = if side.axis == axis { 0.5 * side.outward() * work } else { 0.0 };
            for (face, cell) in entering.iter_mut().zip(side.layer(whole).cells()) {
                face.rho *=
                    densities[whole.index(cell)] / self.at(cell).rho * (-half_step / face.temperature).exp();
            }
            if !entering.is_empty() {
                self.boundaries[side.axis][side.end] = boundary.with_gas(entering);
            }
        }
        self.densities = Some(densities);

        // Heat conduction upsets the balance, and an outflow does not hold the gas up at all.
        if !flow.ends(axis).iter().any(|end| end.is_passive()) {
            let [cold, hot] = range(flow.given_gas().map(|gas| gas.temperature));
            self.head[axis] = self.head[axis].min(imbalance + self.head[axis] * (hot - cold) / hot);
        }
    }
}

fn log_pressure(gas: &Gas) -> f64 {
    (gas.rho * gas.temperature).ln()
}

fn pressure_range(gas: impl Iterator<Item = Gas>) -> f64 {
    let [low, high] = range(gas.map(|gas| log_pressure(&gas)));
    high - low
}
