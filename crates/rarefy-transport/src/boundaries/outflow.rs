//! The ghosts are copies of the last cell.

use rarefy_grid::Gas;

use super::condition::{Condition, FluidLimit, Ghosts, Properties};

pub(super) struct Outflow;

impl Condition for Outflow {
    const GHOSTS: Ghosts = Ghosts::Views(|position, count| position.clamp(0, count - 1));

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::Outflow,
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
        &[]
    }
}
