//! Threads for one piece of work.
//!
//! Rayon's global pool would hang in the child of a fork, which inherits the pool but not its threads.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// A pool of its own, unless the caller already runs in one.
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    pub(crate) fn new() -> Result<Self> {
        let own = rayon::current_thread_index().is_none().then(|| ThreadPoolBuilder::new().build());
        own.transpose().map(Self).map_err(|cause| {
            let help = "ask for fewer, with the variable RAYON_NUM_THREADS";
            Error::no_threads(cause, help)
        })
    }

    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
