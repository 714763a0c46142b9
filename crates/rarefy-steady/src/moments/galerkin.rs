//! The blocks of one cell, from the sums of its Maxwellian.

use rarefy_grid::Side;
use rarefy_kinetic::longest_side;

use super::cell::Orthonormal;
use super::linearization::Linearization;
use super::pairing::Pairing;
use super::subject::Subject;
use crate::linear::{Block, SINGULAR, Square};
use crate::scales::narrowest_width;
use crate::trial::{PowerSums, Trial};

/// Every moment decays by [`SINGULAR`] while a molecule crosses the mesh, or conserved totals would make the
/// equations so. In the multigrid, which need not be exact, it decays by this much.
const MULTIGRID_SHIFT: f64 = 1e-4;

/// Projects the terms of the equation on the basis.
pub(super) struct Galerkin<'a> {
    subject: Subject<'a>,
    about: &'a Linearization<'a>,
    gram: Pairing,
    force: Pairing,
    turning: Pairing,
}

impl<'a> Galerkin<'a> {
    pub(super) fn new(subject: Subject<'a>, about: &'a Linearization<'a>) -> Self {
        let Subject { equation, basis, .. } = subject;
        Self {
            subject,
            about,
            gram: Pairing::new(&basis.polynomials, basis),
            force: Pairing::new(&basis.derivatives(equation.force), basis),
            turning: Pairing::new(&basis.turnings(), basis),
        }
    }

    /// ⟨vψ Mψ⟩ of the nodes that move towards a side, given the `plain` sums of M.
    pub(super) fn flux<const K: usize>(&self, trial: &Trial, plain: &PowerSums, side: Side) -> Block<K> {
        self.gram.matrix::<K>(&trial.flux_sums(plain, side)).into()
    }

    /// The block of what stays within the control volume of a cell, its Cholesky factor, and the scales of its row.
    pub(super) fn within<const K: usize>(
        &self,
        cell: [usize; 3],
        index: usize,
        sums: &PowerSums,
    ) -> (Block<K>, Block<K>, [f64; K]) {
        let Subject { equation, basis, .. } = self.subject;
        let Linearization { volumes, gap, damping, .. } = *self.about;
        let (space, gas) = (&equation.space, self.subject.gas_in(cell));
        let orthonormal = Orthonormal::<K>::new(&self.gram.matrix(sums));
        let speed = gas.temperature.sqrt();
        // A moment closure needs collisions, so each molecule has at least one across the gap.
        let rate = equation.rate(cell, &gas).max(speed / gap);
        let rates = orthonormal.rates(basis, rate, equation.collision.properties().prandtl);
        let shifted = rates.add_scalar(SINGULAR * speed / longest_side(space) + damping[index]);
        let mut block: Square<K> = orthonormal.relaxation(&shifted) - self.force.matrix(sums);

        let size = Some(volumes.total(space, cell, |_| 1.0)).filter(|&size| size > 0.0).unwrap_or(1.0);
        if space.is_axisymmetric() {
            block -= self.turning.matrix(sums)
                * (volumes.total(space, cell, |member| space.curvature(member)) / size);
        }
        let scales = rates.add_scalar(speed / narrowest_width(equation, cell, gap)) * (size * gas.rho.sqrt());
        (block.into(), orthonormal.factor.into(), scales.into())
    }

    /// The [`MULTIGRID_SHIFT`] of a cell with this Cholesky factor.
    pub(super) fn shift<const K: usize>(&self, cell: [usize; 3], factor: &Block<K>) -> Block<K> {
        let (space, factor) = (&self.subject.equation.space, Square::from(*factor));
        let rate = MULTIGRID_SHIFT * self.subject.gas_in(cell).temperature.sqrt() / longest_side(space);
        (factor * factor.transpose() * (rate * self.about.volumes.total(space, cell, |_| 1.0))).into()
    }
}
