//! The files of a run. Nothing here changes the simulation.

mod folder;
mod plots;
mod recorder;
mod section;

pub(crate) use folder::Folder;
pub(crate) use recorder::Recorder;
