//! The Boltzmann operator.

mod bkw;
mod coefficients;
mod plates;
mod shock;
mod spectrum;
mod stiff;

use crate::Check;

pub(super) fn checks() -> Vec<Check> {
    let modules =
        [shock::checks, coefficients::checks, plates::checks, stiff::checks, bkw::checks, spectrum::checks];
    modules.into_iter().flat_map(|checks| checks()).collect()
}
