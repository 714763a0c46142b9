//! Flows that cannot settle.

use rarefy_kinetic::Semidiscretization;

use crate::enclosure::Enclosure;

/// Why a flow has no steady state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsteadiness {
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
pub fn unsteadiness(equation: &Semidiscretization) -> Option<Unsteadiness> {
    Enclosure::all(equation).iter().find_map(|enclosure| unsteadiness_of(equation, enclosure))
}

/// Whether walls move against each other around some gas that nothing cools. They heat it, unless they turn as one body.
pub fn is_stirred(equation: &Semidiscretization) -> bool {
    Enclosure::all(equation).iter().any(Enclosure::is_stirred)
}

fn unsteadiness_of(equation: &Semidiscretization, enclosure: &Enclosure) -> Option<Unsteadiness> {
    if !enclosure.is_closed() {
        return (!enclosure.is_supplied()).then_some(Unsteadiness::Drains);
    }
    let mut forced = (0..3).filter(|&axis| equation.force[axis] != 0.0);
    if let Some(axis) = forced.clone().find(|&axis| enclosure.keeps_momentum(axis)) {
        return Some(Unsteadiness::Accelerates { axis });
    }
    let is_driven = forced.any(|axis| axis >= equation.boundaries.len() || enclosure.is_periodic(axis));
    // Curved walls in rigid rotation differ in velocity and yet do no work, so only a box is judged by its walls.
    let is_box = equation.space.cuts().is_none() && !equation.space.is_axisymmetric();
    let heats = (is_driven && enclosure.is_insulated()) || (is_box && enclosure.is_stirred());
    heats.then_some(Unsteadiness::Heats)
}
