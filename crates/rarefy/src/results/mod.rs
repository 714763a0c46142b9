//! What a run reports.

mod rarefaction;
mod summary;

pub use rarefaction::Rarefaction;
pub use summary::{Accuracy, BodyLoad, Conductance, Drift, Flow, Record, Summary, SurfaceLoad, WallLoad};
