//! Q = (ν/ε)(M − f) (Bhatnagar, Gross and Krook, "A model for collision processes in gases", 1954).

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::Simd;

use crate::maxwellians::FEWEST_NODES;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Properties, Rates};
use crate::relaxation::{Equilibrium, Relaxation};

#[derive(Clone)]
pub(crate) struct Bgk;

impl Operator for Bgk {
    type WorkSpace<S: Simd> = Relaxation<S>;

    const HAS_FACTORS: bool = true;

    fn properties(&self) -> Properties {
        Properties {
            collides: true,
            has_implicit_stage: true,
            is_spectral: false,
            background: None,
            is_conservative: true,
            has_signed_target: false,
            is_ellipsoidal: false,
            prandtl: 1.0,
            fewest_nodes: FEWEST_NODES,
            rates: Rates::Exact([1.0; 2]),
            least_reach: 0.0,
            widest_spacing: f64::INFINITY,
        }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        Relaxation::new(simd, grid, Equilibrium::Discrete)
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, _: S, work: &mut Self::WorkSpace<S>, mut batch: Batch) {
        work.find_equilibria(&batch);
        match batch.factors.take() {
            Some(factors) => work.relax_in_factors(batch, factors),
            None => work.relax(batch),
        }
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        Modes::conserving(nodes, 1.0)
    }
}
