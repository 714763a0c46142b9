//! The files of a run. Nothing here changes the simulation.

mod arrays;
mod arrows;
mod bodies;
mod euler;
mod folder;
mod frame;
mod names;
mod plots;
mod probes;
mod recorder;
mod residual;
mod resumption;
mod section;
mod study;
mod walls;
mod written;

pub(crate) use euler::write_euler;
pub(crate) use folder::Folder;
pub(crate) use recorder::Recorder;
pub(crate) use study::{PlotFile, StudyFiles, TableFile};
pub use written::Written;
