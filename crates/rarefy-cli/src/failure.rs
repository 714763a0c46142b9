//! Why a command stopped, and its exit status.

use std::process::ExitCode;

use rarefy::ErrorKind;

use crate::console;

pub(crate) const FAILED_RUN: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

pub(crate) enum Failure {
    Solver(rarefy::Error),
    Output(rarefy_io::Error),
}

impl Failure {
    /// Says on standard error what went wrong.
    pub(crate) fn report(self) -> ExitCode {
        let (text, status) = match self {
            Self::Solver(error) => {
                let status = if error.kind() == ErrorKind::BadInput { BAD_INPUT } else { FAILED_RUN };
                (error.report(console::has_colour()), status)
            }
            Self::Output(error) => (format!("error: {error}"), FAILED_RUN),
        };
        console::note(&text);
        status.into()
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
