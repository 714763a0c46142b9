//! The work of the force, from the mass that crosses the faces.
//!
//! The work a·ρu of a cell's momentum misses the mass that the flux's dissipation moves, which so gains
//! potential energy for free. Gas that a wall holds in the box would collect that error without end.

use super::conserved::{Conserved, add, exceeds, floor};
use super::mesh::Mesh;

/// Neighbours whose density or pressure differ by more than this ratio are not resolved.
const RESOLVED: f64 = 0.5;
/// The correction leaves a cell at least this fraction of its pressure.
const FLOOR: f64 = 0.5;

/// Cell averages, and the flux through the lower face of each along `axis`.
pub(super) struct Flow<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) axis: usize,
    pub(super) cells: &'a [Conserved],
    pub(super) fluxes: &'a [Conserved],
}

impl Flow<'_> {
    /// Replaces the work of each cell's momentum over `step` by that of its mass fluxes.
    pub(super) fn correct(&self, acceleration: f64, step: f64, stable_step: f64, advanced: &mut [Conserved]) {
        for index in self.mesh.interior() {
            let momentum = self.cells[index][1 + self.axis];
            let power = [0.0, 0.0, 0.0, 0.0, acceleration * (self.mean_mass_flux(index) - momentum)];
            let cell = &mut advanced[index];
            // A gas too cold to climb one cell cannot pay for it, and positivity comes first.
            // Judged by the actual step, ever shorter steps could drain all its heat.
            if exceeds(&add(cell, stable_step, &power), floor(cell, FLOOR)) {
                *cell = add(cell, step, &power);
            }
        }
    }

    /// The trapezoidal rule with its end correction, which is of fourth order and cancels between equal neighbours.
    fn mean_mass_flux(&self, index: usize) -> f64 {
        let next = index + self.mesh.strides[self.axis];
        let trapezoid = 0.5 * (self.fluxes[index][0] + self.fluxes[next][0]);
        let width = self.mesh.width(index, self.axis);
        let slope = |face: usize| self.slope(face) * (width / self.mean_width(face));
        trapezoid - (slope(next) - slope(index)) / 12.0
    }

    /// That of the two cells at the lower face of the cell `index`.
    fn mean_width(&self, index: usize) -> f64 {
        let width = |index| self.mesh.width(index, self.axis);
        width(index - self.mesh.strides[self.axis]).midpoint(width(index))
    }

    /// The change of the mass flux over that width, at the lower face of the cell `index`.
    fn slope(&self, index: usize) -> f64 {
        let stride = self.mesh.strides[self.axis];
        let [previous, next] = [index - stride, index + stride];
        let mass_flux = |face: usize| self.fluxes[face][0];
        let position = self.mesh.cell(index)[self.axis] as usize;
        if position == 0 {
            mass_flux(next) - mass_flux(index)
        } else if position == self.mesh.axes[self.axis].cells {
            mass_flux(index) - mass_flux(previous)
        } else if are_alike(&self.cells[previous], &self.cells[index]) {
            0.5 * (mass_flux(next) - mass_flux(previous))
        } else {
            // The flux of a dense gas must not heat a near vacuum beside it.
            0.0
        }
    }
}

fn are_alike(a: &Conserved, b: &Conserved) -> bool {
    exceeds(a, floor(b, RESOLVED)) && exceeds(b, floor(a, RESOLVED))
}
