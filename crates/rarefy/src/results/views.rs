//! The named results of one wall, body, side or passage as a struct.

use serde::Serialize;

use super::sources::conductance::Passage;
use crate::notation::{AXES, side_name};
use crate::setup::Problem;
use crate::{Results, WallLoad};

/// What the gas does to the part of a body that lies in the domain.
///
/// It is the total for a unit of depth, or for the whole revolution if the case is axisymmetric.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BodyLoad {
    /// The NAME of its table `[body.NAME]`.
    pub name: String,
    /// The force.
    pub force: [f64; 3],
    /// The torque about the z axis, or about the x axis if the case is axisymmetric.
    pub torque: f64,
    /// The heat that flows into it in a unit of time.
    pub heat: f64,
    /// The mass that sticks to it in a unit of time.
    pub mass: f64,
    /// The area that the gas touches.
    pub area: f64,
}

/// What leaves the mesh through one side in a unit of time. It is negative where more enters.
///
/// It is the total over the side, for a unit of length along each axis that space lacks.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The side's key in `[boundary]`, such as `x_lower`.
    pub side: String,
    /// The mass.
    pub mass: f64,
    /// The energy, both kinetic and thermal, in the frame of the mesh.
    pub energy: f64,
}

/// A flow between two reservoirs of one temperature, for a metre along each axis that space lacks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conductance {
    /// The throughput over the difference in pressure, in m³/s.
    pub value: f64,
    /// The mass flow times RT, in Pa m³/s.
    pub throughput: f64,
    /// The higher and the lower pressure, in Pa.
    pub pressures: [f64; 2],
}

/// The results whose names start alike.
struct Group<'a> {
    results: &'a Results,
    prefix: String,
}

impl<'a> Group<'a> {
    fn of(results: &'a Results, kind: &str, name: &str) -> Self {
        Self { results, prefix: format!("{kind}.{name}") }
    }

    fn value(&self, quantity: &str) -> Option<f64> {
        Some(self.results.get(&format!("{}.{quantity}", self.prefix))?.value)
    }

    fn vector(&self, quantity: &str) -> Option<[f64; 3]> {
        let [x, y, z] = AXES.map(|axis| self.value(&format!("{quantity}_{axis}")));
        Some([x?, y?, z?])
    }
}

pub(crate) fn wall_loads(problem: &Problem, results: &Results) -> Vec<WallLoad> {
    let load = |side: String| {
        let wall = Group::of(results, "wall", &side);
        Some(WallLoad {
            side,
            pressure: wall.value("pressure")?,
            shear: wall.vector("shear")?,
            heat_flux: wall.value("heat_flux")?,
        })
    };
    problem.equation.space.sides().map(side_name).filter_map(load).collect()
}

pub(crate) fn body_loads(problem: &Problem, results: &Results) -> Vec<BodyLoad> {
    let torque = if problem.case.is_axisymmetric() { "torque_x" } else { "torque_z" };
    let load = |name: &String| {
        let body = Group::of(results, "body", name);
        Some(BodyLoad {
            name: name.clone(),
            force: body.vector("force")?,
            torque: body.value(torque)?,
            heat: body.value("heat")?,
            mass: body.value("mass")?,
            area: body.value("area")?,
        })
    };
    problem.case.spec().bodies.iter().filter_map(|body| load(&body.name)).collect()
}

pub(crate) fn flows(problem: &Problem, results: &Results) -> Vec<Flow> {
    let flow = |side: String| {
        let flow = Group::of(results, "flow", &side);
        Some(Flow { side, mass: flow.value("mass")?, energy: flow.value("energy")? })
    };
    problem.equation.space.sides().map(side_name).filter_map(flow).collect()
}

pub(crate) fn conductance(problem: &Problem, results: &Results) -> Option<Conductance> {
    Some(Conductance {
        value: results.get("conductance")?.value,
        throughput: results.get("throughput")?.value,
        pressures: Passage::of(problem)?.pressures,
    })
}
