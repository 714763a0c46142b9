//! The ghosts are the mirror image of the block.

use rarefy_grid::Gas;
use rarefy_grid::simd::Simd;

use super::condition::{Condition, FluidLimit, Ghosts, Line, Properties};

pub(super) struct Specular;

impl Condition for Specular {
    const GHOSTS: Ghosts = Ghosts::Stored;

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::SlipWall,
            mirrors: true,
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

    #[inline(always)]
    fn write_ghost<S: Simd>(&self, _: S, line: &Line, ghost: &mut [f64]) {
        line.incidence.reflect(line.inner, ghost);
    }
}
