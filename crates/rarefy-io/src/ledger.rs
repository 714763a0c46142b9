//! The list of the files that a program has written to a folder, and how to know them again.
//!
//! It is a text file that only grows. A line holds a name alone, which reserves it, or a name and a stamp.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

/// A stamp covers the length of a file and this many of its first bytes.
const STAMPED_BYTES: u64 = 1 << 18;
/// The stamp of a file that is still growing, and may hold anything.
pub(crate) const GROWING: &str = "growing";

/// The stamps of each name, the latest last.
#[derive(Debug, Default)]
pub(crate) struct Ledger(pub(crate) BTreeMap<String, Vec<String>>);

impl Ledger {
    /// A list that cannot be read lists nothing, so that every file counts as the user's.
    pub(crate) fn read(path: &Path) -> Self {
        let mut ledger = Self::default();
        let text = fs::read_to_string(path).unwrap_or_default();
        // A full disk may have cut the last line short.
        for line in text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n')) {
            let (name, stamp) = line.split_once('\t').map_or((line, None), |(a, b)| (a, Some(b.into())));
            if Path::new(name).file_name().is_some_and(|last| last == name) {
                ledger.0.entry(name.into()).or_default().extend(stamp);
            }
        }
        ledger
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::new();
        for (name, stamps) in &self.0 {
            let _ = writeln!(text, "{name}");
            text.extend(stamps.iter().map(|stamp| entry(name, stamp)));
        }
        text
    }
}

pub(crate) fn entry(name: &str, stamp: &str) -> String {
    format!("{name}\t{stamp}\n")
}

/// The one of `stamps` that the file at `path` has.
pub(crate) fn matching<'a>(stamps: &'a [String], path: &Path) -> Option<&'a String> {
    if let Some(stamp) = stamps.last().filter(|&stamp| stamp == GROWING) {
        return Some(stamp);
    }
    let found = stamp_of(path).ok()?;
    stamps.iter().find(|&stamp| *stamp == found)
}

pub(crate) fn stamp_of(path: &Path) -> io::Result<String> {
    let metadata = fs::symlink_metadata(path)?;
    if !metadata.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let mut stamper = Stamper::new(io::sink());
    io::copy(&mut File::open(path)?.take(STAMPED_BYTES), &mut stamper)?;
    Ok(Stamper { length: metadata.len(), ..stamper }.stamp())
}

/// Finds the stamp of what passes through it.
pub(crate) struct Stamper<W> {
    writer: W,
    length: u64,
    crc: crc32fast::Hasher,
}

impl<W> Stamper<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self { writer, length: 0, crc: crc32fast::Hasher::new() }
    }

    pub(crate) fn stamp(self) -> String {
        format!("{} {:08x}", self.length, self.crc.finalize())
    }
}

impl<W: Write> Write for Stamper<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.writer.write(bytes)?;
        self.crc.update(&bytes[..count.min(STAMPED_BYTES.saturating_sub(self.length) as usize)]);
        self.length += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
