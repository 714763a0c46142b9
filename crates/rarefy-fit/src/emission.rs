//! The error that a velocity grid makes in the gas of a wall that mirrors most molecules.
//!
//! Free flight takes such a wall for a mirror, and so misses what it emits. That is the gas of a diffuse wall,
//! times the accommodation.

use rarefy_grid::{Side, VelocityAxis};
use rarefy_kinetic::GasScales;
use rarefy_transport::{Boundary, Wall};

use crate::flight::FreeFlight;
use crate::outline::FlowOutline;

/// The relative error in ρ, u/√T and T at the end of the flow; 0 if it has no such wall.
pub fn emission_error(flow: &FlowOutline, axes: &[VelocityAxis], scales: &GasScales) -> f64 {
    let whole = flow.space.region();
    let is_hidden =
        |side: &Side| flow.mirrors(side.axis)[side.end] && flow.ends(side.axis)[side.end].is_diffuse;
    let mut boundaries = flow.boundaries.to_vec();
    let mut accommodation = 0.0_f64;
    for side in flow.space.sides().filter(is_hidden) {
        let wall = &mut boundaries[side.axis][side.end];
        accommodation = accommodation.max(1.0 - wall.mirrored_share());
        *wall = Boundary::Wall(Wall::new(wall.gas(side, whole, whole), 1.0));
    }
    if accommodation == 0.0 {
        return 0.0;
    }
    let flight = FreeFlight::new(&FlowOutline { boundaries: &boundaries, ..*flow }, axes);
    flight.map_or(0.0, |flight| accommodation * flight.error(axes, flow.end).relative_to(scales))
}
