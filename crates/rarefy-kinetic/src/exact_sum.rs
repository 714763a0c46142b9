//! Sums that do not depend on the order of their terms, and so not on how the cells are shared out.

use serde::{Deserialize, Serialize};

/// A bin takes the terms of this many exponents. A shifted term then has 84 bits, which leaves room for 2⁴² of them.
const EXPONENTS_PER_BIN: usize = 32;
const BINS: usize = 2048 / EXPONENTS_PER_BIN;
const FRACTION_BITS: u32 = 52;

/// A long accumulator, after Kulisch and Miranker, "The arithmetic of the digital computer: a new approach", 1986.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ExactSum {
    /// Bin b counts in units of 2^(32b − 1075). There are two halves, since serde stops at arrays of 32.
    bins: [[i128; BINS / 2]; 2],
    is_lost: bool,
}

impl ExactSum {
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        let bits = term.to_bits();
        let exponent = (bits >> FRACTION_BITS) as usize & 0x7ff;
        let leading_one = u64::from(exponent > 0) << FRACTION_BITS;
        let digits = (leading_one | bits & ((1 << FRACTION_BITS) - 1)) as i64;
        let digits = if term < 0.0 { -digits } else { digits };
        // Subnormal numbers have the scale of the exponent 1.
        let scale = exponent.max(1);
        self.bins.as_flattened_mut()[scale / EXPONENTS_PER_BIN] +=
            i128::from(digits) << (scale % EXPONENTS_PER_BIN);
        self.is_lost |= !term.is_finite();
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        let pairs = self.bins.as_flattened_mut().iter_mut().zip(other.bins.as_flattened());
        pairs.for_each(|(bin, other)| *bin += other);
        self.is_lost |= other.is_lost;
    }

    /// The sum, with one rounding for each bin. It is NaN if a term was not finite.
    pub(crate) fn value(&self) -> f64 {
        if self.is_lost {
            return f64::NAN;
        }
        let used = self.bins.as_flattened().iter().enumerate().filter(|&(_, &units)| units != 0);
        // The unit comes in two factors, since that of the first bins is no normal number.
        let half_unit = |bin: usize| 2f64.powi((bin * EXPONENTS_PER_BIN / 2) as i32 - 538);
        used.fold(0.0, |sum, (bin, &units)| sum + 2.0 * units as f64 * half_unit(bin) * half_unit(bin))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum_of(terms: impl IntoIterator<Item = f64>) -> ExactSum {
        let mut sum = ExactSum::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }

    #[test]
    fn a_single_term_of_any_size_comes_back() {
        for term in [0.0, 5e-324, -3e-310, 1e-300, 0.1, -7.25, 1e300, f64::MAX] {
            assert_eq!(sum_of([term]).value(), term);
        }
        assert!(sum_of([1.0, f64::INFINITY]).value().is_nan());
    }

    #[test]
    fn no_digit_is_lost_to_a_large_term() {
        assert_eq!(sum_of([1e40, 0.1, -1e40]).value(), 0.1);
        assert_eq!(sum_of([0.1; 1000]).value(), 100.0);
    }

    #[test]
    fn the_order_and_the_parts_do_not_count() {
        let terms = || (0..1000).map(|i| f64::from(i).sin() * 10f64.powi(i % 23 - 11));
        let mut parts = sum_of(terms().skip(377).rev());
        parts.merge(&sum_of(terms().take(377)));
        assert_eq!(parts.value(), sum_of(terms()).value());
    }
}
