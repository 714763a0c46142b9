//! BGK linearized about (ρ, u, T) = (1, 0, 1): Q = (ν/ε)(Πf − f), where Π projects on the invariants.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Gas, VelocityGrid};

use super::bgk::Bgk;
use crate::lanes::Gases;
use crate::maxwellians::Fit;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Properties};
use crate::relaxation::{Equilibrium, Relaxation};

#[derive(Clone)]
pub(crate) struct LinearizedBgk;

impl Operator for LinearizedBgk {
    type WorkSpace<S: Simd> = Relaxation<S>;

    fn properties(&self) -> Properties {
        Properties { background: Some(Gas::UNIT), ..Bgk.properties() }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        let mut work = Relaxation::new(simd, grid, Equilibrium::Discrete);
        simd.outlined(
            #[inline(always)]
            || work.maxwellians.fit(grid, Gases::splat(simd, Gas::UNIT)),
        );
        work.maxwellians.fits.fill(Fit::Approximate);
        work
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, _: S, work: &mut Self::WorkSpace<S>, batch: Batch) {
        // Πf is the background plus the polynomial that gives it the moments of f, as for an approximate fit.
        work.relax(batch);
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        Modes::conserving(nodes, 1.0)
    }
}
