//! The coefficients of Anderson mixing (Walker and Ni, "Anderson acceleration for fixed-point iterations", 2011).
//!
//! With the steps e = g − f of the last cycles, the next f is g − Σγⱼ(Δfⱼ + Δeⱼ), where γ minimises |e − ΣγⱼΔeⱼ|.

use nalgebra::{SMatrix, SVector};

use crate::linear::SINGULAR;
use crate::part::{AndersonUpdate, DEPTH, Overlaps};

/// The inner products of the differences Δe, which the blocks hold in a ring of slots.
#[derive(Default)]
pub(crate) struct Anderson {
    gram: SMatrix<f64, DEPTH, DEPTH>,
    /// The cycles since the last restart.
    cycles: usize,
}

impl Anderson {
    /// The slot that the next step completes, and the number of slots that are then in use.
    pub(crate) fn newest(&self) -> Option<(usize, usize)> {
        Some((self.cycles.checked_sub(1)? % DEPTH, self.cycles.min(DEPTH)))
    }

    /// Takes the overlaps of a step. Returns how to mix the share `beta` of it.
    pub(crate) fn mix(&mut self, overlaps: &Overlaps, beta: f64) -> AndersonUpdate {
        let mut gamma = SVector::<f64, DEPTH>::zeros();
        if let Some((slot, _)) = self.newest() {
            let row = SVector::from(overlaps.with_newest);
            self.gram.set_column(slot, &row);
            self.gram.set_row(slot, &row.transpose());
            let scale =
                self.gram.diagonal().map(|square| if square > 0.0 { square.sqrt().recip() } else { 0.0 });
            let cosines = self.gram.component_mul(&(scale * scale.transpose()));
            // Differences that are nearly parallel are damped.
            if let Some(factors) = (cosines + SMatrix::<f64, DEPTH, DEPTH>::identity() * SINGULAR).cholesky()
            {
                gamma = factors
                    .solve(&SVector::from(overlaps.with_step).component_mul(&scale))
                    .component_mul(&scale);
            }
        }
        self.cycles += 1;
        let is_usable = gamma.iter().all(|gamma| gamma.is_finite());
        AndersonUpdate {
            beta,
            gamma: if is_usable { gamma.into() } else { [0.0; DEPTH] },
            slot: (self.cycles - 1) % DEPTH,
        }
    }
}
