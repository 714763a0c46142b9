//! The lengths of a gas and a cell, which make the solver's thresholds independent of units.

use rarefy_grid::Gas;
use rarefy_kinetic::Semidiscretization;

/// √T·ε/ν of the gas in a cell, which is infinite without collisions.
pub(crate) fn free_path(equation: &Semidiscretization, cell: [usize; 3], gas: &Gas) -> f64 {
    gas.temperature.sqrt() / equation.rate(cell, gas)
}

/// The shortest free path of any cell, from its gas and its ν/ε, over the `gap`.
pub(crate) fn least_knudsen<'a>(cells: impl Iterator<Item = (&'a Gas, f64)>, gap: f64) -> f64 {
    cells.map(|(gas, rate)| gas.temperature.sqrt() / rate).fold(f64::INFINITY, f64::min) / gap
}

/// The least width of a cell along the axes on which the gas varies, and at most the `gap`.
pub(crate) fn narrowest_width(equation: &Semidiscretization, cell: [usize; 3], gap: f64) -> f64 {
    let varying = (0..3).filter(|&axis| equation.varies_along(axis));
    varying.map(|axis| equation.space.axes()[axis].width(cell[axis])).fold(gap, f64::min)
}
