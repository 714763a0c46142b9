//! How far f is from the answer, and whether that is close enough.

use crate::part::Overlaps;

/// The amplification is trusted once it has been measured this often.
const LEAST_MEASUREMENTS: u32 = 2;
/// What stands for a distance that has not been measured: an error as large as f.
pub(crate) const UNKNOWN: f64 = 1.0;
/// The history shows only some of the slow modes. In a thin gas between mirrors, it missed a factor of 1.7.
const SAFETY: f64 = 2.0;
/// A slow flow and the fluxes of a dense gas are small beside f. The distance should be this share of them.
pub(crate) const SHARE_OF_SIGNAL: f64 = 1e-3;
/// A state within this distance is near the answer.
pub(crate) const NEAR: f64 = 1e-2;
/// No distance below this means anything.
pub(crate) const ROUND_OFF: f64 = 1e-13;

/// Estimates the error from the update of a cycle. At the convergence factor q, it is the update over 1 − q.
#[derive(Default)]
pub(crate) struct Amplification {
    /// The largest |Δf|/|Δe| since the moment equations were built.
    largest: f64,
    measurements: u32,
}

impl Amplification {
    /// Takes the overlaps of a step that has completed this slot of the history.
    pub(crate) fn measure(&mut self, overlaps: &Overlaps, slot: usize) {
        let ratio = (overlaps.update / overlaps.with_newest[slot]).sqrt();
        if ratio.is_finite() {
            self.largest = self.largest.max(ratio);
        }
        self.measurements += 1;
    }

    pub(crate) fn distance(&self, step: f64) -> f64 {
        (SAFETY * step * self.largest.max(1.0)).min(f64::MAX)
    }

    pub(crate) fn is_measured(&self) -> bool {
        self.measurements >= LEAST_MEASUREMENTS
    }
}

/// The distance that does not show in a flow whose ρ/ρ, u/√T and T/T vary by this much.
///
/// The stress and the heat flux are that variation times the Knudsen number, and no more than f itself.
pub(crate) fn negligible(variation: f64, knudsen: f64) -> f64 {
    (SHARE_OF_SIGNAL * variation.min(1.0) * knudsen.min(1.0)).max(ROUND_OFF)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_compression_excuses_no_more_than_a_doubling() {
        assert_eq!(negligible(1e7, 100.0), SHARE_OF_SIGNAL);
        assert_eq!(negligible(0.5, 0.5), 0.25 * SHARE_OF_SIGNAL);
    }
}
