//! Solutions of the Euler equations for an ideal gas, the fluid limit of the BGK equation.
//!
//! This crate judges the kinetic solver, so it shares no numerics with it.
//!
//! ```
//! use rarefy_euler::{Primitive, Riemann};
//!
//! let left = Primitive::new(1.0, [0.0; 3], 1.0);
//! let right = Primitive::new(0.125, [0.0; 3], 0.1);
//! let sod = Riemann::new(1.4, left, right)?;
//! assert!((sod.sample(0.5).p() - 0.30313).abs() < 1e-5);
//! # Ok::<(), rarefy_euler::Error>(())
//! ```

mod error;
mod finite_volume;
mod primitive;
mod riemann;
mod wave;

pub use error::Error;
pub use finite_volume::{Axis, Boundary, FiniteVolume};
pub use primitive::Primitive;
pub use riemann::{Riemann, Star};
