//! Where results were put.

use std::path::{Path, PathBuf};

use crate::warning::{Warning, WarningList};

/// Where a finished [`Run`](crate::Run) put its results.
#[derive(Clone, Debug)]
pub struct Written {
    pub(crate) folder: PathBuf,
    pub(crate) plots: Vec<PathBuf>,
    pub(crate) unreached_times: Vec<f64>,
    pub(crate) warnings: WarningList,
}

impl Written {
    /// The output folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path of each plot.
    pub fn plots(&self) -> &[PathBuf] {
        &self.plots
    }

    /// The output times that have no frame, because the steady state came first.
    pub fn unreached_times(&self) -> &[f64] {
        &self.unreached_times
    }

    /// Which files were kept under another name, if no [`Simulation::take_warnings`](crate::Simulation::take_warnings) could tell.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.messages
    }

    /// The same warnings, with their codes and fixes.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.warnings.typed
    }
}
