//! Real gases in SI units, and their internal degrees of freedom.

mod named;
mod nitrogen;
mod scaling;

use crate::Check;

/// In J/(mol K).
const MOLAR_GAS_CONSTANT: f64 = 8.314_462_618_153_24;

pub(super) fn checks() -> Vec<Check> {
    [nitrogen::checks(), scaling::checks(), named::checks()].into_iter().flatten().collect()
}
