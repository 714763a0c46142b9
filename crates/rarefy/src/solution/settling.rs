//! Whether a march has reached its steady state.

use super::Solution;

/// The share of the flow's variation that may still be to come.
const MOST_TO_COME: f64 = 1e-3;
/// A run that is still changing at the time t has a mode with a τ of at least this share of t.
const SHARE_OF_AGE: f64 = 0.1;

impl Solution {
    /// Whether marching has reached the end time, or the steady state that the case asks for.
    pub(crate) fn has_marched_far_enough(&self) -> bool {
        self.time() >= self.problem.time.end || self.has_settled() == Some(true)
    }

    /// With `time.steady`, whether marching has reached the steady state.
    pub(crate) fn has_settled(&self) -> Option<bool> {
        let tolerance = self.problem.steady?;
        let is_slow = self.tally.residual.is_some_and(|residual| residual < tolerance);
        Some(is_slow && self.tally.change_to_come.is_some_and(|share| share < MOST_TO_COME))
    }

    /// τ.
    pub(crate) fn decay_time(&self) -> f64 {
        self.relaxation_time().max(SHARE_OF_AGE * self.time())
    }
}
