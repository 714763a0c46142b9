//! Jumps that the mesh does not resolve, at which a scheme of high order oscillates.

use rarefy_grid::Gas;
use rarefy_kinetic::{Face, Semidiscretization, faces_around};

/// A larger |p₊ − 2p + p₋|/(p₊ + 2p + p₋) marks a jump (Jameson, Schmidt and Turkel, "Numerical solution of the Euler
/// equations by finite volume methods using Runge-Kutta time-stepping schemes", 1981).
const MOST_CURVATURE: f64 = 0.1;

/// Adds the faces of the cells at a jump in pressure.
pub(crate) fn add_faces_at_jumps(equation: &Semidiscretization, gas: &[Gas], faces: &mut Vec<Face>) {
    let whole = equation.space.region();
    for cell in whole.cells() {
        let is_jump = |axis: usize| {
            let pressure = |offset: isize| {
                let mut neighbour = cell;
                neighbour[axis] = cell[axis].saturating_add_signed(offset).min(whole.upper[axis] - 1);
                gas[whole.index(neighbour)].rho * gas[whole.index(neighbour)].temperature
            };
            let [before, here, after] = [-1, 0, 1].map(pressure);
            (before - 2.0 * here + after).abs() > MOST_CURVATURE * (before + 2.0 * here + after)
        };
        if (0..3).any(is_jump) {
            faces_around(equation, cell, 0, faces);
        }
    }
}
