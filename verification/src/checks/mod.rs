//! The claims, with one module per subject.

mod conservation;
mod invariance;
mod shock_bubble;
mod sod;

use crate::Check;

/// Every check. They start in this order, so the longest comes first.
pub fn all() -> Vec<Check> {
    let modules = [shock_bubble::checks, sod::checks, conservation::checks, invariance::checks];
    modules.into_iter().flat_map(|checks| checks()).collect()
}
