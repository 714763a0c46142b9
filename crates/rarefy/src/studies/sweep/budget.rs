//! The memory that the points which run at one time share.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// What each running point has asked for, by its number.
pub(super) struct Budget {
    limit: f64,
    claims: Mutex<BTreeMap<usize, f64>>,
}

impl Budget {
    /// So many bytes in all.
    pub(super) fn new(limit: f64) -> Self {
        Self { limit, claims: Mutex::default() }
    }

    /// Notes what a point needs, and says whether it may go on. Earlier points come first, and the earliest always may.
    pub(super) fn allows(&self, point: usize, bytes: f64) -> bool {
        let mut claims = self.claims.lock().unwrap_or_else(PoisonError::into_inner);
        claims.insert(point, bytes);
        let of_earlier: f64 = claims.range(..point).map(|(_, bytes)| bytes).sum();
        of_earlier == 0.0 || of_earlier + bytes <= self.limit
    }

    pub(super) fn release(&self, point: usize) {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner).remove(&point);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_waits_for_the_earlier_ones_that_leave_it_no_room() {
        let budget = Budget::new(10.0);
        assert!(budget.allows(0, 6.0) && budget.allows(1, 3.0));
        assert!(!budget.allows(2, 12.0));
        budget.release(0);
        assert!(!budget.allows(2, 12.0));
        budget.release(1);
        assert!(budget.allows(2, 12.0));
    }
}
