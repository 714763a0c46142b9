//! A measured number and the bound that it must meet.

use std::fmt;

use serde::Serialize;

/// How far a value may move from its snapshot, as a fraction of itself, unless its check says otherwise.
const SNAPSHOT_TOLERANCE: f64 = 1e-4;

/// What a claim requires of a number.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bound {
    /// No more than this.
    AtMost(f64),
    /// No less than this.
    AtLeast(f64),
    /// `Within(distance, target)`: no further than the distance from the target.
    Within(f64, f64),
    /// Equal to this, as suits a count.
    Exactly(f64),
}

impl Bound {
    /// No bound admits NaN or an infinity.
    fn admits(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::AtMost(limit) => value <= limit,
                Self::AtLeast(limit) => value >= limit,
                Self::Within(distance, target) => (value - target).abs() <= distance,
                Self::Exactly(target) => value == target,
            }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value| rounded(value, 6);
        match *self {
            Self::AtMost(limit) => write!(f, "≤ {}", show(limit)),
            Self::AtLeast(limit) => write!(f, "≥ {}", show(limit)),
            Self::Within(distance, target) => write!(f, "{} ± {}", show(target), show(distance)),
            Self::Exactly(target) => write!(f, "= {}", show(target)),
        }
    }
}

/// A number that a check has measured.
#[derive(Clone, Debug, Serialize)]
pub struct Measurement {
    pub(crate) label: String,
    pub(crate) value: f64,
    pub(crate) bound: Bound,
    pub(crate) meets_bound: bool,
    /// Relative. `None` for round-off, whose value is not worth a snapshot.
    pub(crate) snapshot_tolerance: Option<f64>,
}

impl Measurement {
    pub(crate) fn new(label: String, value: f64, bound: Bound) -> Self {
        let meets_bound = bound.admits(value);
        Self { label, value, bound, meets_bound, snapshot_tolerance: Some(SNAPSHOT_TOLERANCE) }
    }

    /// Lets the value move by this fraction from its snapshot, in place of 1e-4. The bound still holds.
    ///
    /// It suits a value that round-off disturbs, such as an order taken from very small errors.
    pub fn snapshot_tolerance(&mut self, relative: f64) {
        self.snapshot_tolerance = Some(relative);
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} (bound {})", self.label, rounded(self.value, 4), self.bound)
    }
}

/// `value` to so many significant digits, without trailing zeros.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let value = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if value == 0.0 || (0.01..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}
