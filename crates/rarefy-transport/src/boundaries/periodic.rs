//! The ghosts are the cells at the opposite side.

use rarefy_grid::Gas;

use super::condition::{Condition, FluidLimit, Ghosts, Properties};

pub(super) struct Periodic;

impl Condition for Periodic {
    const GHOSTS: Ghosts = Ghosts::Views(isize::rem_euclid);

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::Periodic,
            mirrors: false,
            is_diffuse: false,
            is_wall: false,
            has_face_values: false,
            is_linear: true,
            supplies_gas: false,
            removes_gas: false,
            takes_heat: false,
        }
    }

    fn gas(&self) -> &[Gas] {
        &[]
    }
}
