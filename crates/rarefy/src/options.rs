//! How a run uses the machine.

use std::num::NonZeroUsize;

use pulp::Arch;

/// How a run uses the machine. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    threads: Option<NonZeroUsize>,
    max_lanes: Option<usize>,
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

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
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
