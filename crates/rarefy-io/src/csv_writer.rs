//! CSV written one row at a time.

use std::io::{self, ErrorKind, Write};

/// One value of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// NaN means "no value".
    Number(f64),
    /// A whole number, which is written without a point.
    Count(u64),
    /// It stays text in a spreadsheet.
    Text(String),
}

/// Text on one line, with an apostrophe before a start that a spreadsheet would take for a formula.
fn inert(text: &str) -> String {
    let line = text.replace(char::is_control, " ");
    if line.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{line}") } else { line }
}

/// Appends rows of numbers under a header.
///
/// Each number is the shortest text that reads back as the same `f64`. NaN means "no value" and
/// becomes an empty cell. Rows are buffered: call [`flush`](Self::flush) to see any last error.
#[derive(Debug)]
pub struct CsvWriter<W: Write> {
    csv: csv::Writer<W>,
    width: usize,
}

impl<W: Write> CsvWriter<W> {
    /// Starts a table by writing the names of its columns.
    pub fn new(writer: W, names: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Self> {
        let header: csv::StringRecord = names.into_iter().map(|name| inert(name.as_ref())).collect();
        let mut csv = csv::Writer::from_writer(writer);
        if !header.is_empty() {
            csv.write_record(&header).map_err(into_io)?;
        }
        Ok(Self { csv, width: header.len() })
    }

    /// Appends a row. One of the wrong length is refused before any of it is written.
    pub fn write_row(&mut self, row: &[f64]) -> io::Result<()> {
        self.write_row_with_words(row, &[])
    }

    /// The same for a row whose last columns hold words.
    pub fn write_row_with_words(&mut self, row: &[f64], words: &[&str]) -> io::Result<()> {
        let width = row.len() + words.len();
        if width != self.width {
            let message = format!("a row of {width} values does not fit {} columns", self.width);
            return Err(io::Error::new(ErrorKind::InvalidInput, message));
        }
        let mut digits = ryu::Buffer::new();
        for &value in row {
            self.csv.write_field(if value.is_nan() { "" } else { digits.format(value) }).map_err(into_io)?;
        }
        self.csv.write_record(words).map_err(into_io)
    }

    /// Appends a row of numbers and text in any order.
    pub fn write_cells(&mut self, row: &[Cell]) -> io::Result<()> {
        let mut digits = ryu::Buffer::new();
        let text = |cell: &Cell| match cell {
            Cell::Number(value) if value.is_nan() => String::new(),
            Cell::Number(value) => digits.format(*value).into(),
            Cell::Count(count) => count.to_string(),
            Cell::Text(text) => inert(text),
        };
        let texts: Vec<String> = row.iter().map(text).collect();
        self.write_row_with_words(&[], &texts.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Passes every row so far to the underlying writer, and flushes it.
    pub fn flush(&mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// Keeps the kind of an I/O error, which the csv crate's own conversion drops.
fn into_io(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
