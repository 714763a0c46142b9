//! What a run may use of the machine.

pub(crate) mod cgroup;
mod options;
mod threads;

pub use options::Options;
pub(crate) use threads::Threads;
