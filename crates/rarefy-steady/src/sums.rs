//! Sums over slices, in independent parts that the compiler can vectorise.

use rarefy_grid::simd::MAX_LANES;

/// The inner product of two slices of one length.
#[inline(always)]
pub(crate) fn dot<A: Copy + Into<f64>, B: Copy + Into<f64>>(first: &[A], second: &[B]) -> f64 {
    const PARTS: usize = 2 * MAX_LANES;
    let (first, first_rest) = first.as_chunks::<PARTS>();
    let (second, second_rest) = second.as_chunks::<PARTS>();
    let mut sums = [0.0; PARTS];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..PARTS {
            sums[lane] += a[lane].into() * b[lane].into();
        }
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(&a, &b)| a.into() * b.into()).sum();
    rest + total(std::array::from_fn(|lane| sums[lane] + sums[MAX_LANES + lane]))
}

/// Σ|x| over a cell.
#[inline(always)]
pub(crate) fn absolute_sum(cell: &[f64]) -> f64 {
    let mut sums = [0.0; MAX_LANES];
    for values in cell.as_chunks::<MAX_LANES>().0 {
        (0..MAX_LANES).for_each(|lane| sums[lane] += values[lane].abs());
    }
    total(sums)
}

/// max|x| over a cell.
#[inline(always)]
pub(crate) fn absolute_max(cell: &[f64]) -> f64 {
    let mut most = [0.0; MAX_LANES];
    for values in cell.as_chunks::<MAX_LANES>().0 {
        for (most, value) in most.iter_mut().zip(values) {
            *most = if value.abs() > *most { value.abs() } else { *most };
        }
    }
    most.into_iter().fold(0.0, f64::max)
}

/// The sum of the parts, by halves.
#[inline(always)]
pub(crate) fn total([a, b, c, d, e, f, g, h]: [f64; MAX_LANES]) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
