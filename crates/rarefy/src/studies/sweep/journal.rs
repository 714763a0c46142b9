//! The finished points of a sweep on disk, one line of JSON each, so that no stop can lose one.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::point::SweepPoint;
use crate::Result;

/// A power cut may lose the points of so short a time. To wait for the disk after each would slow the smallest.
const BETWEEN_SYNCS: Duration = Duration::from_secs(1);

/// The points in a journal, by their fingerprints. A line that was cut short is left out.
pub(super) fn read(path: &Path) -> HashMap<u64, SweepPoint> {
    let bytes = std::fs::read(path).unwrap_or_default();
    bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok()).collect()
}

/// A journal that is being written.
pub(super) struct Journal {
    path: PathBuf,
    file: File,
    synced: Option<Instant>,
}

impl Journal {
    /// Goes on after any points that it has.
    pub(super) fn open(path: PathBuf) -> Result<Self> {
        let file = File::options().append(true).create(true).open(&path);
        Ok(Self { file: file.map_err(|cause| rarefy_io::Error::write(&path, cause))?, path, synced: None })
    }

    pub(super) fn add(&mut self, fingerprint: u64, point: &SweepPoint) -> Result<()> {
        let mut add = || -> io::Result<()> {
            // The line starts with its own break, in case the one before was cut short.
            self.file.write_all(format!("\n{}", serde_json::to_string(&(fingerprint, point))?).as_bytes())?;
            if self.synced.is_none_or(|synced| synced.elapsed() > BETWEEN_SYNCS) {
                // Some file systems cannot wait for the disk, which is no reason to stop.
                let _ = self.file.sync_data();
                self.synced = Some(Instant::now());
            }
            Ok(())
        };
        Ok(add().map_err(|cause| rarefy_io::Error::write(&self.path, cause))?)
    }
}
