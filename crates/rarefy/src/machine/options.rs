//! How a run uses the machine.

use std::num::NonZeroUsize;
use std::sync::Arc;

use rarefy_kinetic::{Link, Resources};

use crate::setup::Ranks;

/// How a run uses the machine. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    resources: Resources,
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
        self.resources.threads = NonZeroUsize::new(threads);
        self
    }

    /// Uses SIMD vectors of at most this many numbers: 1 is scalar code. Results differ by round-off.
    #[must_use]
    pub fn max_lanes(mut self, lanes: usize) -> Self {
        self.resources.lanes = Some(lanes);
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

    /// Those of one process with these limits.
    pub(crate) fn within(resources: Resources) -> Self {
        Self { resources, link: None }
    }

    /// The same limits, for this process alone.
    pub(crate) fn alone(&self) -> Self {
        Self::within(self.resources)
    }

    pub(crate) fn link(&self) -> Option<&Arc<dyn Link>> {
        self.link.as_ref()
    }

    pub(crate) fn ranks(&self) -> Ranks {
        self.link().map_or(Ranks::ONE, |link| Ranks::of(&**link))
    }

    pub(crate) fn resources(&self) -> Resources {
        self.resources
    }
}
