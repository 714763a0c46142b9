//! Steady states in a few dozen cycles at any Knudsen number.
//!
//! A cycle is a sweep along each velocity, a correction from the moment equations, and Anderson mixing. Each works
//! on the residual of the right-hand side that marching uses, so the answer is a zero of that. A controller takes
//! the cycles there by pseudo-transient continuation, and the residual and the conservation laws give the verdict.
//!
//! An internal crate of Rarefy: programs should depend on `rarefy`.

mod ambiguity;
mod anderson;
mod balance;
mod basis;
mod controller;
mod correction;
mod cycle;
mod distance;
mod enclosure;
mod increments;
mod invariants;
mod linear;
mod moments;
mod nominal;
mod part;
mod polynomial;
mod projection;
mod pseudo_time;
mod report;
mod residual;
mod scales;
mod shocks;
mod solver;
mod stability;
mod sums;
mod threads;
mod totals;
mod trial;
mod unsteadiness;
mod vectorized;
mod verdict;
mod volumes;
mod winding;

pub use ambiguity::{Ambiguity, ambiguity};
pub use balance::Imbalance;
pub use moments::bytes_per_cell;
pub use nominal::{Nominal, Vessel, is_subsonic};
pub use part::{COPIES, Part};
pub use report::{Bookmark, Cycle, Ending, Settings, StopReason};
pub use solver::Solver;
pub use unsteadiness::{Unsteadiness, is_stirred, unsteadiness};
