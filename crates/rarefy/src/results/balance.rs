//! How well a state of the steady method meets the conservation laws.

use rarefy_steady::Imbalance;
use serde::Serialize;

/// What the gas still gains in a unit of time, as a share of what crosses its boundaries, in the worst chamber.
///
/// For a total that the boundaries cannot change, it is the relative change since the start. Round-off counts as 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Balance {
    /// That of the mass.
    pub mass: f64,
    /// That of the worst component of the momentum.
    pub momentum: f64,
    /// That of the energy.
    pub energy: f64,
    /// The scaled residual: the largest relative change that ∂f/∂t would make to a cell in that cell's own time.
    pub residual: f64,
}

impl Balance {
    pub(crate) fn new(Imbalance { mass, momentum, energy }: Imbalance, residual: f64) -> Self {
        Self { mass, momentum, energy, residual }
    }
}
