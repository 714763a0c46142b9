//! A solver for the BGK kinetic equation ∂f/∂t + v·∇f + a·∇ᵥf = (ν/ε)(M\[f\] − f), at any scaled Knudsen number ε.
//!
//! A [`Case`] describes a flow, a [`Simulation`] advances it, and [`Fields`] hold its moments.
//!
//! ```
//! use rarefy::{Case, Simulation};
//!
//! let case = Case::load("sod")?.set("time.method", "auto")?.set("collision.epsilon", 1e-8)?;
//! let mut simulation = Simulation::new(&case)?;
//! simulation.run()?;
//! let (fields, summary) = (simulation.fields(), simulation.summary());
//! println!("{} took {} evaluations", summary.method, summary.rhs_evaluations);
//! // Between the rarefaction and the contact, the Euler equations give ρ = 0.583.
//! assert!((fields["rho"][48] - 0.583).abs() < 0.02);
//! # Ok::<(), rarefy::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Write the files of `rarefy run` | [`Run`] |
//! | See the method and its cost first | [`plan()`], [`spectrum()`] |
//! | Measure errors | [`converge`], [`euler()`], [`exact_euler`] |
//! | Collide by a model of your own | [`CollisionModel`] |

mod advice;
mod builtin;
mod case;
mod checkpoint;
#[doc(hidden)]
pub mod cluster;
mod collision;
mod column;
mod convergence;
mod error;
mod euler;
mod exact;
mod fields;
mod notation;
mod obstacles;
mod options;
mod output;
mod plan;
mod rarefaction;
mod run;
mod setup;
mod shapes;
mod simulation;
mod spectral_advice;
mod spectrum;
mod state;
mod summary;
mod threads;
mod units;
mod velocity_advice;

pub use builtin::{BuiltinCase, builtin_cases};
pub use case::Case;
pub use collision::{Cell, CollisionModel};
pub use convergence::{
    Convergence, ConvergenceOptions, Level, Norms, Reference, Refine, converge, converge_with,
};
pub use error::{Error, ErrorKind, Result};
pub use euler::{euler, euler_caveats};
pub use exact::exact_euler;
pub use fields::Fields;
pub use options::Options;
pub use output::Written;
pub use plan::{Alternative, Plan, plan};
pub use rarefaction::Rarefaction;
pub use rarefy_time::Complex64;
pub use run::{Progress, Run};
pub use simulation::{Simulation, solve};
pub use spectrum::{Cluster, ParameterChart, ParameterRow, Spectrum, SpectrumOptions, spectrum};
pub use state::State;
pub use summary::{Accuracy, BodyLoad, Conductance, Drift, Flow, Record, Summary, SurfaceLoad, WallLoad};
