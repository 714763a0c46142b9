//! ε and ν that differ from place to place.

use std::fmt;
use std::sync::Arc;

/// Where some gas is, as far as its collisions care.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// The point that ν takes.
    pub point: [f64; 3],
    /// ε there.
    pub epsilon: f64,
}

/// ε at each point of a domain, and the sites that stand for all of it.
#[derive(Clone)]
pub struct Medium {
    /// ε at a point.
    pub epsilon: Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync>,
    /// The site for an estimate that knows of no place.
    pub typical: Site,
    /// Those where collisions are rarest and most frequent.
    pub extremes: [Site; 2],
}

impl fmt::Debug for Medium {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Medium").field("extremes", &self.extremes).finish_non_exhaustive()
    }
}
