//! Plain loops, compiled for the widest vectors of the processor.

use pulp::Arch;

/// Does `work`, which gets the instruction set only by inlining. No sum changes its order, so no result depends on that.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}
