//! Files as people save them, from editors, scripts and spreadsheets.

mod error;
mod header;
mod number;
mod points;
mod sheet;
mod sparta;
mod text;

pub use error::ReadError;
pub use points::read_loops;
pub use sheet::Sheet;
pub use sparta::{is_sparta_surface, read_sparta_loops};
pub use text::{decode, read_text};
