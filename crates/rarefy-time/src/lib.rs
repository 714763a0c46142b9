//! Explicit, projective, telescopic and IMEX Runge-Kutta methods for any stiff ODE, with their
//! stability functions.
//!
//! ```
//! use rarefy_time::{Integrator, Method, Ode, Projective, Tableau};
//!
//! // y₁ relaxes to y₀² in a time ε, while y₀ decays slowly: y₀ → 1/(1 + t).
//! let epsilon = 1e-9;
//! let mut ode = Ode::new(2, |_, y, slope| {
//!     slope[0] = -y[1];
//!     slope[1] = (y[0] * y[0] - y[1]) / epsilon;
//! });
//! let method = Method::Projective(Projective::new(Tableau::rk4(), epsilon, 2)?);
//! let (mut integrator, mut y) = (Integrator::new(), vec![1.0, 0.0]);
//! for step in 0..20 {
//!     integrator.step(&method, &mut ode, f64::from(step) * 0.05, 0.05, &mut y);
//! }
//! assert!((y[0] - 0.5).abs() < 1e-6);
//! assert_eq!(ode.evaluations(), 240);
//! # Ok::<(), rarefy_time::Error>(())
//! ```
//!
//! A [`Method`] knows its order, its storage and its largest stable step. [`ArrayOde`] takes unknowns of any
//! shape. The documented items are stable, and hidden ones may change in any release.

mod array;
mod error;
mod imex4;
mod integrator;
mod method;
mod named;
mod order;
mod projective;
mod stability;
mod stages;
mod system;
mod tableau;
mod third_order;

pub use array::ArrayOde;
pub use error::Error;
pub use integrator::Integrator;
pub use method::Method;
pub use num_complex::Complex64;
pub use projective::{InnerMethod, Level, Projective};
pub use system::{Base, Ode, System, Term, Update};
pub use tableau::{ImexTableau, Tableau};
#[doc(hidden)]
pub use {
    named::{Family, InnerSteps, MethodName},
    stability::largest_stable,
    system::ImexStage,
};
