//! How rarefied a real gas is.

use std::f64::consts::FRAC_PI_2;

use rarefy_grid::Gas;
use rarefy_kinetic::{FlowLength, Span, is_covered};
use serde::Serialize;

use crate::notation::{AXES, side_name};
use crate::setup::Problem;
use crate::solution::Solution;

/// The gas of a case in SI units, in the densest state that the case gives.
///
/// A steady flow that its sides feed forgets its start, so there only the gas that enters counts.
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
        match problem.cycles {
            Some(_) => Self::after_start(problem, problem.start().iter()),
            None => Self::after_start(problem, problem.given_gas()),
        }
    }

    /// That of a run. If it took its start from another, its own gas stands in for `[initial]`.
    pub(crate) fn of_run(solution: &Solution) -> Option<Self> {
        let problem = &solution.problem;
        if solution.has_foreign_start {
            Self::after_start(problem, fed_gas(problem).into_iter().chain([solution.survey.mean]))
        } else {
            Self::of(problem)
        }
    }

    /// That of a flow that has this `given` gas at its start.
    fn after_start(problem: &Problem, given: impl Iterator<Item = Gas>) -> Option<Self> {
        problem.case.spec().gas.as_ref()?;
        let steady_gas = problem.steady.and_then(|_| densest(fed_gas(problem)));
        Self::in_state(problem, &steady_gas.or_else(|| densest(given))?)
    }

    fn in_state(problem: &Problem, gas: &Gas) -> Option<Self> {
        let spec = problem.case.spec();
        let substance = spec.gas.as_ref()?;
        let theta = gas.temperature;
        let pressure = gas.rho * theta;
        let viscosity = substance.epsilon() * theta.powf(substance.omega);
        let mean_free_path = viscosity / pressure * (FRAC_PI_2 * theta).sqrt();
        let FlowLength { value: length, span } = problem.equation.flow_length();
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
            length_of: describe(span),
            knudsen: mean_free_path / length,
            delta: pressure * length / (viscosity * (2.0 * theta).sqrt()),
        })
    }
}

/// The gas that the open sides send in.
fn fed_gas(problem: &Problem) -> Vec<Gas> {
    let equation = &problem.equation;
    let feeds = equation
        .space
        .sides()
        .filter(|&side| equation.boundary(side).supplies_gas && !is_covered(&equation.space, side));
    feeds.flat_map(|side| equation.boundary_gas(side)).collect()
}

fn densest(gas: impl IntoIterator<Item = Gas>) -> Option<Gas> {
    gas.into_iter().reduce(|most, gas| if gas.rho > most.rho { gas } else { most })
}

fn describe(span: Span) -> String {
    match span {
        Span::Extent(axis) => format!("the extent along {}", AXES[axis]),
        Span::MirroredExtent(axis) => format!("the extent along {} with its mirror image", AXES[axis]),
        Span::Gap => "the narrowest gap".into(),
        Span::GapToSide(side) => format!("the gap between a body and {}", side_name(side)),
        Span::Radius => "the narrowest radius".into(),
        Span::Diameter => "the diameter of the body".into(),
        Span::Size => "the size of the body".into(),
    }
}
