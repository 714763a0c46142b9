//! The ellipsoidal model (Holway, "New statistical models for kinetic theory", 1966).
//!
//! The target is a Gaussian with (1 − 1/Pr) times the stress, and the rate is Pr·ν/ε.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Buffer, VelocityGrid};

use super::bgk::Bgk;
use crate::ellipsoid::Ellipsoid;
use crate::fluxes::stress;
use crate::maxwellians::Fit;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Outcome, Properties, Rates};
use crate::relaxation::{Equilibrium, Relaxation};

#[derive(Clone)]
pub(crate) struct EsBgk {
    pub(crate) prandtl: f64,
}

impl Operator for EsBgk {
    /// The buffer holds one factor for each node along y.
    type WorkSpace<S: Simd> = (Relaxation<S>, Buffer);

    fn properties(&self) -> Properties {
        let rates = Rates::Exact([self.prandtl.min(1.0), self.prandtl.max(1.0)]);
        // Heat conduction rests on sixth moments.
        Properties {
            is_ellipsoidal: true,
            prandtl: self.prandtl,
            rates,
            least_reach: 5.0,
            widest_spacing: 1.0,
            ..Bgk.properties()
        }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        let along_y = Buffer::zeros(grid.axes().get(1).map_or(0, |axis| axis.padded().0.len()));
        (Relaxation::new(simd, grid, Equilibrium::Discrete), along_y)
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, simd: S, (work, along_y): &mut Self::WorkSpace<S>, mut batch: Batch) {
        let Self { prandtl } = *self;
        let Batch { grid, h, cells, .. } = batch;
        simd.outlined(
            #[inline(always)]
            || {
                work.find_equilibria(&batch);
                let mut rates = work.find_rates(&mut batch);
                work.write_differences(&mut batch, simd.splat(1.0));
                for (lane, &outcome) in batch.outcomes.iter().enumerate() {
                    // A gas that the grid can hardly carry has no ellipsoid either, and relaxes as in BGK.
                    if outcome == Outcome::Troubled || work.maxwellians.fits[lane] != Fit::Exact {
                        continue;
                    }
                    let start = lane * grid.cell_len();
                    let difference = &mut batch.terms[start..];
                    let share = (1.0 / prandtl - 1.0) / (1.0 + rates.lane(lane) * h);
                    let stress = stress(simd, grid, difference) * share;
                    // Only a negative f has no ellipsoid, and then M stays the target.
                    if let Some(ellipsoid) = Ellipsoid::new(&work.maxwellians, grid, lane, stress) {
                        ellipsoid.subtract(simd, grid, &cells[start..], difference, along_y);
                    }
                    rates.set_lane(lane, prandtl * rates.lane(lane));
                }
                work.relax_to_targets(batch, rates);
            },
        );
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        let pairs = (0..nodes.axes).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let stress = pairs.map(|(i, j)| nodes.mode(|node| node.c[i] * node.c[j]));
        Modes::conserving(nodes, self.prandtl).with(1.0, stress)
    }
}
