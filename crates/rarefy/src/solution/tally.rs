//! What a run has done so far.

use rarefy_kinetic::Clock;

use crate::Record;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) clock: Clock,
    pub(crate) first: Record,
    pub(crate) latest: Record,
    pub(crate) steps: u64,
    pub(crate) replans: u64,
    pub(crate) retries: u64,
    pub(crate) fallbacks: u64,
    pub(crate) unstable_steps: u64,
    pub(crate) seconds: f64,
    pub(crate) residual: Option<f64>,
    /// The share of the flow's variation that marching may still add, if the last step was judged.
    pub(crate) change_to_come: Option<f64>,
}

impl Tally {
    /// Drops what the last step said of the steady state.
    pub(crate) fn forget_settling(&mut self) {
        self.residual = None;
        self.change_to_come = None;
    }
}
