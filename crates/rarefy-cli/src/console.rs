//! Standard output and standard error, either of which may be closed.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::failure::{Failure, Result};

/// Writes a result to standard output. A reader that has left, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> Result {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Output(rarefy_io::Error::write("the standard output", cause)))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", text.trim_end());
}

/// Writes each warning to standard error.
pub(crate) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
}

/// Whether standard error takes colours.
pub(crate) fn has_colour() -> bool {
    io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Lines of the form `label: text`, with the texts aligned.
pub(crate) fn labelled(lines: &[(&str, String)]) -> String {
    let width = lines.iter().map(|(label, _)| label.len() + 2).max().unwrap_or(0);
    lines.iter().map(|(label, text)| format!("{:width$}{text}\n", format!("{label}:"))).collect()
}
