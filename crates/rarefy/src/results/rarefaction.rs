//! How rarefied a real gas is.

use std::f64::consts::FRAC_PI_2;

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::Semidiscretization;
use serde::Serialize;

use crate::notation::AXES;
use crate::setup::Problem;

/// The gas of a case in SI units, in the densest state that the case gives.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rarefaction {
    /// The name of the gas, if it has one.
    pub gas: Option<String>,
    /// The collision model, by its name in a case file.
    pub model: String,
    /// γ.
    pub gamma: f64,
    /// The Prandtl number of the model.
    pub prandtl: f64,
    /// p, in Pa.
    pub pressure: f64,
    /// T, in K.
    #[serde(rename = "T")]
    pub temperature: f64,
    /// μ, in Pa s.
    pub viscosity: f64,
    /// λ = (μ/p)√(πRT/2), in m.
    pub mean_free_path: f64,
    /// L, in m.
    pub length: f64,
    /// What L measures.
    pub length_of: String,
    /// Kn = λ/L.
    pub knudsen: f64,
    /// δ = pL/(μ√(2RT)).
    pub delta: f64,
}

impl Rarefaction {
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        problem.case.spec().gas.as_ref()?;
        Self::in_state(
            problem,
            &problem.given_gas().reduce(|most, gas| if gas.rho > most.rho { gas } else { most })?,
        )
    }

    pub(crate) fn in_state(problem: &Problem, gas: &Gas) -> Option<Self> {
        let spec = problem.case.spec();
        let substance = spec.gas.as_ref()?;
        let theta = gas.temperature;
        let pressure = gas.rho * theta;
        let viscosity = spec.collision.epsilon * theta.powf(substance.omega);
        let mean_free_path = viscosity / pressure * (FRAC_PI_2 * theta).sqrt();
        let (length, length_of) = length(&problem.equation);
        Some(Self {
            gas: substance.species.map(|species| species.name().into()),
            model: spec.collision.model.name().into(),
            gamma: problem.case.gamma(),
            prandtl: problem.equation.collision.properties().prandtl,
            pressure,
            temperature: spec.units().temperature(theta),
            viscosity,
            mean_free_path,
            length,
            length_of,
            knudsen: mean_free_path / length,
            delta: pressure * length / (viscosity * (2.0 * theta).sqrt()),
        })
    }
}

/// The length that such a flow is usually scaled by, and its name.
fn length(equation: &Semidiscretization) -> (f64, String) {
    let space = &equation.space;
    let is_wall = |axis, end| equation.boundary(Side { axis, end }).is_wall;
    if let Some(cuts) = space.cuts().filter(|cuts| !cuts.outline.is_empty()) {
        let coordinates = |d: usize| cuts.outline.iter().flatten().map(move |point| point[d]);
        let least = |d| coordinates(d).fold(f64::INFINITY, f64::min);
        let most = |d| coordinates(d).fold(f64::NEG_INFINITY, f64::max);
        let floor = &space.axes()[1];
        return match (space.is_axisymmetric(), least(1) > floor.centre(0)) {
            (true, true) => (least(1), "the narrowest radius".into()),
            (true, false) => (2.0 * most(1), "the diameter of the body".into()),
            (false, _) => ((most(0) - least(0)).max(most(1) - least(1)), "the size of the body".into()),
        };
    }
    let axes = space.axes().iter().enumerate();
    let walled = axes.clone().filter(|&(d, _)| is_wall(d, 0) || is_wall(d, 1));
    let varying = axes.clone().filter(|(_, axis)| axis.cells > 1);
    let (d, axis) = [walled.collect::<Vec<_>>(), varying.collect(), axes.collect()]
        .into_iter()
        .find_map(|axes| axes.into_iter().min_by(|a, b| a.1.length().total_cmp(&b.1.length())))
        .expect("a mesh has an axis");
    (axis.length(), format!("the extent along {}", AXES[d]))
}
