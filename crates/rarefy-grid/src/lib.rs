//! Grids in space and velocity, the distribution of a gas on them, and its moments.
//!
//! This is the lowest layer of Rarefy, and knows no equation. A [`SpaceGrid`] and a [`VelocityGrid`] carry a
//! [`Distribution`], which hands out its values as [`ndarray`] views and sums them into [`Moments`].
//!
//! ```
//! use rarefy_grid::{Distribution, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
//!
//! let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 10)]);
//! let velocity = VelocityGrid::new(&[VelocityAxis::midpoint(-8.0, 8.0, 40)], 0);
//! let mut f = Distribution::maxwellian(&space, &velocity, |[x, _, _]| Gas { rho: 1.0 + x, ..Gas::UNIT });
//! assert_eq!(f.masses().shape(), [10, 40]);
//!
//! f.masses_mut().mapv_inplace(|mass| 2.0 * mass);
//! let gas = f.moments()[[0]].gas;
//! assert!((gas.rho - 2.1).abs() < 1e-12 && (gas.temperature - 1.0).abs() < 1e-12);
//! ```
//!
//! The documented items are stable. Hidden ones serve Rarefy's own kernels, and may change in any release.

mod buffer;
#[doc(hidden)]
pub mod cut;
mod distribution;
mod gauss;
mod interpolation;
mod moments;
mod region;
mod relaxed;
mod rule;
#[doc(hidden)]
pub mod simd;
mod space;
mod space_axis;
mod velocity;
mod velocity_axis;

pub use distribution::Distribution;
#[doc(hidden)]
pub use interpolation::{bracket, corners};
pub use moments::{Gas, Moments};
pub use ndarray;
pub use region::Side;
pub use space::SpaceGrid;
pub use space_axis::SpaceAxis;
pub use velocity::VelocityGrid;
pub use velocity_axis::VelocityAxis;
#[doc(hidden)]
pub use {
    buffer::Buffer,
    moments::{Conserved, sum_invariants},
    region::Region,
    relaxed::{Form, Relaxed, RelaxedCells},
    rule::VelocityRule,
    velocity::Row,
};
