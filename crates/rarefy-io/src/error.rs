//! What went wrong, and what to do about it.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

/// The result of building or writing an output.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An output that could not be built or written. The message names the cause and the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused a write.
    #[error("cannot write {}: {cause}; {}", path.display(), fix(cause.kind()))]
    #[non_exhaustive]
    Write {
        /// The file or directory being written.
        path: PathBuf,
        /// What the operating system reported.
        cause: io::Error,
    },
    /// An output folder cannot be used. Nothing has been worked out for it yet.
    #[error("{message}; {help}")]
    Folder {
        /// The cause.
        message: String,
        /// The fix.
        help: &'static str,
    },
    /// A column does not fit its table.
    #[error("cannot add the column `{name}`: {reason}")]
    #[non_exhaustive]
    Column {
        /// The name of the column.
        name: String,
        /// The cause and the fix.
        reason: String,
    },
    /// A figure cannot be drawn as described.
    #[error("cannot draw the figure: {0}")]
    Plot(String),
}

impl Error {
    /// A failure to write to `path`.
    pub fn write(path: impl Into<PathBuf>, cause: io::Error) -> Self {
        Self::Write { path: path.into(), cause }
    }
}

fn fix(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "create its directory, or choose another path",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => "choose a place that you may write to",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or write to another disk",
        ErrorKind::FileTooLarge => "raise the limit on the size of files, or write to another disk",
        ErrorKind::IsADirectory => "give the name of a file, not of a directory",
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
            "move the file that is in the way, or choose another path"
        }
        ErrorKind::InvalidFilename => "choose a shorter or plainer name",
        _ => "check the path and the disk, then try again",
    }
}
