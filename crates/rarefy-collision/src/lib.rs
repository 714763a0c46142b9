//! BGK collisions and related models, their linearizations, and the spectrum with transport.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, whose interface is stable.

mod custom;
mod galerkin;
mod gaussian;
mod gram;
mod linearization;
mod maxwellian;
mod model;
mod operator;
mod prandtl;

pub use custom::{CellValues, Custom, CustomTerm};
pub use galerkin::{Galerkin, spectral_radius};
pub use linearization::{Linearization, Symbols, eigenvalues};
pub use maxwellian::{Fit, Maxwellian};
pub use model::{Collision, Frequency, Model};
pub use operator::Collider;
