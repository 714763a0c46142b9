//! Transport in flux form: upwind and WENO schemes, their Fourier symbols, boundaries and body forces.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, whose interface is stable.

mod acceleration;
mod advection;
mod block;
mod boundary;
mod reconstruction;
mod scheme;

pub use acceleration::Acceleration;
pub use advection::{Advection, Face};
pub use block::Block;
pub use boundary::{Boundary, Wall};
pub use scheme::Scheme;
