//! Steady states in a few dozen cycles at any Knudsen number.
//!
//! A cycle is a sweep along each velocity, a correction from the moment equations, and Anderson mixing. Each works
//! on the residual of the right-hand side that marching uses, so the answer is a zero of that.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`.

mod anderson;
mod basis;
mod correction;
mod cycle;
mod distance;
mod enclosure;
mod increments;
mod invariants;
mod linear;
mod moments;
mod part;
mod progress;
mod scales;
mod shocks;
mod solver;
mod swing;
mod totals;
mod trial;
mod unsteadiness;
mod vectorized;
mod volumes;

pub use moments::bytes_per_cell;
pub use part::{COPIES, Part};
pub use solver::{Cycle, Settings, Solver, StopReason};
pub use unsteadiness::{Unsteadiness, unsteadiness};
