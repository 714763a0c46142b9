//! What a domain starts from.

use rarefy_grid::{Buffer, Region};

use crate::semidiscretization::Semidiscretization;

/// An equation and its state at time 0.
pub trait InitialValueProblem {
    /// The equation.
    fn equation(&self) -> &Semidiscretization;

    /// The distribution in the cells of `region`.
    fn initial_distribution(&self, region: Region) -> Buffer;
}

/// Why a domain could not be set up.
#[derive(Clone, Debug)]
pub enum StartError {
    /// The system refused threads, with this message.
    Threads(String),
    /// The process of this rank could not set up its block, with this message.
    Follower(usize, String),
}
