//! The lengths of a flow, which make the solver's thresholds independent of units.

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::Semidiscretization;

/// The flow varies over this share of a body. With all of it, a thin stream onto a mirror takes far more cycles.
const SHARE_OF_BODY: f64 = 0.25;

pub(crate) fn longest_side(equation: &Semidiscretization) -> f64 {
    equation.space.axes().iter().map(|axis| axis.length()).fold(0.0, f64::max)
}

/// The distance over which molecules must fly to meet a wall or to pass a body, or else to cross the mesh.
pub(crate) fn gap(equation: &Semidiscretization) -> f64 {
    let length = |axis: usize| equation.space.axes()[axis].length();
    let walls = equation.space.sides().filter(|&side| equation.boundary(side).is_diffuse);
    walls
        .map(|side| length(side.axis))
        .chain(body_scale(&equation.space))
        .fold(longest_side(equation), f64::min)
}

/// From the size of the bodies, or from the width of the passages between them if that is less.
fn body_scale(space: &SpaceGrid) -> Option<f64> {
    let cuts = space.cuts().filter(|cuts| !cuts.pieces.is_empty())?;
    let outline: f64 = cuts.outline.iter().map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).sum();
    let area: f64 = cuts.pieces.iter().map(|piece| piece.area).sum();
    let volume: f64 = space.region().cells().map(|cell| space.volume(cell)).sum();
    // Between two plates, twice the volume over their area is their distance.
    Some(SHARE_OF_BODY * (0.5 * outline).min(2.0 * volume / area))
}

/// √T·ε/ν, which is infinite without collisions.
pub(crate) fn free_path(equation: &Semidiscretization, gas: &Gas) -> f64 {
    gas.temperature.sqrt() / equation.collision.rate(gas)
}

/// The shortest and the longest free path of any cell, over the gap.
pub(crate) fn knudsen_range<'a>(
    equation: &Semidiscretization,
    gas: impl Iterator<Item = &'a Gas>,
) -> [f64; 2] {
    let paths = gas.map(|gas| free_path(equation, gas));
    let range = paths.fold([f64::INFINITY, 0.0], |[least, most], path| [least.min(path), most.max(path)]);
    range.map(|path| path / gap(equation))
}
