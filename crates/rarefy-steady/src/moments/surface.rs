//! The fluxes through the bodies' surface, linearized by probing the real wall.

use pulp::Scalar;
use rarefy_grid::{Buffer, Gas};
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::{Patch, Stencils, WorkSpace};

use super::assembly::Assembly;
use super::sides::{PROBE, tempered};
use crate::basis::Basis;
use crate::linear::{Square, Vector};
use crate::trial::Trial;

/// Adds what each piece takes from its cell, about the Maxwellians of `gas`.
pub(super) fn add_surface<const K: usize>(
    equation: &Semidiscretization,
    stencils: &Stencils,
    basis: &Basis,
    gas: &[Gas],
    targets: &mut [Assembly<K>],
) {
    let whole = equation.space.region();
    let mut work = equation.work_space();
    let mut trial = Trial::new(&equation.velocity, basis);
    let [mut maxwellian, mut probe, mut face, mut image] =
        [equation.velocity.cell_len(); 4].map(Buffer::zeros);
    let unit = |k: usize| Vector::<K>::from_fn(|other, _| f64::from(other == k));
    for (piece, wall) in equation.space.pieces().iter().zip(equation.surface_gas()) {
        let own = gas[whole.index(piece.cell)];
        let wall = tempered(equation, piece.cell, own, wall);
        let patch = equation.patch(piece, wall, &mut work);
        let mut gain = |brought: &[f64]| {
            write_flux(&patch, brought, &mut face, &mut image, &mut work);
            let mut moments = Vector::<K>::zeros();
            basis.project(&face, moments.as_mut_slice());
            moments
        };
        trial.fit_to(own);
        trial.write(unit(0).as_slice(), &mut maxwellian);
        let unperturbed = gain(&maxwellian);
        let stencil = stencils.at_piece(piece);
        for (place, (cell, _)) in stencil.weights(equation.scheme).into_iter().enumerate() {
            let other = gas[whole.index(cell)];
            let size = PROBE * own.rho / other.rho;
            trial.fit_to(other);
            let mut loss = Square::<K>::zeros();
            for k in 0..K {
                trial.write((unit(k) * size).as_slice(), &mut probe);
                probe.iter_mut().zip(maxwellian.iter()).for_each(|(probe, m)| *probe += m);
                loss.set_column(k, &((unperturbed - gain(&probe)) / size));
            }
            for target in &mut *targets {
                let scheme = stencil.piece_scheme(|axis, face| target.scheme_at(axis, face));
                let weight = stencil.weights(scheme).get(place).map_or(0.0, |entry| entry.1);
                target.add(piece.cell, cell, weight * piece.area, &loss);
            }
        }
    }
}

/// Writes the flux into the gas at each node. Inlining would compile the wall again for each number of moments.
#[inline(never)]
fn write_flux(patch: &Patch, brought: &[f64], flux: &mut [f64], image: &mut [f64], work: &mut WorkSpace) {
    patch.write(Scalar, brought, flux, image, work);
    flux.iter_mut().zip(patch.inward()).for_each(|(value, speed)| *value *= speed);
}
