//! The velocity grid.

mod adjustment;
mod axis;
mod polar;
mod table;

pub use self::adjustment::{Adjustment, Unusable};
pub use self::axis::MOST_GAUSS_NODES;
pub use self::table::Velocity;
pub(crate) use self::table::{INTERNAL, REDUCED, TABLE, write};
