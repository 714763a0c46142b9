//! The Boltzmann operator and the BGK family, their linearizations, and their spectra with transport.
//!
//! A [`Collision`] is a [`Model`] at the rate ν/ε, on the grids of [`rarefy_grid`]. It conserves mass, momentum
//! and energy to round-off on any grid. It knows nothing of meshes or of time.
//!
//! ```
//! use rarefy_collision::{Collision, Frequency, Model};
//! use rarefy_grid::{Distribution, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
//!
//! let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 1)]);
//! let velocity = VelocityGrid::new(&[VelocityAxis::midpoint(-10.0, 10.0, 48)], 0);
//! let beam = |rho, u| Distribution::maxwellian(&space, &velocity, |_| Gas { rho, u: [u, 0.0, 0.0], ..Gas::UNIT });
//! let mut f = beam(1.0, 0.0);
//! f.masses_mut().scaled_add(1.0, &beam(0.2, 2.0).masses());
//! let before = f.moments()[[0]];
//!
//! // A backward Euler step of one collision time halves the heat flux, and keeps the temperature.
//! let term = Collision::new(Model::Bgk, 0.01, Frequency::constant(1.0)).apply_implicit(&f, 0.01)?;
//! f.masses_mut().scaled_add(0.01, &term.masses());
//! let after = f.moments()[[0]];
//! assert!((after.heat_flux[0] / before.heat_flux[0] - 0.5).abs() < 1e-9);
//! assert!((after.gas.temperature - before.gas.temperature).abs() < 1e-14);
//! # Ok::<(), rarefy_collision::Error>(())
//! ```
//!
//! The documented items are stable. Hidden ones serve Rarefy's own kernels, and may change in any release.

mod calibration;
mod collider;
mod collision;
mod correction;
mod deflation;
mod dense;
mod ellipsoid;
mod error;
mod fluxes;
mod frequency;
mod galerkin;
mod gaussian;
mod gram;
mod jacobian;
mod krylov;
mod lanes;
mod linearization;
mod low_rank;
mod maxwellian;
mod maxwellians;
mod mild;
mod modes;
mod operator;
mod operators;
mod parity;
mod plane;
mod positivity;
mod relaxation;
mod secular;
mod sites;
mod wave;

pub use collision::Collision;
pub use error::Error;
pub use frequency::Frequency;
pub use linearization::{Linearization, Symbols};
pub use num_complex::Complex64;
pub use operators::{Boltzmann, Model};
#[doc(hidden)]
pub use {
    calibration::TransportErrors,
    collider::Collider,
    deflation::Deflated,
    dense::eigenvalues,
    galerkin::Galerkin,
    jacobian::Jacobian,
    low_rank::DiagonalPlusLowRank,
    maxwellian::Maxwellian,
    maxwellians::Fit,
    operator::{Outcome, Properties, Rates},
    operators::{CellValues, Custom, CustomTerm},
    parity::{Mirrors, Parity},
    sites::{Medium, Site},
    wave::WaveMatrix,
};
