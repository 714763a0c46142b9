//! The sum of the loads on a surface.

use rarefy_grid::SpaceGrid;

/// The totals over a wall or a body.
#[derive(Clone, Copy, Default)]
pub(super) struct Resultant {
    pub(super) area: f64,
    pub(super) force: [f64; 3],
    /// About the origin.
    pub(super) torque: [f64; 3],
    pub(super) heat: f64,
    /// ∫p dA, the size of the terms that the force is the sum of.
    pub(super) thrust: f64,
    /// ∫p|r| dA, the same for the torque.
    pub(super) leverage: f64,
}

/// What the gas does to a flat part of a surface.
pub(super) struct Patch {
    pub(super) centre: [f64; 3],
    pub(super) area: f64,
    pub(super) pressure: f64,
    /// The force on a unit of its area, with the pressure.
    pub(super) traction: [f64; 3],
    pub(super) heat_flux: f64,
}

impl Resultant {
    pub(super) fn add(&mut self, space: &SpaceGrid, patch: Patch) {
        let Patch { centre: [x, y, z], area, pressure, traction, heat_flux } = patch;
        let force = traction.map(|component| area * component);
        let [fx, fy, fz] = force;
        let torque = [y * fz - z * fy, z * fx - x * fz, x * fy - y * fx];
        for d in surviving_axes(space) {
            self.force[d] += force[d];
            self.torque[d] += torque[d];
        }
        self.area += area;
        self.heat += area * heat_flux;
        self.thrust += area * pressure.abs();
        self.leverage += area * pressure.abs() * x.hypot(y).hypot(z);
    }
}

/// The components that a total has. Around a ring, those across the axis cancel.
pub(super) fn surviving_axes(space: &SpaceGrid) -> std::ops::Range<usize> {
    if space.is_axisymmetric() { 0..1 } else { 0..3 }
}
