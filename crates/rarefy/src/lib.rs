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
//! | Read loads, flows and warnings | [`Results`], [`Warning`] |
//! | See the method and its cost first | [`plan()`], [`spectrum()`] |
//! | Measure errors | [`converge`], [`euler()`], [`exact_euler`] |
//! | Vary keys or parameters | [`sweep()`], [`converge_over`] |
//! | Try an integrator of your own | [`Simulation::rhs`], [`Jacobian`], [`Spectrum::matrix`] |
//! | Collide by a model of your own | [`CollisionModel`] |

mod case;
mod checkpoint;
#[doc(hidden)]
pub mod cluster;
mod diagnostics;
mod error;
mod euler;
mod fields;
mod machine;
mod notation;
mod output;
mod plan;
mod results;
mod run;
mod setup;
mod simulation;
mod solution;
mod spectrum;
mod studies;
mod warning;

/// How to provoke each warning, for the test that applies every fix.
#[doc(hidden)]
pub mod provocation {
    pub use crate::diagnostics::example::{Command, Example};
    pub use crate::diagnostics::kinds::examples;
}

pub use case::{BuiltinCase, Case, Cell, CollisionModel, State, builtin_cases};
pub use error::{Error, ErrorKind, Result};
pub use euler::{euler, euler_caveats, euler_warnings, exact_euler};
pub use fields::Fields;
pub use machine::Options;
pub use output::Written;
pub use plan::{Alternative, Plan, plan};
pub use rarefy_time::Complex64;
pub use results::{
    Balance, BodyLoad, Conductance, Flow, NamedResult, Rarefaction, Results, Summary, SurfaceLoad, WallLoad,
};
pub use run::{Progress, Run};
pub use simulation::{Jacobian, Simulation};
pub use solution::{Accuracy, Drift, ErrorBar, ErrorEstimate, Record, RefinementLevel};
pub use spectrum::{
    Cluster, ParameterChart, ParameterRow, RateSample, Spectrum, SpectrumOptions, TelescopicRow, spectrum,
};
pub use studies::{
    ComparedStudy, Comparison, Convergence, ConvergenceOptions, Level, Norms, Over, Reference, Refine,
    ResultTrend, Sweep, SweepOptions, SweepPoint, SweepProgress, SweepResult, converge, converge_over,
    converge_over_with, converge_with, solve, sweep, sweep_with,
};
pub use warning::Warning;
