//! The lengths of a flow, which make the solver's thresholds independent of units.

use rarefy_grid::Gas;
use rarefy_kinetic::Semidiscretization;

/// The flow varies over this share of a length that a body sets. With all of it, a thin stream onto a mirror takes
/// far more cycles.
const SHARE_OF_BODY: f64 = 0.4;

/// The distance over which the flow varies.
pub(crate) fn gap(equation: &Semidiscretization) -> f64 {
    let length = equation.flow_length();
    if length.is_of_body() { SHARE_OF_BODY * length.value } else { length.value }
}

/// √T·ε/ν, which is infinite without collisions.
pub(crate) fn free_path(equation: &Semidiscretization, gas: &Gas) -> f64 {
    gas.temperature.sqrt() / equation.collision.rate(gas)
}

/// The shortest and the longest free path of any cell, over the `gap`.
pub(crate) fn knudsen_range<'a>(
    equation: &Semidiscretization,
    gas: impl Iterator<Item = &'a Gas>,
    gap: f64,
) -> [f64; 2] {
    let paths = gas.map(|gas| free_path(equation, gas));
    let range = paths.fold([f64::INFINITY, 0.0], |[least, most], path| [least.min(path), most.max(path)]);
    range.map(|path| path / gap)
}
