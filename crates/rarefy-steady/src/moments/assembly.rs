//! A matrix of the moment equations under construction. Each row is the balance of a control volume.

use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::Scheme;

use crate::linear::{Matrix, Square};
use crate::volumes::Volumes;

/// The matrix, and the linear scheme of its faces.
pub(super) struct Assembly<'a, const K: usize> {
    pub(super) equation: &'a Semidiscretization,
    pub(super) volumes: &'a Volumes,
    pub(super) matrix: Matrix<K>,
    pub(super) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(super) first_order: &'a [Face],
}

impl<const K: usize> Assembly<'_, K> {
    /// The scheme of the face across `axis` on the lower side of a cell.
    pub(super) fn scheme_at(&self, axis: usize, face: [usize; 3]) -> Scheme {
        if self.first_order.binary_search(&(axis, face)).is_ok() { Scheme::Upwind1 } else { self.scheme }
    }

    /// Adds a loss from the volume of the cell `row` that comes from the unknowns of the cell `column`.
    pub(super) fn add(&mut self, row: [usize; 3], column: [usize; 3], factor: f64, block: &Square<K>) {
        let whole = self.equation.space.region();
        let [row, column] = [row, column].map(|cell| self.volumes.roots[whole.index(cell)]);
        if factor != 0.0 {
            self.matrix.add(row, column, factor / self.volumes.unit, block);
        }
    }

    /// Adds the part of a face's flux that comes from one cell to the cells on both sides of that face.
    pub(super) fn add_flux(
        &mut self,
        axis: usize,
        face: [usize; 3],
        cell: [usize; 3],
        weight: f64,
        flux: &Square<K>,
    ) {
        let count = self.equation.space.axes()[axis].cells;
        let area = self.equation.space.face_area(axis, face);
        let below = face[axis].checked_sub(1).or(self.equation.is_periodic(axis).then_some(count - 1));
        let above = Some(face[axis]).filter(|&position| position < count);
        for (position, sign) in [(below, 1.0), (above, -1.0)] {
            let Some(position) = position else { continue };
            let mut row = face;
            row[axis] = position;
            self.add(row, cell, sign * weight * area, flux);
        }
    }
}
