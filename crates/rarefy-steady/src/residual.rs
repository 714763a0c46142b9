//! The scaled residual: the relative change that F = ∂f/∂t would make to a cell in the cell's own time.
//!
//! For ρ, u and T, that time is the one in which sound crosses the cell. For f as a whole it is shorter, since
//! collisions count too. So the measure has no unit, and means the same at any ε.

use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, range};

use crate::increments::relative_rate;
use crate::part::Measured;

/// What the leader knows of f.
#[derive(Default)]
pub(crate) struct State {
    pub(crate) cells: Vec<Measured>,
    pub(crate) gas: Vec<Gas>,
    pub(crate) residual: Residual,
}

/// The scaled residual of a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Residual {
    /// The root mean square over the cells, by which states are compared.
    pub(crate) mean: f64,
    /// That of the worst cell, less what is unavoidable. A state is judged by it.
    pub(crate) largest: f64,
}

/// That of a state that is unknown, or no gas.
impl Default for Residual {
    fn default() -> Self {
        Self { mean: f64::MAX, largest: f64::MAX }
    }
}

impl Residual {
    /// That of these cells. What an `unavoidable` rate of change does while sound crosses the gap counts as nothing.
    pub(crate) fn of(
        equation: &Semidiscretization,
        gap: f64,
        cells: &[Measured],
        gas: &[Gas],
        unavoidable: f64,
    ) -> Self {
        let space = &equation.space;
        let varying: Vec<usize> = (0..3).filter(|&axis| equation.varies_along(axis)).collect();
        let scaled = |((cell, measured), gas): (([usize; 3], &Measured), &Gas)| {
            let speed = gas.temperature.sqrt();
            let along = |&d: &usize| (gas.u[d].abs() + speed) / space.axes()[d].width(cell[d]);
            let crossing = varying.iter().map(along).sum::<f64>().max(speed / gap);
            let rate = relative_rate(gas, &measured.gain, equation.velocity.degrees_of_freedom());
            let of_gas = rate / crossing;
            let [masses, energies] = measured.sizes;
            let whole = (masses + energies / gas.temperature) / gas.rho;
            let of_nodes = whole / (crossing + measured.rate.abs());
            if whole.is_finite() { of_gas.max(of_nodes) } else { f64::MAX }
        };
        let in_gas =
            space.region().cells().zip(cells).zip(gas).filter(|((cell, _), _)| !space.is_solid(*cell));
        let all: Vec<f64> = in_gas.map(scaled).collect();
        let [coldest, _] = range(gas.iter().map(|gas| gas.temperature));
        Self {
            mean: (all.iter().map(|residual| residual * residual).sum::<f64>() / all.len() as f64).sqrt(),
            largest: (all.into_iter().fold(0.0, f64::max) - unavoidable * gap / coldest.sqrt()).max(0.0),
        }
    }
}
