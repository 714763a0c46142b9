//! The transport term −v·∇f − a·∇ᵥf of a kinetic equation: upwind and WENO schemes, boundaries and a force.
//!
//! A [`Transport`] is a [`Scheme`] and a [`Boundary`] for each side, on the grids of [`rarefy_grid`]. It knows
//! nothing of collisions or of time.
//!
//! ```
//! use rarefy_grid::ndarray::Axis;
//! use rarefy_grid::{Distribution, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
//! use rarefy_transport::{Boundary, Scheme, Transport};
//!
//! let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, std::f64::consts::TAU, 64)]);
//! let velocity = VelocityGrid::new(&[VelocityAxis::midpoint(-8.0, 8.0, 32)], 0);
//! let ends = [Boundary::Periodic, Boundary::Periodic];
//! let mut transport = Transport::new(&space, &velocity, Scheme::Weno5, &[ends])?;
//!
//! // A density wave that moves at u = 0.5 has ∂ρ/∂t = −u ∂ρ/∂x.
//! let wave = |[x, _, _]: [f64; 3]| Gas { rho: 2.0 + x.sin(), u: [0.5, 0.0, 0.0], temperature: 1.0 };
//! let term = transport.apply(&Distribution::maxwellian(&space, &velocity, wave));
//! let change = term.masses().sum_axis(Axis(1));
//! assert!((change[[0]] + 0.5 * space.centre([0; 3])[0].cos()).abs() < 1e-5);
//! # Ok::<(), rarefy_transport::Error>(())
//! ```
//!
//! The documented items are stable. Hidden ones serve Rarefy's own kernels, and may change in any release.

mod acceleration;
mod advection;
mod block;
mod boundaries;
mod crossing;
mod faces;
mod flow;
mod flux_loop;
mod gases;
mod schemes;
mod stencils;
mod sums;
mod transport;
mod turning;
mod wide;
mod workshop;

pub use boundaries::{Boundary, Inflow, Pressure, Wall};
pub use num_complex::Complex64;
pub use schemes::Scheme;
pub use transport::{Error, Transport};
#[doc(hidden)]
pub use {
    acceleration::Acceleration,
    advection::Advection,
    block::{Block, Lines},
    boundaries::{Equilibria, FluidLimit, Patch, Properties, WorkSpace},
    faces::{Faces, Flux},
    gases::Gases,
    stencils::{Stencil, Stencils},
    sums::{Sink, Sums},
    turning::Turning,
    workshop::Workshop,
};
