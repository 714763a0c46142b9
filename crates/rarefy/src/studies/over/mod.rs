//! A key with the values that a study gives it, and the combinations of several such keys.

mod combinations;
mod values;

pub(super) use self::combinations::{Combinations, status, title, value_cell, value_label};
pub use self::values::Over;
