//! Arithmetic on SIMD vectors that reads like arithmetic on numbers.
//!
//! Everything here is `#[inline(always)]`, and so must its callers be: code gets the instruction set
//! that `pulp` picks at run time only by being inlined into the dispatched function.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

pub use pulp::Simd;

/// The widest vector of any instruction set. Rows of velocity nodes are padded to a multiple of it.
pub const MAX_LANES: usize = 8;

/// The most columns that [`in_groups`] hands out at once.
pub const GROUP: usize = 4;

/// Calls `body(first, width)` for groups that cover `0..columns`.
///
/// Each width is a constant once inlined, so a group's values stay in registers while a loop runs over the rows.
#[inline(always)]
pub fn in_groups(columns: usize, mut body: impl FnMut(usize, usize)) {
    for group in 0..columns / GROUP {
        body(group * GROUP, GROUP);
    }
    if columns & 2 != 0 {
        body(columns & !3, 2);
    }
    if columns & 1 != 0 {
        body(columns - 1, 1);
    }
}

/// Starts to bring `values[index]` into cache. It is only a hint, and any index is harmless.
#[inline(always)]
pub fn prefetch(values: &[f64], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(values.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (values, index);
}

/// As many numbers as fit in one register.
#[derive(Clone, Copy, Debug)]
pub struct Pack<S: Simd> {
    simd: S,
    lanes: S::f64s,
}

/// A slice read in packs.
#[derive(Clone, Copy)]
pub struct Packs<'a, S: Simd> {
    simd: S,
    packs: &'a [S::f64s],
}

/// A slice read and written in packs.
pub struct PacksMut<'a, S: Simd> {
    simd: S,
    packs: &'a mut [S::f64s],
}

/// Ways to make packs.
pub trait Lanes: Simd {
    /// `value` in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Pack<Self> {
        Pack { simd: self, lanes: self.splat_f64s(value) }
    }

    /// `value(lane)` in each lane.
    #[inline(always)]
    fn gather(self, mut value: impl FnMut(usize) -> f64) -> Pack<Self> {
        let mut pack = self.splat(0.0);
        for lane in 0..Self::F64_LANES {
            pack.set_lane(lane, value(lane));
        }
        pack
    }

    /// Runs an `#[inline(always)]` closure as a function of its own, compiled for this instruction set.
    ///
    /// The bound makes the closure `FnOnce`. Any other is called through a shim that is not inlined.
    #[inline(always)]
    fn outlined<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.vectorize(kernel)
    }

    /// The first `count` packs of `values`. Equal counts let the compiler drop bounds checks.
    #[inline(always)]
    fn read(self, values: &[f64], count: usize) -> Packs<'_, Self> {
        Packs { simd: self, packs: &Self::as_simd_f64s(values).0[..count] }
    }

    /// The first `count` packs of `values`, for writing.
    #[inline(always)]
    fn write(self, values: &mut [f64], count: usize) -> PacksMut<'_, Self> {
        PacksMut { simd: self, packs: &mut Self::as_mut_simd_f64s(values).0[..count] }
    }
}

impl<S: Simd> Lanes for S {}

impl<S: Simd> Packs<'_, S> {
    /// The `count` packs from `start` on, whose bounds are then checked once.
    #[inline(always)]
    pub fn part(self, start: usize, count: usize) -> Self {
        Self { simd: self.simd, packs: &self.packs[start..start + count] }
    }

    /// The pack at `index`.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Pack<S> {
        Pack { simd: self.simd, lanes: self.packs[index] }
    }
}

impl<S: Simd> PacksMut<'_, S> {
    /// The `count` packs from `start` on, whose bounds are then checked once.
    #[inline(always)]
    pub fn part(&mut self, start: usize, count: usize) -> PacksMut<'_, S> {
        PacksMut { simd: self.simd, packs: &mut self.packs[start..start + count] }
    }

    /// The pack at `index`.
    #[inline(always)]
    pub fn at(&self, index: usize) -> Pack<S> {
        Pack { simd: self.simd, lanes: self.packs[index] }
    }

    /// Overwrites the pack at `index`.
    #[inline(always)]
    pub fn set(&mut self, index: usize, value: Pack<S>) {
        self.packs[index] = value.lanes;
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.lanes, other.lanes))
            }
        }

        impl<S: Simd> $trait<f64> for Pack<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.simd.splat(other))
            }
        }

        impl<S: Simd> $trait<Pack<S>> for f64 {
            type Output = Pack<S>;
            #[inline(always)]
            fn $method(self, other: Pack<S>) -> Pack<S> {
                other.simd.splat(self).$method(other)
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> AddAssign for Pack<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> Neg for Pack<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        // pulp's own `neg_f64s` and `abs_f64s` are not always inlined, and are then many times slower.
        self.with(self.simd.xor_f64s(self.lanes, self.simd.splat_f64s(-0.0)))
    }
}

/// A pack, or a number that stands for itself in every lane.
pub trait Operand<S: Simd>: Copy {
    /// The operand as a pack.
    fn pack(self, simd: S) -> Pack<S>;
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn pack(self, simd: S) -> Pack<S> {
        simd.splat(self)
    }
}

impl<S: Simd> Operand<S> for Pack<S> {
    #[inline(always)]
    fn pack(self, _: S) -> Self {
        self
    }
}

const TWO_POW_52: f64 = (1u64 << 52) as f64;

impl<S: Simd> Pack<S> {
    #[inline(always)]
    fn with(self, lanes: S::f64s) -> Self {
        Self { simd: self.simd, lanes }
    }

    #[inline(always)]
    fn map_bits(mut self, map: impl Fn(u64) -> u64) -> Self {
        for bits in bytemuck::cast_slice_mut::<_, u64>(std::slice::from_mut(&mut self.lanes)) {
            *bits = map(*bits);
        }
        self
    }

    /// `self * factor + term`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<S>, term: impl Operand<S>) -> Self {
        let simd = self.simd;
        self.with(simd.mul_add_e_f64s(self.lanes, factor.pack(simd).lanes, term.pack(simd).lanes))
    }

    /// The absolute value.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self.simd.and_f64s(self.lanes, self.simd.splat_f64s(f64::from_bits(u64::MAX >> 1))))
    }

    /// The larger of the two, lane by lane.
    #[inline(always)]
    pub fn max(self, other: impl Operand<S>) -> Self {
        self.with(self.simd.max_f64s(self.lanes, other.pack(self.simd).lanes))
    }

    /// The smaller of the two, lane by lane.
    #[inline(always)]
    pub fn min(self, other: impl Operand<S>) -> Self {
        self.with(self.simd.min_f64s(self.lanes, other.pack(self.simd).lanes))
    }

    /// `then` in the lanes where `self` is positive, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_positive(self, then: Self, otherwise: Self) -> Self {
        let positive = self.simd.greater_than_f64s(self.lanes, self.simd.splat_f64s(0.0));
        self.with(self.simd.select_f64s(positive, then.lanes, otherwise.lanes))
    }

    /// 1 in the lanes where `self` is less than `other`, and 0 in the rest, also where either is NaN.
    #[inline(always)]
    pub fn is_below(self, other: impl Operand<S>) -> Self {
        let simd = self.simd;
        (other.pack(simd) - self).if_positive(simd.splat(1.0), simd.splat(0.0))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.lanes))
    }

    /// The number in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> f64 {
        bytemuck::cast_slice(std::slice::from_ref(&self.lanes))[lane % S::F64_LANES]
    }

    /// Overwrites one lane.
    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: f64) {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.lanes))[lane % S::F64_LANES] = value;
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.lanes)
    }

    /// eˣ for |x| ≤ 700, as 2ⁿ·eʳ with |r| ≤ ½ ln 2.
    #[inline(always)]
    pub fn exp(self) -> Self {
        // Adding this rounds to an integer and leaves the biased exponent n + 1023 in the low bits.
        const ROUND: f64 = 1.5 * TWO_POW_52 + 1023.0;
        const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
        const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
        const INVERSE_FACTORIALS: [f64; 13] = {
            let (mut terms, mut k) = ([1.0; 13], 1);
            while k < terms.len() {
                terms[k] = terms[k - 1] / k as f64;
                k += 1;
            }
            terms
        };
        let rounded = self.mul_add(LOG2_E, ROUND);
        let n = rounded - ROUND;
        let r = n.mul_add(-LN_2_LOW, n.mul_add(-LN_2_HIGH, self));
        r.polynomial(&INVERSE_FACTORIALS) * rounded.map_bits(|bits| bits << 52)
    }

    /// ln x for positive normal x.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let (whole, ratio) = self.ln_parts();
        ratio.twice_atanh(whole)
    }

    /// n ln 2 and s, such that ln x = n ln 2 + 2 atanh s. With x = 2ⁿm and m in [√½, √2), s is (m − 1)/(m + 1).
    #[inline(always)]
    pub fn ln_parts(self) -> (Self, Self) {
        const ROOT_HALF: u64 = FRAC_1_SQRT_2.to_bits();
        let shifted = self.map_bits(|bits| bits.wrapping_add(1f64.to_bits() - ROOT_HALF));
        let n = shifted.map_bits(|bits| (bits >> 52) | TWO_POW_52.to_bits()) - (TWO_POW_52 + 1023.0);
        let m = shifted.map_bits(|bits| (bits & ((1 << 52) - 1)) + ROOT_HALF);
        (n * LN_2, (m - 1.0) / (m + 1.0))
    }

    /// `term` + 2 atanh s, for the s of [`Self::ln_parts`].
    #[inline(always)]
    pub fn twice_atanh(self, term: Self) -> Self {
        const ATANH: [f64; 10] = {
            let (mut terms, mut k) = ([0.0; 10], 0);
            while k < terms.len() {
                terms[k] = 2.0 / (2 * k + 1) as f64;
                k += 1;
            }
            terms
        };
        (self * self).polynomial(&ATANH).mul_add(self, term)
    }

    /// Σ cₖxᵏ. The terms from x² on are summed as an even and an odd half, which do not wait for each other.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let square = self * self;
        let mut halves = [self; 2];
        for k in (2..N).rev() {
            let is_first = k + 2 >= N;
            let term = self.simd.splat(coefficients[k]);
            halves[k % 2] = if is_first { term } else { halves[k % 2].mul_add(square, term) };
        }
        halves[1].mul_add(self, halves[0]).mul_add(self, coefficients[1]).mul_add(self, coefficients[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_match_the_standard_library() {
        let simd = pulp::Scalar;
        for step in -5000..=5000 {
            let x = f64::from(step) * 0.1371;
            assert!((simd.splat(x).exp().sum() / x.exp() - 1.0).abs() < 7e-16, "exp {x}");
            let y = x.exp();
            assert!((simd.splat(y).ln().sum() - y.ln()).abs() <= 5e-16 * x.abs(), "ln {y}");
        }
    }
}
