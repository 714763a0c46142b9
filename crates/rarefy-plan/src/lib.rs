//! The choice of the method, δt, K and Δt, from plain values.
//!
//! A [`Planner`] finds steps from the spectrum of the linearized equation, and a [`StepController`] keeps them
//! right as the flow changes. Nothing here knows a case or a file.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, or on the layers below this one.

mod chart;
mod cloud;
mod clusters;
mod controller;
mod controller_state;
mod decision;
mod differences;
mod envelope;
mod forcing;
mod forecast;
mod lasting;
mod level_chart;
mod line;
mod propagator;
mod rings;
mod roughness;
mod search;
mod settings;
mod splitting;
mod stability;
#[cfg(test)]
mod tests;
mod time_error;
mod tolerance;
mod walls;
mod wariness;
mod watch;
mod waves;

pub use chart::{Chart, ChartPoint};
pub use clusters::widened_cluster;
pub use controller::StepController;
pub use controller_state::ControllerState;
pub use decision::{Decision, InnerStepTooLong, Planner};
pub use envelope::{Envelope, Reach};
pub use forcing::Forcing;
pub use forecast::{Cost, Forecast};
pub use lasting::LastingError;
pub use level_chart::{LevelPoint, level_chart};
pub use propagator::{
    dense_split_amplifications, penalised_amplifications, split_amplifications, split_propagator,
};
pub use roughness::Roughness;
pub use search::Choice;
pub use settings::TimeSettings;
pub use stability::Amplitude;
pub use time_error::{Damping, History, TimeError};
pub use tolerance::StepStatus;
pub use walls::{WallModes, wall_modes};
pub use wariness::Wariness;
pub use watch::{Balance, Watch};
pub use waves::first_waves;
