//! The scales of a flow, each defined once.

mod ranges;

pub use self::ranges::{GasScales, gas_ranges, range, ranges};
