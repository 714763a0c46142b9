//! Jumps that the mesh does not resolve, at which a scheme of high order oscillates.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::{Face, Semidiscretization, faces_around};

use crate::scales::free_path;

/// A larger |p₊ − 2p + p₋|/(p₊ + 2p + p₋) marks a shock (Jameson, Schmidt and Turkel, "Numerical solution of the Euler
/// equations by finite volume methods using Runge-Kutta time-stepping schemes", 1981).
const MOST_CURVATURE: f64 = 0.1;
/// Each degree of caution after the first lowers that by this factor.
const CAUTION: f64 = 0.3;
/// A gas is sonic if its Mach number is this near 1.
const SONIC: f64 = 0.1;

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

    /// Without `caution` only shocks and [`choking`] count. With it, any jump in p, ρ or T does.
    ///
    /// More caution widens the jumps, but finds none in a smooth gas. First order would only hide there that the mesh is
    /// too coarse for a steady state.
    pub(crate) fn of(equation: &Semidiscretization, gas: &[Gas], caution: u32) -> Self {
        let plain = Self::marked(equation, gas, caution.min(1));
        if caution <= 1 || plain.faces.is_empty() {
            return plain;
        }
        let wider = Self::marked(equation, gas, caution);
        Self { margin: wider.margin.min(plain.margin), ..wider }
    }

    fn marked(equation: &Semidiscretization, gas: &[Gas], caution: u32) -> Self {
        let mut jumps = Self { faces: Vec::new(), margin: f64::INFINITY };
        if equation.scheme.order() == 1 {
            return jumps;
        }
        let space = &equation.space;
        let whole = space.region();
        let most = MOST_CURVATURE * CAUTION.powi(caution.saturating_sub(1) as i32);
        let beyond: Vec<Vec<Gas>> = space.sides().map(|side| inflow(equation, side)).collect();
        let choking = choking(equation, gas);
        for (cell, here) in whole.cells().zip(gas).filter(|(cell, _)| !space.is_solid(*cell)) {
            let neighbour = |side: Side| {
                if space.cuts().is_some_and(|cuts| cuts.opening_at(cell, side).area == 0.0) {
                    return here;
                }
                if cell[side.axis] == side.choose(0, whole.upper[side.axis] - 1) {
                    return beyond[side.index()].get(side.layer(whole).index(cell)).unwrap_or(here);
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
                of_pressure.min(0.5 * compression).min(0.5 * thickness(equation, axis, cell, here))
            };
            let scores =
                (0..space.axes().len()).map(score_along).chain(choking.get(whole.index(cell)).copied());
            let score = scores.fold(f64::NEG_INFINITY, f64::max);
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

/// ln(Δx/λ), which is positive where a cell cannot resolve a kinetic layer.
fn thickness(equation: &Semidiscretization, axis: usize, cell: [usize; 3], gas: &Gas) -> f64 {
    (equation.space.axes()[axis].width(cell[axis]) / free_path(equation, cell, gas)).ln()
}

/// If the gas varies along one straight axis alone, a score for each cell that is positive where it is choked.
///
/// A throat is sonic at one place, but a line is so all along. Sound then stands still, and only the dissipation of
/// first order keeps an expansion shock from forming.
fn choking(equation: &Semidiscretization, gas: &[Gas]) -> Vec<f64> {
    let varying: Vec<usize> = (0..3).filter(|&axis| equation.varies_along(axis)).collect();
    let (&[axis], false) = (&varying[..], equation.space.is_axisymmetric()) else { return Vec::new() };
    let gamma = equation.velocity.gamma();
    let excess = |gas: &Gas| gas.u[axis].abs() / (gamma * gas.temperature).sqrt() - 1.0;
    let of_line = gas.iter().map(|gas| SONIC - excess(gas).abs()).fold(f64::NEG_INFINITY, f64::max);
    let score = |(cell, gas): ([usize; 3], &Gas)| {
        let of_speed = SONIC + excess(gas);
        0.5 * of_line.min(of_speed).min(thickness(equation, axis, cell, gas))
    };
    equation.space.region().cells().zip(gas).map(score).collect()
}

/// The gas in the ghosts of a side, where that is given and stencils reach it.
fn inflow(equation: &Semidiscretization, side: Side) -> Vec<Gas> {
    if equation.boundary(side).has_face_values { Vec::new() } else { equation.boundary_gas(side) }
}
