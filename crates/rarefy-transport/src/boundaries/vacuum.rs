//! Every molecule that reaches the side leaves, and none comes in.

use rarefy_grid::Gas;
use rarefy_grid::simd::Simd;

use super::condition::{Condition, FluidLimit, Ghosts, Line, Properties, WorkSpace};
use super::extrapolation::{continue_through_face, extrapolate};

pub(super) struct Vacuum;

impl Condition for Vacuum {
    const GHOSTS: Ghosts = Ghosts::Stored;

    fn properties(&self) -> Properties {
        Properties {
            fluid_limit: FluidLimit::Vacuum,
            mirrors: false,
            is_diffuse: false,
            is_wall: false,
            has_face_values: true,
            is_linear: true,
            supplies_gas: false,
            removes_gas: true,
            takes_heat: true,
        }
    }

    fn gas(&self) -> &[Gas] {
        &[]
    }

    fn lost_share(&self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn write_face<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        extrapolate(simd, line, face);
        work.emitted.fill(0.0);
        line.incidence.admit(simd, &work.emitted, face);
    }

    #[inline(always)]
    fn write_ghost<S: Simd>(&self, _: S, line: &Line, ghost: &mut [f64]) {
        continue_through_face(line, ghost);
    }
}
