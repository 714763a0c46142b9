//! The sides behind which the image of a flow goes on.

use rarefy_grid::Side;
use rarefy_kinetic::{Semidiscretization, is_covered};

/// The specular sides that gas touches. Around an axis, only x has such sides.
pub(super) fn mirrors(equation: &Semidiscretization) -> impl Iterator<Item = Side> {
    let space = &equation.space;
    space.sides().filter(move |&side| {
        let boundary = equation.boundary(side);
        let is_radial = space.is_axisymmetric() && side.axis == 1;
        boundary.reflects() && !boundary.is_diffuse && !is_radial && !is_covered(space, side)
    })
}

/// Whether a side ends on a mirror, so that its image has as much again.
pub(super) fn is_cut_by_mirror(equation: &Semidiscretization, side: Side) -> bool {
    mirrors(equation).any(|mirror| mirror.axis != side.axis)
}
