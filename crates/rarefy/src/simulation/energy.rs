//! The energy of the gas under a force.

use rarefy_kinetic::{CellState, Semidiscretization, cell_weights};

/// The means over the mesh of the thermal energy, and of the whole energy with the potential −ρa·x.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Energy {
    pub(super) thermal: f64,
    pub(super) whole: f64,
}

impl Energy {
    pub(super) fn of(equation: &Semidiscretization, states: &[CellState]) -> Self {
        let origin = equation.space.centre([0; 3]);
        let mut energy = Self::default();
        let volume: f64 = cell_weights(&equation.space).sum();
        let places = equation.space.centres().zip(cell_weights(&equation.space));
        for (CellState { gas, .. }, (point, weight)) in states.iter().zip(places) {
            let mass = weight * gas.rho / volume;
            let thermal = 0.5 * equation.velocity.degrees_of_freedom() * gas.temperature;
            let kinetic: f64 = gas.u.iter().map(|u| 0.5 * u * u).sum();
            let work: f64 = (0..3).map(|d| equation.force[d] * (point[d] - origin[d])).sum();
            energy.thermal += mass * thermal;
            energy.whole += mass * (thermal + kinetic - work);
        }
        energy
    }
}
