//! The second law as a watch on the steps of a run.
//!
//! The entropy relative to a uniform gas measures the square of every disturbance, whether of the moments or of the fast
//! modes. Only the boundaries can raise it. A step that raises it by more has amplified a mode, which either its inner
//! steps or its outer ones should have damped.
//!
//! The watch has three stages, each rarer than the last. Every step is held against the inflow that was last measured.
//! One that exceeds it has the inflow measured anew. One that still does is taken again in halves, since a scheme or a
//! collision model may break the law at any Δt.

use rarefy_grid::{Gas, VelocityGrid};
use rarefy_kinetic::{EntropyInflow, GasScales, Survey, distance};

/// A rise is noticed once it is that of a disturbance in one cell, of this share of the flow's variation.
const NOTICED_SHARE: f64 = 0.05;
/// A step is at fault if its halves move the gas of some cell by this share of the variation.
const HARMFUL_SHARE: f64 = 0.02;
/// Or if they change the relative entropy by this share of the square of the variation, as fast modes do first.
const HARMFUL_ENTROPY: f64 = 0.01;
/// A gas that varies less is taken to vary this much.
const LEAST_VARIATION: f64 = 1e-5;
/// The round-off in H, relative to the mass.
const ROUND_OFF: f64 = 1e-13;
/// The inflow is measured only at the end of a step. That of each face may have been this share greater before.
const INFLOW_ROOM: f64 = 0.5;
/// What a measurement allows is cut back to this many times what the steps really use.
const SLACK: f64 = 2.0;

/// What the watch has learnt of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Watch {
    /// The rise in a unit of time that the boundaries account for.
    pub inflow: f64,
    /// The rise in a step that has proved to be no fault of the step.
    pub noise: f64,
}

/// What a step has done to the relative entropy.
#[derive(Clone, Copy, Debug)]
pub struct Balance {
    step: f64,
    mass: f64,
    rise: f64,
    /// The least rise that is noticed.
    resolution: f64,
    variation: f64,
}

impl Balance {
    /// For a `step` between two states of so many `cells`, whose boundaries send in the gas `given`.
    pub fn new(
        grid: &VelocityGrid,
        [before, after]: [&Survey; 2],
        step: f64,
        cells: usize,
        given: &[Gas],
    ) -> Self {
        let range = GasScales::of(before.extremes.bounds().chain(given).copied()).range;
        let variation = range.max(distance(&before.mean, &after.mean)).max(LEAST_VARIATION);
        let per_mass = (NOTICED_SHARE * variation).powi(2) / cells as f64;
        Self {
            step,
            mass: before.totals.mass,
            rise: after.relative_entropy(grid) - before.relative_entropy(grid),
            resolution: per_mass * before.totals.mass
                + ROUND_OFF * before.totals.mass.max(before.totals.entropy.abs()),
            variation,
        }
    }
}

impl Watch {
    /// Whether a step keeps the law, as far as the watch knows.
    pub fn passes(&mut self, balance: &Balance) -> bool {
        let passes = self.excess(balance) <= balance.resolution.max(self.noise);
        if passes {
            self.inflow = self.inflow.min(SLACK * balance.rise.max(0.0) / balance.step);
        }
        passes
    }

    /// Takes note of the inflow at the end of a step.
    pub fn allow(&mut self, inflow: &EntropyInflow) {
        self.inflow = (inflow.net() + INFLOW_ROOM * inflow.gross()).max(0.0);
    }

    /// Whether a step that does not pass is at fault. Its `halves` end this `distance` from it in some cell.
    ///
    /// A step that `can_be_mended` is blamed already for fast modes that have not yet reached the moments.
    pub fn blames(&mut self, whole: &Balance, halves: &Balance, distance: f64, can_be_mended: bool) -> bool {
        let excess = self.excess(whole);
        let disagreement = (whole.rise - halves.rise).abs();
        let is_harmful = distance > HARMFUL_SHARE * whole.variation
            || can_be_mended && disagreement > HARMFUL_ENTROPY * whole.mass * whole.variation.powi(2);
        let is_blamed = is_harmful && disagreement > 0.5 * excess;
        if !is_blamed {
            self.noise = SLACK * excess;
        }
        is_blamed
    }

    fn excess(&self, balance: &Balance) -> f64 {
        balance.rise - self.inflow * balance.step
    }
}
