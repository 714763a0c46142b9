//! A solver for the BGK kinetic equation ∂f/∂t + v·∇f + a·∇ᵥf = (ν/ε)(M\[f\] − f), at any Knudsen number ε.
//!
//! A [`Case`] describes a flow, a [`Simulation`] advances it, and [`Fields`] hold its moments.
//!
//! ```
//! let case = rarefy::Case::load("sod")?.set("space.x.cells", 50)?;
//! let fields = rarefy::solve(&case)?.fields();
//! // Between the rarefaction and the contact, the Euler equations give ρ = 0.583.
//! assert!((fields["rho"][24] - 0.583).abs() < 0.02);
//! # Ok::<(), rarefy::Error>(())
//! ```

mod builtin;
mod case;
mod checkpoint;
mod clock;
mod convergence;
mod domain;
mod error;
mod euler;
mod exact;
mod fields;
mod limits;
mod options;
mod output;
mod plan;
mod run;
mod setup;
mod simulation;
mod spectrum;
mod state;
mod summary;
mod survey;
mod sweep;
mod watch;

pub use builtin::{BuiltinCase, builtin_cases};
pub use case::Case;
pub use convergence::{
    Convergence, ConvergenceOptions, Level, Norms, Reference, Refine, converge, converge_with,
};
pub use error::{Error, ErrorKind, Result};
pub use euler::{euler, euler_caveats};
pub use exact::exact_euler;
pub use fields::Fields;
pub use options::Options;
pub use plan::{Alternative, Plan, plan};
pub use rarefy_time::Complex64;
pub use run::{Progress, Run, Written};
pub use simulation::{Simulation, solve};
pub use spectrum::{Cluster, Spectrum, SpectrumOptions, spectrum};
pub use state::State;
pub use summary::{Drift, Record, Summary, WallLoad};

/// For `rarefy-mpi` alone. This is not part of the stable interface.
#[doc(hidden)]
pub mod cluster {
    pub use crate::domain::{Link, Transfer, dismiss, follow};
}
