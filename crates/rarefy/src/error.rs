//! The one error type, which always says what to do next.

use std::fmt;

use miette::{GraphicalReportHandler, GraphicalTheme};
use rarefy_case::CaseError;

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and how to fix it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: Cause,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The case or an argument cannot work. Nothing was solved.
    BadInput,
    /// The solution stopped being a gas, or the steady method found no answer.
    RunFailed,
    /// A result could not be written.
    Output,
    /// The run was asked to stop.
    Interrupted,
}

#[derive(Clone, Debug)]
enum Cause {
    Case(CaseError),
    Other { message: String, help: String },
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { kind, cause: Cause::Other { message: message.into(), help: help.into() } }
    }

    pub(crate) fn bad_input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message, help)
    }

    /// The same error, with `remark` at the end of its message.
    pub(crate) fn remarking(mut self, remark: &str) -> Self {
        if let Cause::Other { message, .. } = &mut self.cause {
            *message += remark;
        }
        self
    }

    /// What went wrong, without the help.
    pub(crate) fn cause(&self) -> String {
        match &self.cause {
            Cause::Case(error) => format!("{} {}", error.key(), error.message()),
            Cause::Other { message, .. } => message.clone(),
        }
    }

    /// A pool of threads that could not be started.
    pub(crate) fn no_threads(cause: impl std::fmt::Display, help: &str) -> Self {
        Self::new(ErrorKind::RunFailed, format!("cannot start threads: {cause}"), help)
    }

    /// What went wrong and what to do about it, on one line.
    pub(crate) fn in_one_line(&self) -> String {
        if self.help().is_empty() { self.cause() } else { format!("{}; {}", self.cause(), self.help()) }
    }

    /// What to do about it.
    pub(crate) fn help(&self) -> &str {
        match &self.cause {
            Cause::Case(error) => error.help_text(),
            Cause::Other { help, .. } => help,
        }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The dotted key of the case that is at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        match &self.cause {
            Cause::Case(error) => Some(error.key()).filter(|key| !key.is_empty()),
            Cause::Other { .. } => None,
        }
    }

    /// The message for a terminal, with the lines of the case that it is about.
    pub fn report(&self, colour: bool) -> String {
        let mut theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        theme.characters.error = "error:".into();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        let mut report = String::new();
        match &self.cause {
            Cause::Case(error) if handler.render_report(&mut report, error).is_ok() => {
                report.trim_start().into()
            }
            _ => format!("error: {self}\n"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (message, help): (&dyn fmt::Display, &str) = match &self.cause {
            Cause::Case(error) => (error, error.help_text()),
            Cause::Other { message, help } => (message, help),
        };
        if help.is_empty() { message.fmt(formatter) } else { write!(formatter, "{message}\nhelp: {help}") }
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<CaseError> for Error {
    fn from(error: CaseError) -> Self {
        Self { kind: ErrorKind::BadInput, cause: Cause::Case(error) }
    }
}

#[doc(hidden)]
impl From<rarefy_io::Error> for Error {
    fn from(error: rarefy_io::Error) -> Self {
        match error {
            rarefy_io::Error::Folder { message, help } => Self::bad_input(message, help),
            _ => Self::new(ErrorKind::Output, error.to_string(), ""),
        }
    }
}
