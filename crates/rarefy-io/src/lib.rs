//! Tables and plots on disk. This crate knows no physics.

mod atomic;
mod csv_writer;
mod error;
pub mod plot;
mod read;
mod table;

pub use atomic::{write_atomic, write_durable};
pub use csv_writer::CsvWriter;
pub use error::{Error, Result};
pub use read::{ReadError, Sheet, decode, read_text};
pub use table::Table;
