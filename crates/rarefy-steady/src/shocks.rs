//! Jumps that the mesh does not resolve, at which a scheme of high order oscillates.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::{Face, Semidiscretization, faces_around};

use crate::scales::free_path;

/// A larger |p₊ − 2p + p₋|/(p₊ + 2p + p₋) marks a shock (Jameson, Schmidt and Turkel, "Numerical solution of the Euler
/// equations by finite volume methods using Runge-Kutta time-stepping schemes", 1981).
const MOST_CURVATURE: f64 = 0.1;
/// Each degree of caution after the first lowers that by this factor.
const CAUTION: f64 = 0.3;

/// The jumps in a gas.
pub(crate) struct Jumps {
    /// The faces of the cells in a jump, sorted.
    pub(crate) faces: Vec<Face>,
    /// A gas that differs from this one by less has the same faces.
    pub(crate) margin: f64,
}

impl Jumps {
    /// Whether the gas has a jump in p, ρ or T.
    pub(crate) fn any(equation: &Semidiscretization, gas: &[Gas]) -> bool {
        !Self::of(equation, gas, 1).faces.is_empty()
    }

    /// Without `caution` only shocks count. With it, any jump in p, ρ or T does.
    pub(crate) fn of(equation: &Semidiscretization, gas: &[Gas], caution: u32) -> Self {
        let mut jumps = Self { faces: Vec::new(), margin: f64::INFINITY };
        if equation.scheme.order() == 1 {
            return jumps;
        }
        let space = &equation.space;
        let whole = space.region();
        let most = MOST_CURVATURE * CAUTION.powi(caution.saturating_sub(1) as i32);
        let beyond: Vec<Vec<Gas>> = space.sides().map(|side| inflow(equation, side)).collect();
        for (cell, here) in whole.cells().zip(gas).filter(|(cell, _)| !space.is_solid(*cell)) {
            let neighbour = |side: Side| {
                if space.cuts().is_some_and(|cuts| cuts.opening_at(cell, side).area == 0.0) {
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
            // It is positive in a jump, and changes by no more than the gas does, relatively.
            let score_along = |axis: usize| {
                let [before, after] = [0, 1].map(|end| neighbour(Side { axis, end }));
                let bend = |value: fn(&Gas) -> f64| {
                    let (outer, inner) = (value(before) + value(after), 2.0 * value(here));
                    (outer - inner).abs() / (outer + inner) - most
                };
                let of_pressure = bend(|gas| gas.rho * gas.temperature);
                if caution > 0 {
                    return of_pressure.max(bend(|gas| gas.rho)).max(bend(|gas| gas.temperature));
                }
                let compression = (before.u[axis] - after.u[axis]) / here.temperature.sqrt() - most;
                let thickness = (space.axes()[axis].width(cell[axis]) / free_path(equation, here)).ln();
                of_pressure.min(0.5 * compression).min(0.5 * thickness)
            };
            let score = (0..space.axes().len()).map(score_along).fold(f64::NEG_INFINITY, f64::max);
            jumps.margin = jumps.margin.min(score.abs());
            if score > 0.0 {
                faces_around(equation, cell, 0, &mut jumps.faces);
            }
        }
        jumps.faces.sort_unstable();
        jumps.faces.dedup();
        jumps
    }
}

/// The gas in the ghosts of a side, where that is given and stencils reach it.
fn inflow(equation: &Semidiscretization, side: Side) -> Vec<Gas> {
    if equation.boundary(side).has_face_values { Vec::new() } else { equation.boundary_gas(side) }
}
