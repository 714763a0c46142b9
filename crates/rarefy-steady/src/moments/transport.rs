//! The transport term of the moment equations: the scheme's own stencil on half-range flux matrices.

use rarefy_grid::Gas;
use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::Scheme;

use super::pairing::Pairing;
use super::sides::Slab;
use crate::basis::Basis;
use crate::linear::{Matrix, Square};
use crate::trial::Trial;

/// A matrix under construction, and the linear scheme of its faces.
pub(super) struct Discretization<'a, const K: usize> {
    pub(super) equation: &'a Semidiscretization,
    pub(super) matrix: Matrix<K>,
    pub(super) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(super) first_order: &'a [Face],
}

/// Adds ∇·⟨vψ Mψ⟩ to each matrix, about the Maxwellians of `gas`.
pub(super) fn add_transport<const K: usize>(
    equation: &Semidiscretization,
    basis: &Basis,
    gas: &[Gas],
    targets: &mut [Discretization<K>],
) {
    let pairing = Pairing::new(&basis.polynomials, basis);
    let mut trial = Trial::new(&equation.velocity, basis);
    for (cell, &gas) in equation.space.region().cells().zip(gas) {
        trial.fit_to(gas);
        let plain = trial.power_sums();
        for axis in (0..3).filter(|&axis| equation.varies_along(axis)) {
            let spacing = equation.space.axes()[axis].spacing();
            for direction in [1, -1] {
                let mut sums = plain;
                sums[axis] =
                    trial.sums_along(axis, |v| if v * direction as f64 > 0.0 { v / spacing } else { 0.0 });
                let flux = pairing.matrix(&sums);
                targets.iter_mut().for_each(|target| target.add_cell(axis, direction, cell, &flux));
            }
        }
    }
    for side in equation
        .space
        .sides()
        .filter(|side| equation.varies_along(side.axis) && !equation.is_periodic(side.axis))
    {
        let mut slab = Slab::new(equation, basis, side, gas);
        for target in &mut *targets {
            let Discretization { scheme, first_order, .. } = *target;
            slab.linearize(scheme, first_order, |face, cell, flux| {
                target.add_flux(side.axis, face, cell, 1.0, flux)
            });
        }
    }
}

impl<const K: usize> Discretization<'_, K> {
    /// Adds what the nodes of a cell that move in one `direction` contribute to the faces with no ghost in reach.
    fn add_cell(&mut self, axis: usize, direction: isize, cell: [usize; 3], flux: &Square<K>) {
        let count = self.equation.space.region().shape()[axis] as isize;
        let reach = self.scheme.reach() as isize;
        for (&weight, offset) in self.scheme.linear_weights().iter().zip(1 - reach..) {
            let upwind = cell[axis] as isize - direction * offset;
            let position = upwind + isize::from(direction > 0);
            if !self.equation.is_periodic(axis) && !(reach..=count - reach).contains(&position) {
                continue;
            }
            let mut face = cell;
            face[axis] = position.rem_euclid(count) as usize;
            let is_first_order = self.first_order.binary_search(&(axis, face)).is_ok();
            let weight = if is_first_order { f64::from(offset == 0) } else { weight };
            self.add_flux(axis, face, cell, weight, flux);
        }
    }

    /// Adds the part of a face's flux that comes from one cell to the cells on both sides of that face.
    fn add_flux(&mut self, axis: usize, face: [usize; 3], cell: [usize; 3], weight: f64, flux: &Square<K>) {
        let whole = self.equation.space.region();
        let count = whole.shape()[axis];
        let below = face[axis].checked_sub(1).or(self.equation.is_periodic(axis).then_some(count - 1));
        let above = Some(face[axis]).filter(|&position| position < count);
        for (position, sign) in [(below, 1.0), (above, -1.0)] {
            let Some(position) = position else { continue };
            let mut row = face;
            row[axis] = position;
            self.matrix.add(whole.index(row), whole.index(cell), sign * weight, flux);
        }
    }
}
