//! The moments of every cell.

pub(crate) mod column;
mod table;

pub use table::Fields;
