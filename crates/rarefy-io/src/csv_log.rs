//! A CSV file that grows during a run, and can be taken up again.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::sync::sync;
use crate::{Error, Result};

const BUFFER_BYTES: usize = 1 << 13;

/// Appends rows as [`CsvWriter`](crate::CsvWriter) writes them. A failed write leaves only whole rows.
#[derive(Debug)]
pub struct CsvLog {
    path: PathBuf,
    file: File,
    /// The bytes in the file.
    length: u64,
    pending: String,
}

impl CsvLog {
    /// Starts a file with the names of its columns, which must need no quotes, and a first row.
    pub fn create(path: &Path, names: &[&str], row: &[f64]) -> Result<Self> {
        let mut log = Self::resume(path, 0)?;
        log.pending = names.join(",") + "\n";
        log.write_row(row)?;
        log.flush()?;
        Ok(log)
    }

    /// Goes on after the first `length` bytes of a file, and drops the rest.
    pub fn resume(path: &Path, length: u64) -> Result<Self> {
        let open = || {
            // Not for appending: Windows could not cut such a file.
            let file = File::options().write(true).create(true).truncate(false).open(path)?;
            if file.metadata()?.len() != length {
                file.set_len(length)?;
            }
            Ok(Self { path: path.into(), file, length, pending: String::new() })
        };
        open().map_err(|cause| Error::write(path, cause))
    }

    /// Whether a file can be read, and its columns have these names.
    pub fn has_header(path: &Path, names: &[&str]) -> bool {
        let first = File::open(path).ok().and_then(|file| BufReader::new(file).lines().next()?.ok());
        first.is_some_and(|line| line == names.join(","))
    }

    /// The length of a file up to the end of the first whole line that starts with the values of `row`.
    pub fn find(path: &Path, row: &[f64]) -> io::Result<Option<u64>> {
        let (mut reader, mut wanted) = (BufReader::new(File::open(path)?), String::new());
        format_row(row, &mut wanted);
        let continued = wanted.replace('\n', ",");
        let (mut line, mut length) = (Vec::new(), 0);
        while reader.read_until(b'\n', &mut line)? > 0 {
            length += line.len() as u64;
            if line == wanted.as_bytes() || (line.starts_with(continued.as_bytes()) && line.ends_with(b"\n"))
            {
                return Ok(Some(length));
            }
            line.clear();
        }
        Ok(None)
    }

    /// Appends a row, through a buffer.
    pub fn write_row(&mut self, row: &[f64]) -> Result<()> {
        format_row(row, &mut self.pending);
        if self.pending.len() < BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    /// Passes every row so far to the operating system.
    pub fn flush(&mut self) -> Result<()> {
        let written = self
            .file
            .seek(SeekFrom::Start(self.length))
            .and_then(|_| self.file.write_all(self.pending.as_bytes()));
        if let Err(cause) = written {
            let _ = self.file.set_len(self.length);
            return Err(Error::write(&self.path, cause));
        }
        self.length += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }

    /// Waits until every row so far is on the disk.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        sync(&self.file).map_err(|cause| Error::write(&self.path, cause))
    }
}

impl Drop for CsvLog {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

fn format_row(row: &[f64], text: &mut String) {
    let mut digits = ryu::Buffer::new();
    for (index, &value) in row.iter().enumerate() {
        text.push_str(if value.is_nan() { "" } else { digits.format(value) });
        text.push(if index + 1 < row.len() { ',' } else { '\n' });
    }
}
