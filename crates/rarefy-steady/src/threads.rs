//! Independent pieces of work on the threads of a block.

use rayon::prelude::*;

use crate::vectorized::vectorized;

/// The result of `work` for each item, in order. Each thread has its own scratch from `make`.
///
/// What `work` inlines is [`vectorized`].
pub(crate) fn map<I: Send, S, T: Send>(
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

/// Does `work` for each item.
pub(crate) fn each<I: Send>(threads: usize, items: impl Iterator<Item = I>, work: impl Fn(I) + Send + Sync) {
    map(
        threads,
        items,
        || (),
        #[inline(always)]
        |(), item| work(item),
    );
}

/// The result of `work` for each slab of so many `values`, which it gets with the number of the first.
pub(crate) fn in_slabs<V: Send, T: Send>(
    threads: usize,
    slab: usize,
    values: &mut [V],
    work: impl Fn(usize, &mut [V]) -> T + Sync,
) -> Vec<T> {
    map(
        threads,
        values.chunks_mut(slab).enumerate(),
        || (),
        #[inline(always)]
        |(), (index, values)| work(index * slab, values),
    )
}

/// Sets each of the `values` to a function of its number, a slab at a time.
pub(crate) fn fill<V: Send>(
    threads: usize,
    slab: usize,
    values: &mut [V],
    value: impl Fn(usize) -> V + Sync,
) {
    in_slabs(
        threads,
        slab,
        values,
        #[inline(always)]
        |first, values| {
            for (index, slot) in (first..).zip(values) {
                *slot = value(index);
            }
        },
    );
}
