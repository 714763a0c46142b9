//! One insta snapshot per check, with a line `label | value | bound` per measurement.
//!
//! Values are compared as numbers, within a tolerance. Comparing rounded text would make a value
//! near a rounding edge pass on one machine and fail on the next.

use std::fs;
use std::path::{Path, PathBuf};

use crate::measurement::rounded;
use crate::{Check, Measurement, Result};

const ROUND_OFF: &str = "below the bound";
const SEPARATOR: &str = " | ";

/// A measurement as a snapshot holds it.
struct Entry {
    label: String,
    value: String,
    bound: String,
}

impl Entry {
    fn of(measurement: &Measurement) -> Self {
        let value =
            measurement.snapshot_tolerance.map_or(ROUND_OFF.into(), |_| rounded(measurement.value, 9));
        Self { label: measurement.label.clone(), value, bound: measurement.bound.to_string() }
    }

    fn parse(line: &str) -> Option<Self> {
        let (rest, bound) = line.rsplit_once(SEPARATOR)?;
        let (label, value) = rest.rsplit_once(SEPARATOR)?;
        Some(Self { label: label.into(), value: value.into(), bound: bound.into() })
    }

    fn line(&self) -> String {
        [&*self.label, &self.value, &self.bound].join(SEPARATOR)
    }

    fn matches(&self, measurement: &Measurement) -> bool {
        let now = Self::of(measurement);
        let same_value = match (self.value.parse::<f64>(), measurement.snapshot_tolerance) {
            (Ok(old), Some(tolerance)) => {
                (measurement.value - old).abs() <= tolerance * measurement.value.abs()
            }
            _ => self.value == now.value,
        };
        same_value && self.label == now.label && self.bound == now.bound
    }
}

/// The folder of snapshots.
pub(crate) struct Snapshots(PathBuf);

impl Snapshots {
    pub(crate) fn of_repository(root: &Path) -> Self {
        Self(root.join("verification/snapshots"))
    }

    fn path(&self, check: &Check) -> PathBuf {
        self.0.join(format!("{}.snap", check.name.replace('/', "__")))
    }

    /// `None` if the snapshot is absent or malformed.
    fn read(&self, check: &Check) -> Option<Vec<Entry>> {
        let snapshot = insta::Snapshot::from_file(&self.path(check)).ok()?;
        snapshot.as_text()?.to_string().lines().map(Entry::parse).collect()
    }

    /// A sentence for each way in which the measurements differ from the snapshot.
    pub(crate) fn differences(&self, check: &Check, measurements: &[Measurement]) -> Vec<String> {
        match self.read(check) {
            None => vec!["there is no readable snapshot".into()],
            Some(old) if old.len() != measurements.len() => {
                vec![format!("the snapshot has {} measurements, not {}", old.len(), measurements.len())]
            }
            Some(old) => (old.iter().zip(measurements).filter(|(old, now)| !old.matches(now)))
                .map(|(old, now)| format!("`{}` is now `{}`", old.line(), Entry::of(now).line()))
                .collect(),
        }
    }

    /// Writes the file here, because insta updates files only as the process's environment tells it to.
    pub(crate) fn write(&self, check: &Check, measurements: &[Measurement]) -> Result {
        fs::create_dir_all(&self.0)?;
        Ok(rarefy_io::write_atomic(self.path(check), |file| {
            writeln!(file, "---\nsource: verification/src/checks\nexpression: {}\n---", check.name)?;
            measurements
                .iter()
                .try_for_each(|measurement| writeln!(file, "{}", Entry::of(measurement).line()))
        })?)
    }

    /// The snapshots that belong to none of the checks.
    pub(crate) fn orphans(&self, checks: &[Check]) -> Vec<PathBuf> {
        let files = fs::read_dir(&self.0).into_iter().flatten().flatten().map(|entry| entry.path());
        files
            .filter(|path| path.extension().is_some_and(|extension| extension == "snap"))
            .filter(|path| checks.iter().all(|check| self.path(check) != *path))
            .collect()
    }
}
