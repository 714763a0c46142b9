//! The output folder of a run, a study or a spectrum.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::frame::Frame;
use super::names::{CASE, SUMMARY};
use crate::Warning;
use crate::checkpoint::Checkpoint;
use crate::diagnostics::kinds::file_kept;
use crate::notation::levels_text;
use crate::{Case, Error, Fields, Result, Summary, Written};

/// Lists the files of the latest run. Only those are ever replaced or removed.
const MANIFEST: &str = ".rarefy-files";
/// It is not listed, since it says itself what it is.
pub(crate) const CHECKPOINT: &str = "checkpoint.rarefy";

/// A folder that is locked against other runs.
pub(crate) struct Folder {
    pub(crate) files: rarefy_io::Folder,
}

impl Folder {
    /// Makes and locks the folder of a run, and changes none of its files.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let files = rarefy_io::Folder::open(path, MANIFEST)?;
        files.clear_temporaries();
        Ok(Self { files })
    }

    /// Removes the files of an earlier run, and reserves `names` for this one.
    ///
    /// Changes nothing if that would lose a file of the user's, or the `input` that this run starts from.
    pub(crate) fn claim(path: &Path, names: &[String], input: Option<&Path>) -> Result<Self> {
        let mut folder = Self::open(path)?;
        folder.start_afresh(names, input)?;
        Ok(folder)
    }

    pub(super) fn start_afresh(&mut self, names: &[String], input: Option<&Path>) -> Result<()> {
        self.refuse_loss(names, input)?;
        // The checkpoint goes first, so that it never lies beside the files of another run.
        let checkpoint = self.path(CHECKPOINT);
        if checkpoint.symlink_metadata().is_ok() {
            let is_finished = Checkpoint::glance(&checkpoint).is_ok_and(|found| found.header.finished);
            if is_finished && self.path(SUMMARY).exists() {
                self.files.remove(CHECKPOINT)?;
            } else {
                let reason = "may hold an unfinished run, which only --resume continues";
                self.files.set_aside(CHECKPOINT, reason)?;
            }
        }
        Ok(self.files.claim(names, |_, _| false)?)
    }

    pub(super) fn refuse_loss(&self, names: &[String], input: Option<&Path>) -> Result<()> {
        self.files.refuse_foreign(names)?;
        if let Some(input) = input.and_then(|input| input.canonicalize().ok())
            && self.files.listed().any(|file| file.canonicalize().is_ok_and(|file| file == input))
        {
            let message = format!("the run would replace {}, which is its initial.file", input.display());
            return Err(Error::bad_input(message, "start from a copy, or choose another output folder"));
        }
        Ok(())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.files.path(name)
    }

    /// Writes a file whole or not at all.
    pub(crate) fn write(
        &self,
        name: &str,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        Ok(self.files.write(name, contents)?)
    }

    /// Writes `case.toml`, and the table that it starts from if that exists only in memory.
    pub(super) fn write_case(&self, case: &Case) -> Result<()> {
        if let Some(given) = case.sampled() {
            let fields = Fields::of_gas(0.0, &given.mesh, case, &given.gas);
            self.write(&given.name, |file| Frame::of_fields(&fields).write_csv(file))?;
        }
        self.write(CASE, |file| file.write_all(case.to_toml().as_bytes()))
    }

    /// Adds the telescopic levels to `case.toml` if they were planned. As a comment they bind no later run of that file.
    pub(super) fn note_planned_levels(&self, case: &Case, summary: &Summary) -> Result<()> {
        let is_planned = case.spec().time.levels.is_none() && !summary.levels.is_empty();
        let Some((k, inner_step)) = summary.k.zip(summary.inner_step).filter(|_| is_planned) else {
            return Ok(());
        };
        let levels = levels_text(&summary.levels);
        let note = format!(
            "# The last steps were planned as:\n# levels = {levels}\n# k = {k}\n# inner_step = {inner_step:?}\n"
        );
        let text = case.to_toml().replacen("\n[time]\n", &format!("\n[time]\n{note}"), 1);
        self.write(CASE, |file| file.write_all(text.as_bytes()))
    }

    /// Unlocks the folder, and says what is in it.
    pub(crate) fn close<'a>(mut self, plots: impl IntoIterator<Item = &'a str>) -> Written {
        Written {
            folder: self.files.root().into(),
            plots: plots.into_iter().map(|name| self.path(name)).collect(),
            unreached_times: Vec::new(),
            warnings: self.take_warnings().into(),
        }
    }

    /// Removes the warnings about the files that were kept.
    pub(crate) fn take_warnings(&mut self) -> Vec<Warning> {
        self.files.take_notices().into_iter().map(file_kept::warning).collect()
    }
}
