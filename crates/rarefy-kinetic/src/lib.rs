//! Grids, transport and collisions as one ODE, evaluated in a single fused pass on threads and ranks.
//!
//! A [`Semidiscretization`] states the equation in plain values, and a [`Domain`] holds its distribution and
//! advances it. Nothing here knows a case or a file.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, or on the layers below this one.

mod clock;
mod coarsening;
mod diagnostics;
mod dissipation;
mod domain;
mod entropy;
mod entropy_inflow;
mod evaluator;
mod exact_sum;
mod fallback;
mod gas_field;
mod linear;
mod link;
mod moments;
mod pieces;
mod remap;
mod resources;
mod rhs;
mod scales;
mod schedule;
mod semidiscretization;
mod simple_waves;
mod sites;
mod solids;
mod surface;
mod survey;
mod surveyor;
mod velocity_limits;
mod wave_speed;
mod weights;

pub use clock::Clock;
pub use coarsening::coarsened;
pub use diagnostics::{CellState, Diagnostics, distance};
pub use dissipation::dissipation;
pub use domain::{
    BlockRhs, Domain, Errand, ErrandRunner, Guest, InitialValueProblem, Neighbours, StartError, Step, Team,
    dismiss, follow,
};
pub use entropy_inflow::EntropyInflow;
pub use evaluator::{Evaluator, Layout, Part};
pub use fallback::{Face, faces_around};
pub use gas_field::{GasField, HeldGas, line_through, lines_along, slabs};
pub use linear::LinearTransport;
pub use link::{Link, Transfer};
pub use moments::Quantity;
pub use pieces::InPieces;
pub use remap::{Chambers, Remap};
pub use resources::Resources;
pub use rhs::Incidents;
pub use scales::{
    FlowLength, GasScales, Span, gas_ranges, hydraulic_width, longest_side, mean_gas, range, ranges,
    varies_along,
};
pub use schedule::Schedule;
pub use semidiscretization::Semidiscretization;
pub use simple_waves::{gas_at_loss, gas_at_pressure};
pub use sites::{Sites, collision_point, in_medium};
pub use solids::{Solids, is_covered, open_face_points};
pub use surface::pieces_along_surface;
pub use survey::{Change, Extreme, Extremes, Survey, Totals};
pub use velocity_limits::VelocityLimits;
pub use wave_speed::WaveSpeed;
pub use weights::{cell_weights, face_weights};
