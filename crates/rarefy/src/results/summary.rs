//! What a run reports about itself.

use rarefy_case::Units;
use rarefy_kinetic::Totals;
use serde::{Deserialize, Serialize};

use crate::Rarefaction;

/// The contents of `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The method in use, by its name in a case file.
    pub method: String,
    /// Δt; 0 for the steady method.
    pub step: f64,
    /// δt, if the method has inner steps.
    pub inner_step: Option<f64>,
    /// K, if the method has inner steps.
    pub k: Option<usize>,
    /// The number of steps taken.
    pub steps: u64,
    /// With the steady method, the number of cycles taken.
    pub cycles: Option<u64>,
    /// The time reached.
    pub time: f64,
    /// The evaluations of the right-hand side, those of repeated steps included.
    pub rhs_evaluations: u64,
    /// The wall-clock time spent in steps.
    pub solve_seconds: f64,
    /// How far the conserved totals have moved.
    pub drift: Drift,
    /// How often the run planned again, because its states had left the range planned for.
    pub replans: u64,
    /// How often a step failed and was taken again from the last good state.
    pub retries: u64,
    /// How often a cell fell back to first order for a step, to stay positive.
    pub fallbacks: u64,
    /// With the steady method, the number of faces that are held at first order, at shocks.
    pub first_order_faces: Option<usize>,
    /// With `time.steady`, whether the fields have settled.
    pub steady: Option<bool>,
    /// With `time.steady`, the fastest relative change of any cell per unit time in the last step.
    ///
    /// With the steady method it is the estimated distance from the answer, which has no unit.
    pub residual: Option<f64>,
    /// With `time.steady`, a bound on the share of the flow's variation that marching has yet to add, at most 1.
    ///
    /// It is known once the residual is below `time.steady`, and at the end.
    pub change_to_come: Option<f64>,
    /// The mean load on each wall.
    pub walls: Vec<WallLoad>,
    /// What leaves through each open side, and each wall that gas sticks to.
    pub flows: Vec<Flow>,
    /// The totals for each body, in the order of their names.
    pub bodies: Vec<BodyLoad>,
    /// The estimated errors, once a kinetic run has finished.
    pub accuracy: Option<Accuracy>,
    /// In SI units, the gas and how rarefied it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rarefaction: Option<Rarefaction>,
    /// In SI units, the conductance of a steady flow between two reservoirs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conductance: Option<Conductance>,
    /// What was done to the input, such as an interpolation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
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

/// How far a result can be trusted. Errors are the largest of ρ/ρ, u/√T and T/T in any cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// The estimated error from the time steps.
    pub time: f64,
    /// The estimated error from the velocity grid.
    pub velocity: f64,
    /// The scheme's dissipation over the gas's own. Far above 1, the result is that of the Euler equations.
    pub dissipation: f64,
}

/// What the gas does to a unit area of a wall.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WallLoad {
    /// The wall's key in `[boundary]`, such as `x_lower`.
    pub side: String,
    /// The force along the outward normal.
    pub pressure: f64,
    /// The force along the wall.
    pub shear: [f64; 3],
    /// The heat that flows from the gas into the wall.
    pub heat_flux: f64,
}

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

/// A row of `body_NAME.csv`: a flat piece of a body's surface, and what the gas does to a unit of its area.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceLoad {
    /// Its middle.
    pub centre: [f64; 2],
    /// The unit normal that points into the gas.
    pub normal: [f64; 2],
    /// Its area.
    pub area: f64,
    /// The force against the normal.
    pub pressure: f64,
    /// The force along the surface.
    pub shear: [f64; 3],
    /// The heat that flows from the gas into the body.
    pub heat_flux: f64,
    /// The mass that sticks.
    pub mass_flux: f64,
}

impl SurfaceLoad {
    /// The header of `body_NAME.csv`.
    pub const COLUMNS: &[&str] = &[
        "x",
        "y",
        "normal_x",
        "normal_y",
        "area",
        "pressure",
        "shear_x",
        "shear_y",
        "shear_z",
        "heat_flux",
        "mass_flux",
    ];

    /// The values under [`Self::COLUMNS`].
    pub fn values(&self) -> Vec<f64> {
        let Self { centre, normal, area, pressure, shear, heat_flux, mass_flux } = *self;
        [&centre[..], &normal, &[area, pressure], &shear, &[heat_flux, mass_flux]].concat()
    }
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

/// The relative change of the totals since time 0. It includes what boundaries and forces have added.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Drift {
    /// |ΔM|/M.
    pub mass: f64,
    /// |ΔP|/√(2ME), which is defined for a gas at rest too.
    pub momentum: f64,
    /// |ΔE|/E.
    pub energy: f64,
}

/// A row of `history.csv`: the whole gas at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The time.
    pub time: f64,
    /// The step that led here; 0 at the start.
    pub step: f64,
    /// ∫ρ dx.
    pub mass: f64,
    /// ∫ρu dx.
    pub momentum: [f64; 3],
    /// ∫(½ρ|u|² + ½DρT) dx.
    pub energy: f64,
    /// Boltzmann's H = ∬f ln f dv dx, which collisions lower.
    pub entropy: f64,
    /// The smallest ρ of any cell.
    pub min_rho: f64,
    /// The smallest T of any cell.
    pub min_temperature: f64,
}

impl Record {
    /// The header of `history.csv`.
    pub const COLUMNS: &[&str] = &[
        "time",
        "step",
        "mass",
        "momentum_x",
        "momentum_y",
        "momentum_z",
        "energy",
        "entropy",
        "min_rho",
        "min_T",
    ];

    /// The values under [`Self::COLUMNS`].
    pub fn values(&self) -> Vec<f64> {
        let [x, y, z] = self.momentum;
        vec![
            self.time,
            self.step,
            self.mass,
            x,
            y,
            z,
            self.energy,
            self.entropy,
            self.min_rho,
            self.min_temperature,
        ]
    }

    pub(crate) fn new(time: f64, step: f64, totals: Totals, units: Units) -> Self {
        let Totals { mass, momentum, energy, entropy, min_rho, min_temperature } = totals;
        let min_temperature = units.temperature(min_temperature);
        Self { time, step, mass, momentum, energy, entropy, min_rho, min_temperature }
    }

    pub(crate) fn drift_since(&self, start: &Self) -> Drift {
        let momentum = (0..3).map(|d| self.momentum[d] - start.momentum[d]).fold(0.0, f64::hypot);
        Drift {
            mass: (self.mass - start.mass).abs() / start.mass,
            momentum: momentum / ((2.0 * start.mass).sqrt() * start.energy.sqrt()),
            energy: (self.energy - start.energy).abs() / start.energy,
        }
    }
}
