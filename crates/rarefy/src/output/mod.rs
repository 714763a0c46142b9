//! The files of a run. Nothing here changes the simulation.

mod euler;
mod folder;
mod plots;
mod recorder;
mod section;

pub(crate) use euler::write_euler;
pub(crate) use folder::Folder;
pub(crate) use recorder::Recorder;
