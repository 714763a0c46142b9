//! How a run uses the machine.

use std::num::NonZeroUsize;
use std::sync::Arc;

use pulp::Arch;

use crate::domain::Link;

/// How a run uses the machine. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    threads: Option<NonZeroUsize>,
    max_lanes: Option<usize>,
    link: Option<Arc<dyn Link>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most this many threads; 0 means one for each core. Results do not depend on it.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Uses SIMD vectors of at most this many numbers: 1 is scalar code. Results differ by round-off.
    #[must_use]
    pub fn max_lanes(mut self, lanes: usize) -> Self {
        self.max_lanes = Some(lanes);
        self
    }

    /// Shares the distribution with the processes that [`follow`](crate::cluster::follow) this one.
    /// The simulation's `distribution`, `set_distribution` and `slope` must then not be called.
    #[doc(hidden)]
    #[must_use]
    pub fn cluster(mut self, link: Arc<dyn Link>) -> Self {
        self.link = Some(link);
        self
    }

    pub(crate) fn link(&self) -> Option<&Arc<dyn Link>> {
        self.link.as_ref()
    }

    pub(crate) fn processes(&self) -> usize {
        self.link().map_or(1, |link| link.size())
    }

    /// The most threads and lanes, where they are set.
    pub(crate) fn limits(&self) -> (Option<usize>, Option<usize>) {
        (self.threads.map(NonZeroUsize::get), self.max_lanes)
    }

    /// The threads of one of the `processes` that share this machine.
    pub(crate) fn thread_count(&self, processes: usize) -> usize {
        let share =
            || std::thread::available_parallelism().map_or(1, |cores| (cores.get() / processes).max(1));
        self.threads.map_or_else(share, NonZeroUsize::get)
    }

    pub(crate) fn instruction_set(&self) -> Arch {
        match self.max_lanes {
            Some(0..=1) => Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Some(2..=3) => Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Some(4..=7) => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
            _ => Arch::new(),
        }
    }
}
