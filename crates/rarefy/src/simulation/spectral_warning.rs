//! The warning for a gas that leaves the range in which its grid gives the Boltzmann operator the right viscosity.

use super::solution::Solution;
use super::tally::SPECTRAL;
use crate::diagnostics::spectral_advice::{Strain, wrong_transport};

/// The errors are measured again once a strain has grown by this factor.
const GROWTH: f64 = 1.02;

impl Solution {
    /// For the present state.
    pub(super) fn warn_of_wrong_transport(&mut self) {
        if !self.equation().collision.properties().is_spectral {
            return;
        }
        let strain = Strain(self.survey.extremes.strained.map(|most| (most.gas, most.value)));
        let strains = strain.0.map(|(_, strain)| strain);
        let measured = &mut self.measured_strains;
        if (0..2).any(|kind| strains[kind] > GROWTH * measured[kind]) {
            *measured = [0, 1].map(|kind| measured[kind].max(strains[kind]));
            self.warn_once(SPECTRAL, |solution| wrong_transport(&solution.problem, strain));
        }
    }
}
