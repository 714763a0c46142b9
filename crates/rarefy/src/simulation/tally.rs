//! What a run has done so far.

use std::collections::BTreeSet;

use rarefy_kinetic::Clock;

use crate::Record;

/// The warnings that a checkpoint has a flag of its own for.
pub(super) const INSTABILITY: &str = "instability";
pub(super) const EDGE: &str = "edge";
pub(super) const COLD: &str = "cold";
/// The one warning of a grid that does not suit a spectral operator.
pub(super) const SPECTRAL: &str = "spectral grid";

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub(super) clock: Clock,
    pub(super) first: Record,
    pub(super) latest: Record,
    pub(super) steps: u64,
    pub(super) replans: u64,
    pub(super) retries: u64,
    pub(super) fallbacks: u64,
    pub(super) seconds: f64,
    pub(super) residual: Option<f64>,
    /// The share of the flow's variation that marching may still add, if the last step was judged.
    pub(super) change_to_come: Option<f64>,
    /// The names of the warnings that have been given, of those that are given once.
    pub(super) warned: BTreeSet<String>,
}

impl Tally {
    /// Drops what the last step said of the steady state.
    pub(super) fn forget_settling(&mut self) {
        self.residual = None;
        self.change_to_come = None;
    }
}
