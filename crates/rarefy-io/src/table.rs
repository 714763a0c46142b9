//! Named columns of numbers.

use std::io::{self, Write};

use crate::{CsvWriter, Error, Result};

/// Columns of equal length with distinct names, in the order they were added.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<(String, Vec<f64>)>,
}

impl Table {
    /// A table with no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column on the right.
    pub fn push(&mut self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Result<()> {
        let (name, values) = (name.into(), values.into());
        let reason = if self.column(&name).is_some() {
            "the table has one of that name; choose another".to_owned()
        } else if !self.columns.is_empty() && values.len() != self.rows() {
            format!("it has {} values for {} rows; give one for each row", values.len(), self.rows())
        } else {
            self.columns.push((name, values));
            return Ok(());
        };
        Err(Error::Column { name, reason })
    }

    /// The table with one more column.
    pub fn with(mut self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Result<Self> {
        self.push(name, values)?;
        Ok(self)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| values.len())
    }

    /// The values of the column called `name`.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|column| column.0 == name).map(|column| column.1)
    }

    /// Each column's name and values, from left to right.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &[f64])> {
        self.columns.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// Writes the header and every row, in the format of [`CsvWriter`].
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut csv = CsvWriter::new(writer, self.columns().map(|(name, _)| name))?;
        let mut row = Vec::with_capacity(self.columns.len());
        for index in 0..self.rows() {
            row.clear();
            row.extend(self.columns().map(|(_, values)| values[index]));
            csv.write_row(&row)?;
        }
        csv.flush()
    }
}
