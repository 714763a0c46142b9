//! The energy of the gas under a force.

use rarefy_kinetic::{Semidiscretization, Survey};

/// The thermal energy, and the whole energy with the potential −ρa·x.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Energy {
    pub(crate) thermal: f64,
    pub(crate) whole: f64,
}

impl Energy {
    pub(crate) fn of(equation: &Semidiscretization, survey: &Survey) -> Self {
        Self {
            thermal: 0.5 * equation.velocity.degrees_of_freedom() * survey.pressure_integral,
            whole: survey.totals.energy - survey.work,
        }
    }
}
