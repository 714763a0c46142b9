//! The choice of the method, δt, K, Δt and the velocity grid, from plain values.
//!
//! A [`Planner`] finds steps from the spectrum of the linearized equation, a [`StepController`] keeps them
//! right as the flow changes, and [`fit_velocity`] sizes a velocity grid. Nothing here knows a case or a file.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, or on the layers below this one.

mod chart;
mod cloud;
mod controller;
mod decision;
mod envelope;
mod forcing;
mod forecast;
mod line;
mod open_sides;
mod propagator;
mod resolution;
mod roughness;
mod search;
mod settings;
mod splitting;
mod stability;
#[cfg(test)]
mod tests;
mod time_error;
mod tolerance;
mod velocity;
mod walls;
mod waves;

pub use chart::{Chart, ChartPoint};
pub use controller::{ControllerState, StepController};
pub use decision::{Decision, InnerStepTooLong, Planner};
pub use envelope::Envelope;
pub use forcing::Forcing;
pub use forecast::{Cost, Forecast};
pub use propagator::{
    dense_split_amplifications, penalised_amplifications, split_amplifications, split_propagator,
};
pub use resolution::{Flaw, FlawKind, Shapes};
pub use roughness::Roughness;
pub use search::Choice;
pub use settings::TimeSettings;
pub use time_error::{History, TimeError};
pub use tolerance::Verdict;
pub use velocity::{
    FlightError, FlowOutline, FluidError, FreeFlight, PolarNeeds, Scales, Unfittable, angles_for_swirl,
    emission_error, fit_directions, fit_velocity, flight_axes, gas_ranges, refined_for_flight,
    slow_molecule_error, spacing_for_force, spectral_rules,
};
pub use walls::{WallModes, wall_modes};
pub use waves::first_waves;
