//! What a block is told of a step.

use rarefy_time::{Method, MethodName};

use crate::fallback::Face;

/// One step in time.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// What other processes build the method from.
    pub name: &'a MethodName,
    /// The method.
    pub method: &'a Method,
    /// Where it starts.
    pub time: f64,
    /// Δt.
    pub size: f64,
    /// Whether it is taken as two steps of half the length.
    pub in_halves: bool,
    /// Whether the survey is to say how much the gas has changed.
    pub measures_change: bool,
    /// The faces that fall back to first order.
    pub first_order: &'a [Face],
}
