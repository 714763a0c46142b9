//! A flow without its velocity grid, which is what the fit and the estimates of its error work from.

use rarefy_collision::Collision;
use rarefy_fit::FlowOutline;
use rarefy_grid::SpaceGrid;
use rarefy_kinetic::GasField;
use rarefy_plan::Forcing;

use super::schedule::force_at;
use super::surroundings::Surroundings;
use crate::Case;

/// The parts of a problem that do not depend on the velocity grid.
pub(super) struct Conditions<'a> {
    pub(super) case: &'a Case,
    pub(super) space: &'a SpaceGrid,
    pub(super) surroundings: &'a Surroundings,
    pub(super) forcing: Option<&'a Forcing>,
    pub(super) collision: &'a Collision,
    pub(super) initial: &'a dyn GasField,
    pub(super) frames: &'a [f64],
}

impl<'a> Conditions<'a> {
    /// The flow up to the time `end`.
    pub(super) fn outline(self, end: f64) -> FlowOutline<'a> {
        let Self { case, space, surroundings, forcing, collision, initial, frames } = self;
        let spec = case.spec();
        let force_changes = spec.force.iter().any(|component| component.as_constant().is_none());
        FlowOutline {
            space,
            scheme: spec.space.scheme,
            boundaries: &surroundings.boundaries[0],
            other_boundaries: &surroundings.boundaries[1..],
            bodies: &surroundings.bodies,
            surface_gas: &surroundings.surface_gas,
            onset: surroundings.onset,
            force: strongest_force(case, forcing),
            speed_gains: forcing.filter(|_| force_changes).map(|forcing| forcing.speed_gains),
            collision,
            resolved: case.velocity_dimensions(),
            reduced: spec.velocity.unresolved(),
            initial,
            frames,
            end,
            seeks_steady_state: spec.time.steady.is_some(),
            skips_transients: case.uses_steady_method(),
        }
    }
}

pub(super) fn strongest_force(case: &Case, forcing: Option<&Forcing>) -> [f64; 3] {
    forcing.map_or(force_at(case, 0.0), |forcing| forcing.strongest_force)
}
