//! Standard output and standard error, either of which may be closed.

use std::env;
use std::fmt::Display;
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
pub(crate) fn warn(warnings: &[impl Display]) {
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

/// Rows in columns, of which the first `names` are flush left and the others flush right. An empty one takes no room.
pub(crate) fn aligned(rows: &[Vec<String>], names: usize) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match width(column) {
        0 => String::new(),
        width if column < names => format!("  {text:width$}"),
        width => format!("  {text:>width$}"),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
}

/// The lines that say where the files of a study are.
pub(crate) fn file_lines(written: &rarefy::Written) -> Vec<(&'static str, String)> {
    let plots = written.plots().iter().map(|plot| ("plot", plot.display().to_string()));
    [("results", written.folder().display().to_string())].into_iter().chain(plots).collect()
}
