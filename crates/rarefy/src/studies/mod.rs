//! Everything that solves a case more than once.

mod convergence;

pub use convergence::{
    Convergence, ConvergenceOptions, Level, Norms, Reference, Refine, ResultTrend, converge, converge_with,
};
