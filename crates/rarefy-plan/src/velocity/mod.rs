//! The velocity grid of a flow that is given none, and the error that any grid leaves.
//!
//! Lengths in velocity are in thermal speeds, σ = √T.

mod atmosphere;
mod axisymmetric;
mod bodies;
mod budget;
mod disturbance;
mod echo;
mod emission;
mod fit;
mod flight;
mod fluid;
mod fourier;
mod framed;
mod lattice;
mod needs;
mod outline;
mod period;
mod polar;
mod reachable;
mod refinement;
mod rounding;
mod scales;
mod sides;
mod spectral;
mod swirl;
mod transfer;

pub use self::emission::emission_error;
pub use self::fit::fit_velocity;
pub use self::flight::{FlightError, FreeFlight};
pub use self::fluid::{FluidError, spacing_for_force};
pub use self::needs::Unfittable;
pub use self::outline::{FlowOutline, gas_ranges};
pub use self::polar::PolarNeeds;
pub use self::refinement::{flight_axes, refined_for_flight};
pub use self::scales::Scales;
pub use self::spectral::{fit_directions, slow_molecule_error, spectral_rules};
pub use self::swirl::angles_for_swirl;
