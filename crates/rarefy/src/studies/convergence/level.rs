//! One row of a study.

use super::runner::LevelRun;
use crate::studies::norms::Norms;
use crate::{Fields, Summary};

/// One row of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level {
    /// What is refined: the mean Δx along the first refined axis, Δt, one over the number of nodes in v_x, or ε.
    pub size: f64,
    /// The number of cells along each axis.
    pub cells: Vec<usize>,
    /// The number of velocity nodes along each axis.
    pub velocity_nodes: Vec<usize>,
    /// The method, the steps and the cost of its run.
    pub summary: Summary,
    /// In a space study, how far [`Convergence::field`](crate::Convergence::field) moves in the L1 norm when Δt is halved.
    pub time_error: Option<f64>,
    pub(super) errors: Vec<(String, Norms)>,
    orders: Vec<(String, Norms)>,
}

impl Level {
    pub(super) fn new(size: f64, solution: &LevelRun, reference: &Fields, coarser: Option<&Self>) -> Self {
        let errors = solution.distances(reference);
        let order = |(name, error): &(String, Norms)| {
            Some((name.clone(), error.order_since(coarser?.error(name)?, coarser?.size / size)?))
        };
        Self {
            size,
            cells: solution.fields.shape().into(),
            velocity_nodes: solution.case.velocity_nodes(),
            summary: solution.summary.clone(),
            time_error: solution.time_error,
            orders: errors.iter().filter_map(order).collect(),
            errors,
        }
    }

    /// The error of `rho`, `ux`… or `T` at the end time, or at the steady state.
    pub fn error(&self, field: &str) -> Option<Norms> {
        self.errors.iter().find(|(name, _)| name == field).map(|entry| entry.1)
    }

    /// The observed order since the level before, if there is one and neither error is zero.
    pub fn order(&self, field: &str) -> Option<Norms> {
        self.orders.iter().find(|(name, _)| name == field).map(|entry| entry.1)
    }
}
