//! The result of a whole run, as JSON and as a web page.

mod html;

use std::path::{Path, PathBuf};

use rarefy_io::write_atomic;
use serde::Serialize;

use crate::Result;
use crate::outcome::Outcome;

#[derive(Serialize)]
pub(crate) struct Report<'a> {
    passed: usize,
    /// Checks that did not pass, and stale files.
    pub failed: usize,
    skipped: usize,
    pub stale_files: Vec<String>,
    checks: Vec<Outcome<'a>>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(checks: Vec<Outcome<'a>>, stale_files: Vec<String>, skipped: usize) -> Self {
        let passed = checks.iter().filter(|outcome| outcome.verdict.is_pass()).count();
        Self { passed, failed: checks.len() - passed + stale_files.len(), skipped, stale_files, checks }
    }

    pub(crate) fn tally(&self) -> String {
        format!("{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }

    /// Writes both files, and returns the path of the web page.
    pub(crate) fn write(&self, folder: &Path) -> Result<PathBuf> {
        write_atomic(folder.join("report.json"), |file| Ok(serde_json::to_writer_pretty(file, self)?))?;
        let page = folder.join("report.html");
        write_atomic(&page, |file| html::write(file, self))?;
        Ok(page)
    }
}
