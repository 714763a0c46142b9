//! Independent pieces of work on the threads of a block.

use rayon::prelude::*;

use crate::vectorized::vectorized;

/// The result of `work` for each item, in order. Each thread has its own scratch from `make`.
///
/// What `work` inlines is [`vectorized`].
pub(super) fn map<I: Send, S, T: Send>(
    threads: usize,
    items: impl Iterator<Item = I>,
    make: impl Fn() -> S + Send + Sync,
    work: impl Fn(&mut S, I) -> T + Send + Sync,
) -> Vec<T> {
    let work = |scratch: &mut S, item| {
        vectorized(
            #[inline(always)]
            || work(scratch, item),
        )
    };
    if threads == 1 {
        let mut scratch = make();
        return items.map(|item| work(&mut scratch, item)).collect();
    }
    items.collect::<Vec<I>>().into_par_iter().map_init(make, work).collect()
}
