//! Axisymmetric flows. Every velocity grid here is the fitted one, unless a check says otherwise.

mod blast;
mod clausing;
mod equilibria;
mod sphere;
mod step_limit;
mod tubes;

use crate::Check;

pub(super) fn checks() -> Vec<Check> {
    [sphere::checks, blast::checks, clausing::checks, tubes::checks, step_limit::checks, equilibria::checks]
        .iter()
        .flat_map(|checks| checks())
        .collect()
}
