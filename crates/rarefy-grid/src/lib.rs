//! Space and velocity grids, the storage of the distribution, and its moments.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`, whose interface is stable.

mod buffer;
mod gauss;
mod moments;
pub mod simd;
mod space;
mod velocity;

pub use buffer::Buffer;
pub use moments::{Conserved, Gas, Moments, sum_invariants};
pub use space::{Region, SpaceAxis, SpaceGrid};
pub use velocity::{Row, VelocityAxis, VelocityGrid};
