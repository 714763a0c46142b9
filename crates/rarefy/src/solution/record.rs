//! The totals of the whole gas.

use rarefy_case::Units;
use rarefy_kinetic::Totals;
use serde::{Deserialize, Serialize};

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
