//! Why a command stopped, and its exit status.

use std::process::ExitCode;

use rarefy::ErrorKind;

pub(crate) const FAILED_RUN: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

pub(crate) enum Failure {
    Solver(rarefy::Error),
    Output(rarefy_io::Error),
    /// Some rows of a table that has been written.
    Rows(String),
}

impl Failure {
    /// Fails if any of so many `things` in a table has.
    pub(crate) fn if_any(failed: usize, total: usize, things: &str) -> Result {
        if failed == 0 { Ok(()) } else { Err(Self::Rows(format!("{failed} of the {total} {things} failed"))) }
    }

    /// What went wrong, for a person to read.
    pub(crate) fn text(&self, has_colour: bool) -> String {
        match self {
            Self::Solver(error) => error.report(has_colour),
            Self::Output(error) => format!("error: {error}"),
            Self::Rows(message) => {
                format!("error: {message}\nhelp: the column `status` of the table says why")
            }
        }
    }

    pub(crate) fn status(&self) -> ExitCode {
        match self {
            Self::Solver(error) if error.kind() == ErrorKind::BadInput => BAD_INPUT.into(),
            Self::Solver(_) | Self::Output(_) | Self::Rows(_) => FAILED_RUN.into(),
        }
    }
}

impl From<rarefy::Error> for Failure {
    fn from(error: rarefy::Error) -> Self {
        Self::Solver(error)
    }
}

impl From<rarefy_io::Error> for Failure {
    fn from(error: rarefy_io::Error) -> Self {
        match error {
            rarefy_io::Error::Folder { .. } => Self::Solver(error.into()),
            _ => Self::Output(error),
        }
    }
}
