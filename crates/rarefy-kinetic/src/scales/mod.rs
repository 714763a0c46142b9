//! The scales of a flow, each defined once.

mod bottleneck;
mod length;
mod mean;
mod ranges;
mod sizes;

pub use self::length::{FlowLength, Span, hydraulic_width, longest_side, varies_along};
pub use self::mean::mean_gas;
pub use self::ranges::{GasScales, gas_ranges, range, ranges};
