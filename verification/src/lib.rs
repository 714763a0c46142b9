//! Rarefy's claims, each measured against something independent and compared with a snapshot.
//!
//! The claims are in [`checks`], and the rest is the harness. `docs/extending.md` shows how to add one.

mod arguments;
mod check;
pub mod checks;
mod measurement;
mod outcome;
mod report;
mod runner;
mod snapshot;
pub mod tools;
mod trial;
pub mod waves;

pub use arguments::Arguments;
pub use check::{Check, Group};
pub use measurement::{Bound, Measurement};
pub use runner::verify;
pub use trial::Trial;

/// A value, or any error. An error inside a check fails that check.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
