//! A given Maxwellian flows in, and what flows out copies the last cell.

use rarefy_grid::Gas;
use rarefy_grid::simd::Simd;

use super::condition::{Condition, FluidLimit, Ghosts, Line, Properties};

/// The gas of an inflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Inflow {
    gas: Vec<Gas>,
}

impl Inflow {
    /// One gas for the whole side, or one for each of its [faces](rarefy_grid::SpaceGrid::face_centres).
    ///
    /// Panics if there is none.
    pub fn new(gas: impl Into<Vec<Gas>>) -> Self {
        let gas = gas.into();
        assert!(!gas.is_empty(), "an inflow needs a gas");
        Self { gas }
    }
}

impl Condition for Inflow {
    const GHOSTS: Ghosts = Ghosts::Stored;

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::Inflow,
            mirrors: false,
            is_diffuse: false,
            is_wall: false,
            has_face_values: false,
            is_linear: true,
            supplies_gas: true,
            removes_gas: true,
            takes_heat: true,
        }
    }

    fn gas(&self) -> &[Gas] {
        &self.gas
    }

    #[inline(always)]
    fn write_ghost<S: Simd>(&self, simd: S, line: &Line, ghost: &mut [f64]) {
        ghost.copy_from_slice(line.nearest);
        line.incidence.admit(simd, line.emitted, ghost);
    }
}
