//! Free-molecular flow: Q = 0.

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::Simd;

use super::bgk::Bgk;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Outcome, Properties};

#[derive(Clone)]
pub(crate) struct Collisionless;

impl Operator for Collisionless {
    type WorkSpace<S: Simd> = Self;

    fn properties(&self) -> Properties {
        Properties { collides: false, ..Bgk.properties() }
    }

    fn work_space<S: Simd>(&self, _: S, _: &VelocityGrid) -> Self {
        Self
    }

    fn collide<S: Simd>(&self, _: S, _: &mut Self, batch: Batch) {
        batch.terms.fill(0.0);
        batch.outcomes.fill(Outcome::Regular);
    }

    /// Its rate is zero, so any modes will do. The invariants are those that a planner's small model needs.
    fn linearization(&self, nodes: &Nodes) -> Modes {
        Modes::conserving(nodes, 1.0)
    }
}
