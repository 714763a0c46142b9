//! Newton's divided differences, kept up as samples arrive.

/// The derivatives that are kept, from the value itself to the sixth.
pub(crate) const TERMS: usize = 7;
const FACTORIALS: [f64; TERMS] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0];

/// Adds the `values` of a new sample to a `table`, which has a row for each order, and overwrites them.
///
/// `ages` says how long before the new sample each one was taken, from that one back. Orders that would take more are 0.
pub(crate) fn add_sample(table: &mut [f64], ages: &[f64], values: &mut [f64]) {
    table[ages.len() * values.len()..].fill(0.0);
    for (order, row) in table.chunks_mut(values.len()).take(ages.len()).enumerate() {
        let inverse_span = ages.get(order + 1).map_or(0.0, |span| 1.0 / span);
        for (old, new) in row.iter_mut().zip(&mut *values) {
            let next = (*new - *old) * inverse_span;
            *old = std::mem::replace(new, next);
        }
    }
}

/// Σ factorₚ·U⁽ᵖ⁾ over p ≥ 1, for the U in one column of a table.
#[inline]
pub(crate) fn combined(table: &[f64], factors: &[f64; TERMS], column: usize) -> f64 {
    let width = table.len() / TERMS;
    (1..TERMS).map(|p| factors[p] * FACTORIALS[p] * table[p * width + column]).sum()
}
