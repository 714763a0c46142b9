//! Jumps that the mesh does not resolve, at which a scheme of high order oscillates.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::{Face, Semidiscretization, faces_around};

use crate::scales::free_path;

/// A larger |p₊ − 2p + p₋|/(p₊ + 2p + p₋) marks a shock (Jameson, Schmidt and Turkel, "Numerical solution of the Euler
/// equations by finite volume methods using Runge-Kutta time-stepping schemes", 1981).
const MOST_CURVATURE: f64 = 0.1;
/// Each failure of the scheme after the first lowers that by this factor.
const CAUTION: f64 = 0.3;

/// The faces of the cells in a shock, sorted. After `failures` of the scheme, any jump in p, ρ or T counts as one.
pub(crate) fn faces_at_jumps(equation: &Semidiscretization, gas: &[Gas], failures: u32) -> Vec<Face> {
    let whole = equation.space.region();
    let most = MOST_CURVATURE * CAUTION.powi(failures.saturating_sub(1) as i32);
    let beyond: Vec<Vec<Gas>> = equation.space.sides().map(|side| inflow(equation, side)).collect();
    let mut faces = Vec::new();
    for (cell, here) in whole.cells().zip(gas).filter(|(cell, _)| !equation.space.is_solid(*cell)) {
        let neighbour = |side: Side| {
            if equation.space.cuts().is_some_and(|cuts| cuts.opening_at(cell, side).area == 0.0) {
                return here;
            }
            let layer = side.layer(whole);
            if layer.contains(cell) {
                return beyond[side.index()].get(layer.index(cell)).unwrap_or(here);
            }
            let mut next = cell;
            next[side.axis] = side.next_periodic(cell[side.axis], whole.upper[side.axis]);
            &gas[whole.index(next)]
        };
        let is_jump = |axis: usize| {
            let [before, after] = [0, 1].map(|end| neighbour(Side { axis, end }));
            let bends = |value: fn(&Gas) -> f64| {
                let (outer, inner) = (value(before) + value(after), 2.0 * value(here));
                (outer - inner).abs() > most * (outer + inner)
            };
            let pressure = |gas: &Gas| gas.rho * gas.temperature;
            if failures > 0 {
                return bends(pressure) || bends(|gas| gas.rho) || bends(|gas| gas.temperature);
            }
            bends(pressure)
                && after.u[axis] < before.u[axis]
                && equation.space.axes()[axis].width(cell[axis]) > free_path(equation, here)
        };
        if (0..equation.space.axes().len()).any(is_jump) {
            faces_around(equation, cell, 0, &mut faces);
        }
    }
    faces.sort_unstable();
    faces.dedup();
    faces
}

/// The gas in the ghosts of a side, where that is given and stencils reach it.
fn inflow(equation: &Semidiscretization, side: Side) -> Vec<Gas> {
    if equation.boundary(side).has_face_values { Vec::new() } else { equation.boundary_gas(side) }
}
