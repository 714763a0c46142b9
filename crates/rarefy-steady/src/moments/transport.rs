//! The transport term of the moment equations: the scheme's own stencil on half-range flux matrices.

use std::collections::HashMap;

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::{Stencil, Stencils};

use super::assembly::Assembly;
use super::pairing::Pairing;
use super::sides::Slab;
use super::surface::add_surface;
use crate::basis::Basis;
use crate::linear::Square;
use crate::trial::Trial;

type Cell = [usize; 3];
/// A way through a face: the side by which it leaves its cell, the cell above the face, and the stencil.
type Way = (Side, Cell, Stencil);

/// Adds ∇·⟨vψ Mψ⟩ to each matrix, about the Maxwellians of `gas`.
pub(super) fn add_transport<const K: usize>(
    equation: &Semidiscretization,
    basis: &Basis,
    gas: &[Gas],
    targets: &mut [Assembly<K>],
) {
    let space = &equation.space;
    let stencils = equation.stencils();
    // Sides of the mesh keep their own stencils, at first order.
    let is_regular = |axis: usize, face: Cell| {
        let is_side = !equation.is_periodic(axis) && face[axis].is_multiple_of(space.axes()[axis].cells);
        is_side || stencils.as_ref().is_none_or(|stencils| stencils.is_regular(face, Side { axis, end: 0 }))
    };
    let near_bodies =
        stencils.as_ref().map(|stencils| irregular_faces(equation, stencils)).unwrap_or_default();
    let mut readers: HashMap<(Cell, usize), Vec<&Way>> = HashMap::new();
    for face @ (side, _, stencil) in &near_bodies {
        let mut cells: Vec<Cell> = stencil.weights(equation.scheme).iter().map(|(cell, _)| *cell).collect();
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().for_each(|cell| readers.entry((cell, side.index())).or_default().push(face));
    }

    let pairing = Pairing::new(&basis.polynomials, basis);
    let mut trial = Trial::new(&equation.velocity, basis);
    for (cell, &gas) in space.region().cells().zip(gas).filter(|(cell, _)| !space.is_solid(*cell)) {
        trial.fit_to(gas);
        let plain = trial.power_sums();
        for side in space.sides().filter(|side| equation.varies_along(side.axis)) {
            let flux = pairing.matrix(&trial.flux_sums(&plain, side.axis, side.outward()));
            for target in &mut *targets {
                add_cell(target, side, cell, &flux, is_regular);
                for (_, face, stencil) in readers.get(&(cell, side.index())).into_iter().flatten() {
                    let weights = stencil.weights(target.scheme_at(side.axis, *face));
                    let weight =
                        weights.iter().filter(|(other, _)| *other == cell).map(|(_, weight)| weight).sum();
                    target.add_flux(side.axis, *face, cell, weight, &flux);
                }
            }
        }
    }
    for side in
        space.sides().filter(|side| equation.varies_along(side.axis) && !equation.is_periodic(side.axis))
    {
        let mut slab = Slab::new(equation, basis, side, gas);
        for target in &mut *targets {
            let Assembly { scheme, first_order, .. } = *target;
            slab.linearize(scheme, first_order, |face, cell, flux| {
                if is_regular(side.axis, face) && !space.is_solid(cell) {
                    target.add_flux(side.axis, face, cell, 1.0, flux);
                }
            });
        }
    }
    stencils.iter().for_each(|stencils| add_surface(equation, stencils, basis, gas, targets));
}

/// Each way through each irregular face.
fn irregular_faces(equation: &Semidiscretization, stencils: &Stencils) -> Vec<Way> {
    let exits = equation.space.region().cells().flat_map(|cell| Side::all(2).map(move |side| (cell, side)));
    let way = |(cell, side): (Cell, Side)| {
        let next = stencils.cuts.neighbour(cell, side).filter(|_| !stencils.is_regular(cell, side))?;
        Some((side, side.choose(cell, next), stencils.at_face(cell, side)))
    };
    exits.filter_map(way).collect()
}

/// Adds what the nodes of a cell that move towards one side contribute to the regular faces with no ghost in reach.
fn add_cell<const K: usize>(
    target: &mut Assembly<K>,
    side: Side,
    cell: Cell,
    flux: &Square<K>,
    is_regular: impl Fn(usize, Cell) -> bool,
) {
    let axis = side.axis;
    let count = target.equation.space.axes()[axis].cells as isize;
    let reach = target.scheme.reach() as isize;
    for (&weight, offset) in target.scheme.linear_weights().iter().zip(1 - reach..) {
        let position = cell[axis] as isize + side.choose(offset, 1 - offset);
        if !target.equation.is_periodic(axis) && !(reach..=count - reach).contains(&position) {
            continue;
        }
        let mut face = cell;
        face[axis] = position.rem_euclid(count) as usize;
        if is_regular(axis, face) {
            let is_first_order = target.scheme_at(axis, face).order() == 1;
            target.add_flux(
                axis,
                face,
                cell,
                if is_first_order { f64::from(offset == 0) } else { weight },
                flux,
            );
        }
    }
}
