//! The axes along which a case sets its gas in motion. A fitted velocity grid has them all.

use crate::body::Body;
use crate::boundary::Boundary;
use crate::expression::Expression;
use crate::initial::Initial;

/// The number of axes up to the last one with a component of a velocity or of the force.
pub(crate) fn moving_axes(
    initial: &Initial,
    boundaries: &[[Boundary; 2]],
    bodies: &[Body],
    force: &[Expression; 3],
) -> usize {
    let at_start = match initial {
        Initial::Moments { u, .. } => Some(u),
        Initial::Distribution { .. } | Initial::File(_) => None,
    };
    let moves = |axis: usize| {
        let walls = bodies.iter().map(|body| &body.wall);
        let at_sides =
            boundaries.iter().flatten().chain(walls).filter_map(|boundary| boundary.velocity(axis));
        let mut components = at_start.map(|u| &u[axis]).into_iter().chain(at_sides).chain([&force[axis]]);
        components.any(|u| u.as_constant() != Some(0.0))
    };
    (0..3).rposition(moves).map_or(0, |axis| axis + 1)
}
