//! BGK collisions and related models, their linearizations, and the spectrum with transport.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, whose interface is stable.

mod gram;
mod maxwellian;
mod model;
mod operator;
mod prandtl;

pub use maxwellian::{Fit, Maxwellian};
pub use model::{Collision, Frequency, Model};
pub use operator::Collider;
