//! Everything that solves a case more than once.

mod accuracy;
mod convergence;
mod finishing;
mod gci;
mod norms;
mod over;
mod sweep;

pub use accuracy::solve;
pub use convergence::{
    ComparedStudy, Comparison, Convergence, ConvergenceOptions, Level, Reference, Refine, ResultTrend,
    converge, converge_over, converge_over_with, converge_with,
};
pub use norms::Norms;
pub use over::Over;
pub(crate) use sweep::solve_errand;
pub use sweep::{Sweep, SweepOptions, SweepPoint, SweepProgress, SweepResult, sweep, sweep_with};
