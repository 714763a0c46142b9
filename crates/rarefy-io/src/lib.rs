//! Tables, arrays and plots on disk. This crate knows no physics.

mod atomic;
mod csv_log;
mod csv_writer;
mod error;
mod folder;
mod ledger;
mod npz;
pub mod plot;
mod read;
mod sync;
mod table;
pub mod vtk;

pub use atomic::{write_atomic, write_durable};
pub use csv_log::CsvLog;
pub use csv_writer::{Cell, CsvWriter};
pub use error::{Error, Result};
pub use folder::Folder;
pub use npz::NpzWriter;
pub use read::{ReadError, Sheet, decode, is_sparta_surface, read_loops, read_sparta_loops, read_text};
pub use table::Table;
