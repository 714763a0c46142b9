//! The linearized equation, projected on a few moments in each cell. It is the synthetic acceleration of
//! the sweeps, which damp long waves slowly at low Kn.
//!
//! The unknowns x give the change M·Σxₖψₖ of f, and the equations are its moments ⟨ψ ·⟩: Galerkin's method.
//! Each process builds and holds those of its own cells.

mod assembly;
mod cell;
mod equations;
mod galerkin;
mod linearization;
mod pairing;
mod probes;
mod sides;
mod stencil;
mod subject;
mod surface;

use rarefy_kinetic::{Semidiscretization, Team};

use self::equations::Equations;
pub(crate) use self::equations::MomentEquations;
use self::linearization::band;
pub(crate) use self::linearization::{Linearization, mesh};
use crate::basis::Basis;
use crate::linear::MOST_DIRECTIONS;
use crate::trial::Trials;

/// The relative residual to which the equations are solved.
pub(crate) const LOOSE: f64 = 1e-2;
/// The same where a slow mode must not hide behind the others, as in the last cycles.
pub(crate) const STRICT: f64 = 1e-3;
/// The rows, vectors and records of a cycle take about as much as this many sets of moments.
const WORKING_VECTORS: usize = 40;

pub(crate) fn moment_equations(
    equation: &Semidiscretization,
    basis: &Basis,
    about: &Linearization,
    team: Team,
) -> Box<dyn MomentEquations> {
    let build = match basis.len() {
        4 => Equations::<4>::boxed,
        5 => Equations::<5>::boxed,
        8 => Equations::<8>::boxed,
        9 => Equations::<9>::boxed,
        13 => Equations::<13>::boxed,
        14 => Equations::<14>::boxed,
        count => unreachable!("no velocity grid has {count} moments"),
    };
    build(equation, basis, about, team)
}

/// About how much a solver holds for each cell, besides the usual copies of f. A force may take one more.
pub fn bytes_per_cell(equation: &Semidiscretization) -> u64 {
    let moments = Basis::new(&equation.velocity).len();
    let stencil = 1 + 2 * equation.space.axes().len();
    let whole = mesh(equation, equation.space.region().upper.map(|cells| vec![0, cells]));
    let (blocks, vectors) = match band(&whole, equation.scheme) {
        Some(half_width) => (2 * half_width + 1, 0),
        // The pivots, and coarser levels with up to as many cells in all. A direction and its image make one vector.
        None => (2 + stencil, MOST_DIRECTIONS),
    };
    let of_equations = moments * ((stencil + 1 + blocks) * moments + vectors + WORKING_VECTORS);
    let for_force = if equation.force == [0.0; 3] { 0 } else { equation.velocity.cell_len() };
    (size_of::<f64>() * (of_equations + Trials::stride(&equation.velocity) + for_force)) as u64
}
