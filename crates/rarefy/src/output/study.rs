//! The files of a spectrum or a convergence study: some tables and plots.

use std::io::{self, Write};
use std::path::Path;

use rarefy_io::plot::Figure;

use super::folder::Folder;
use crate::{Result, Written};

/// The name of a table, and what writes it.
pub(crate) type TableFile<'a> = (&'static str, &'a dyn Fn(&mut dyn Write) -> io::Result<()>);
/// The name of a plot, and what draws it.
pub(crate) type PlotFile<'a> = (&'static str, &'a dyn Fn() -> Figure);

/// The names of the files that one kind of study may write.
pub(crate) struct StudyFiles {
    /// A list of its own lets a study share a folder with a run.
    pub(crate) manifest: &'static str,
    pub(crate) tables: &'static [&'static str],
    pub(crate) plots: &'static [&'static str],
}

impl StudyFiles {
    /// Whether [`Self::write`] could use `folder`. Changes nothing.
    pub(crate) fn check(&self, folder: &Path, plots: bool) -> Result<()> {
        let names = self.tables.iter().chain(self.plots.iter().filter(|_| plots));
        Ok(rarefy_io::Folder::check(
            folder,
            self.manifest,
            &names.map(|&name| name.into()).collect::<Vec<_>>(),
        )?)
    }

    /// Replaces the files of an earlier study.
    pub(crate) fn write(&self, folder: &Path, tables: &[TableFile], plots: &[PlotFile]) -> Result<Written> {
        let names = tables.iter().map(|table| table.0).chain(plots.iter().map(|plot| plot.0));
        let mut files = rarefy_io::Folder::open(folder, self.manifest)?;
        files.claim(&names.map(String::from).collect::<Vec<_>>(), |_, _| false)?;
        Folder { files }.finish_study(tables, plots)
    }
}

impl Folder {
    /// Writes the claimed files of a study, and unlocks the folder.
    pub(crate) fn finish_study(self, tables: &[TableFile], plots: &[PlotFile]) -> Result<Written> {
        for (name, table) in tables {
            self.write(name, table)?;
        }
        for (name, draw) in plots {
            let png = draw().to_png()?;
            self.write(name, |file| file.write_all(&png))?;
        }
        Ok(self.close(plots.iter().map(|plot| plot.0)))
    }
}
