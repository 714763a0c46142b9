//! BGK with the continuous Maxwellian sampled at the nodes, as Melis, Rey and Samaey have it.

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::Simd;

use super::bgk::Bgk;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Properties};
use crate::relaxation::{Equilibrium, Relaxation};

#[derive(Clone)]
pub(crate) struct SampledBgk;

impl Operator for SampledBgk {
    type WorkSpace<S: Simd> = Relaxation<S>;

    fn properties(&self) -> Properties {
        // Its quadrature error is divided by ε, so the grid must put that at round-off.
        Properties { is_conservative: false, least_reach: 8.5, widest_spacing: 0.7, ..Bgk.properties() }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        Relaxation::new(simd, grid, Equilibrium::Sampled)
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, _: S, work: &mut Self::WorkSpace<S>, batch: Batch) {
        work.find_equilibria(&batch);
        work.relax(batch);
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        Modes::conserving(nodes, 1.0)
    }
}
