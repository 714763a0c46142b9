//! Flows that cannot settle.

use rarefy_kinetic::Semidiscretization;

use crate::invariants::{common_wall_velocity, is_closed, is_insulated, keeps_momentum};

/// Why a flow has no steady state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Gas leaves, and none enters.
    Drains,
    /// Nothing resists the force along this axis.
    Accelerates {
        /// The axis, from 0 for x.
        axis: usize,
    },
    /// Walls or the force work on the gas, and nothing takes the heat away.
    Heats,
}

/// What keeps an equation from having a steady state, if its boundaries and its force show that.
pub fn obstacle(equation: &Semidiscretization) -> Option<Obstacle> {
    if !is_closed(equation) {
        let is_supplied = equation.space.sides().any(|side| equation.boundary(side).supplies_gas);
        return (!is_supplied).then_some(Obstacle::Drains);
    }
    let mut forced = (0..3).filter(|&axis| equation.force[axis] != 0.0);
    if let Some(axis) = forced.clone().find(|&axis| keeps_momentum(equation, axis)) {
        return Some(Obstacle::Accelerates { axis });
    }
    let is_driven = forced.any(|axis| axis >= equation.boundaries.len() || equation.is_periodic(axis));
    let is_worked_on = is_driven || common_wall_velocity(equation).is_none();
    (is_worked_on && is_insulated(equation)).then_some(Obstacle::Heats)
}
