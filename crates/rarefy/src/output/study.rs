//! The files of a spectrum or a convergence study: one table and some plots.

use std::io::{self, Write};
use std::path::Path;

use rarefy_io::plot::Figure;

use super::folder::Folder;
use crate::{Result, Written};

/// The names of the files of one kind of study.
pub(crate) struct StudyFiles {
    /// A list of its own lets a study share a folder with a run.
    pub(crate) manifest: &'static str,
    pub(crate) table: &'static str,
    pub(crate) plots: &'static [&'static str],
}

impl StudyFiles {
    /// Whether [`Self::write`] could use `folder`. Changes nothing.
    pub(crate) fn check(&self, folder: &Path, plots: bool) -> Result<()> {
        Ok(rarefy_io::Folder::check(folder, self.manifest, &self.names(plots))?)
    }

    /// Replaces the files of an earlier study. `figures` gives one for each plot, and is read only with `plots`.
    pub(crate) fn write(
        &self,
        folder: &Path,
        plots: bool,
        table: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        figures: impl Iterator<Item = Figure>,
    ) -> Result<Written> {
        let mut files = rarefy_io::Folder::open(folder, self.manifest)?;
        files.claim(&self.names(plots), |_, _| false)?;
        let folder = Folder { files };
        folder.write(self.table, table)?;
        for (name, figure) in self.drawn(plots).zip(figures) {
            let png = figure.to_png()?;
            folder.write(name, |file| file.write_all(&png))?;
        }
        Ok(folder.close(self.drawn(plots)))
    }

    fn drawn(&self, plots: bool) -> impl Iterator<Item = &'static str> {
        self.plots.iter().copied().filter(move |_| plots)
    }

    fn names(&self, plots: bool) -> Vec<String> {
        [self.table].into_iter().chain(self.drawn(plots)).map(String::from).collect()
    }
}
