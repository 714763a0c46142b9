//! How much of a machine a process uses.

use std::num::NonZeroUsize;

use pulp::Arch;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

/// Limits on one process. The default is none.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Resources {
    /// The most threads.
    pub threads: Option<NonZeroUsize>,
    /// The most numbers in a SIMD vector.
    pub lanes: Option<usize>,
}

impl Resources {
    /// The threads of one of the `processes` that may use the same cores.
    pub fn thread_count(&self, processes: usize) -> usize {
        let share =
            || std::thread::available_parallelism().map_or(1, |cores| (cores.get() / processes).max(1));
        self.threads.map_or_else(share, NonZeroUsize::get)
    }

    pub(crate) fn instruction_set(&self) -> Arch {
        match self.lanes {
            Some(0..=1) => Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Some(2..=3) => Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Some(4..=7) => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
            _ => Arch::new(),
        }
    }
}

/// A pool of so many threads. One needs none.
pub(crate) fn thread_pool(threads: usize) -> Result<Option<ThreadPool>, ThreadPoolBuildError> {
    (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build()).transpose()
}

pub(crate) fn on_threads(pool: &Option<ThreadPool>, work: impl FnOnce() + Send) {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_ranks_that_are_bound_to_the_same_cores_divide_them() {
        let cores = std::thread::available_parallelism().unwrap().get();
        assert_eq!(
            [1, cores, 2 * cores].map(|ranks| Resources::default().thread_count(ranks)),
            [cores, 1, 1]
        );
    }
}
