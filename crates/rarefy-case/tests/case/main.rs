//! The tests of cases and expressions, as one program.

mod axisymmetric;
mod case;
mod expression;
mod parameters;
mod properties;
mod stretched_axes;
