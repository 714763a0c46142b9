//! The error that steps leave in the totals of mass, momentum and energy.
//!
//! Transport and collisions conserve those, so no scheme damps it. It stays until the boundaries carry it off.

use std::array::from_fn;

use rarefy_grid::{Conserved, VelocityGrid};
use rarefy_kinetic::distance;

use crate::differences::{TERMS, add_sample, combined};

/// The mass, the three components of the momentum, and the energy.
const TOTALS: usize = 5;
/// The error of a step is known to about this share, so errors of opposite signs cancel no better.
const UNCERTAINTY: f64 = 0.25;

/// The sum of the errors of the steps, with their signs. Totals are per unit volume.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LastingError {
    /// The divided differences of the totals that end at the latest sample: by order, then by total.
    pub differences: Vec<f64>,
    /// Σ cₚΔtᵖ over the steps since that sample.
    pub pending: [f64; TERMS],
    /// The error of each total.
    pub error: [f64; TOTALS],
    /// The root of the summed squares of the errors of the steps.
    pub scatter: f64,
}

impl LastingError {
    /// With no error, as if the totals had always been these.
    pub(crate) fn new(totals: Conserved) -> Self {
        let mut differences = listed(totals).to_vec();
        differences.resize(TERMS * TOTALS, 0.0);
        Self { differences, ..Self::default() }
    }

    /// Takes note of new totals. The boundaries have left the share `kept` of the error since the last ones.
    pub(crate) fn sample(&mut self, grid: &VelocityGrid, ages: &[f64], totals: Conserved, kept: f64) {
        add_sample(&mut self.differences, ages, &mut listed(totals));
        let mut pending = std::mem::take(&mut self.pending);
        // A difference that reaches back over shorter steps has seen what made them short, and counts at their length.
        let mut shortness = 1.0;
        for (term, [later, earlier]) in pending[1..].iter_mut().zip(ages.array_windows()) {
            shortness *= ((earlier - later) / ages[1]).min(1.0);
            *term *= shortness;
        }
        let latest = from_fn(|column| combined(&self.differences, &pending, column));
        self.error = from_fn(|i| kept * self.error[i] + latest[i]);
        self.scatter = (kept * self.scatter).hypot(self.relative(grid, latest));
    }

    /// The largest error of ρ/ρ, u/√T and T/T.
    pub(crate) fn size(&self, grid: &VelocityGrid) -> f64 {
        self.relative(grid, self.error) + UNCERTAINTY * self.scatter
    }

    /// What an `error` in the totals means for a uniform gas.
    fn relative(&self, grid: &VelocityGrid, error: [f64; TOTALS]) -> f64 {
        let gas = |share: f64| {
            let [mass, x, y, z, energy] = from_fn(|i| self.differences[i] - share * error[i]);
            Conserved { mass, momentum: [x, y, z], energy }.gas(grid)
        };
        distance(&gas(0.0), &gas(1.0))
    }
}

fn listed(Conserved { mass, momentum: [x, y, z], energy }: Conserved) -> [f64; TOTALS] {
    [mass, x, y, z, energy]
}
