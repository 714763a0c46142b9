//! The lengths of a flow, which make the solver's thresholds independent of units.

use rarefy_grid::Gas;
use rarefy_kinetic::Semidiscretization;

pub(crate) fn longest_side(equation: &Semidiscretization) -> f64 {
    equation.space.axes().iter().map(|axis| axis.length()).fold(0.0, f64::max)
}

/// The distance over which molecules must fly to meet a wall, or else to cross the mesh.
pub(crate) fn gap(equation: &Semidiscretization) -> f64 {
    let length = |axis: usize| equation.space.axes()[axis].length();
    let walls = equation.space.sides().filter(|&side| equation.boundary(side).is_diffuse);
    let space = &equation.space;
    let pieces = space.pieces().iter().filter(|piece| equation.bodies[piece.body].properties().is_diffuse);
    let wetted: f64 = pieces.map(|piece| piece.area).sum();
    // Between two plates, twice the volume over their area is their distance.
    let among_bodies = (wetted > 0.0)
        .then(|| 2.0 * space.region().cells().map(|cell| space.volume(cell)).sum::<f64>() / wetted);
    walls.map(|side| length(side.axis)).chain(among_bodies).fold(longest_side(equation), f64::min)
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
