//! The Euler limit of a case.

pub(crate) mod exact;
mod flow;

pub use exact::exact_euler;
pub(crate) use flow::EulerFlow;
pub use flow::{euler, euler_caveats, euler_warnings};
