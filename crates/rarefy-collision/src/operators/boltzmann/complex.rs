//! Complex numbers in SIMD lanes, with the real and the imaginary parts in vectors of their own.

use std::ops::{Add, Sub};

use rarefy_grid::simd::{MAX_LANES, Simd};

/// How they are stored: the real parts, then the imaginary ones.
pub(super) type Pair<S> = [<S as Simd>::f64s; 2];

/// These values, read as pairs.
#[inline(always)]
pub(super) fn pairs<S: Simd>(values: &mut [f64]) -> &mut [Pair<S>] {
    S::as_mut_simd_f64s(values).0.as_chunks_mut().0
}

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub(super) struct Complex<S: Simd> {
    simd: S,
    pub(super) pair: Pair<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, pair: Pair<S>) -> Self {
        Self { simd, pair }
    }

    #[inline(always)]
    pub(super) fn zero(simd: S) -> Self {
        Self::new(simd, [simd.splat_f64s(0.0); 2])
    }

    /// `self` times the complex number `[re, im]`.
    #[inline(always)]
    pub(super) fn times(self, factor: [f64; 2]) -> Self {
        let Self { simd, pair: [re, im] } = self;
        let cosine = simd.splat_f64s(factor[0]);
        let sine = simd.splat_f64s(factor[1]);
        let real = simd.negate_mul_add_e_f64s(im, sine, simd.mul_f64s(re, cosine));
        Self::new(simd, [real, simd.mul_add_e_f64s(re, sine, simd.mul_f64s(im, cosine))])
    }

    /// `self` + `factor`·`other`.
    #[inline(always)]
    pub(super) fn plus_scaled(self, factor: f64, other: Self) -> Self {
        let Self { simd, pair: [re, im] } = self;
        let factor = simd.splat_f64s(factor);
        let real = simd.mul_add_e_f64s(other.pair[0], factor, re);
        Self::new(simd, [real, simd.mul_add_e_f64s(other.pair[1], factor, im)])
    }

    /// `self` + i·`other` and `self` − i·`other`.
    #[inline(always)]
    pub(super) fn plus_minus_i(self, other: Self) -> [Self; 2] {
        let Self { simd, pair: [re, im] } = self;
        let [other_re, other_im] = other.pair;
        [
            Self::new(simd, [simd.sub_f64s(re, other_im), simd.add_f64s(im, other_re)]),
            Self::new(simd, [simd.add_f64s(re, other_im), simd.sub_f64s(im, other_re)]),
        ]
    }
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self { simd, pair: [re, im] } = self;
        Self::new(simd, [simd.add_f64s(re, other.pair[0]), simd.add_f64s(im, other.pair[1])])
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let Self { simd, pair: [re, im] } = self;
        Self::new(simd, [simd.sub_f64s(re, other.pair[0]), simd.sub_f64s(im, other.pair[1])])
    }
}

/// Writes lane i of `from[j]` into lane j of `to[i]`. Each has a pair for every lane or fewer, and the rest are zero.
#[inline(always)]
pub(super) fn transpose<S: Simd>(simd: S, from: &[Pair<S>], to: &mut [Pair<S>]) {
    let lanes = S::F64_LANES;
    if from.len() == lanes && to.len() == lanes {
        return transpose_square::<S>(from, to);
    }
    let mut square = [Complex::zero(simd).pair; MAX_LANES];
    let mut transposed = square;
    square[..from.len()].copy_from_slice(from);
    transpose_square::<S>(&square[..lanes], &mut transposed[..lanes]);
    to.copy_from_slice(&transposed[..to.len()]);
}

#[inline(always)]
fn transpose_square<S: Simd>(from: &[Pair<S>], to: &mut [Pair<S>]) {
    let lanes = S::F64_LANES;
    // The compiler moves the numbers one by one, which would take a tenth of a collision term's time.
    #[cfg(target_arch = "x86_64")]
    if lanes >= 4
        && let Some(avx) = pulp::core_arch::x86::Avx::try_new()
    {
        return transpose_by_fours(
            avx,
            lanes / 4,
            bytemuck::cast_slice(&from[..lanes]),
            bytemuck::cast_slice_mut(&mut to[..lanes]),
        );
    }
    let from: &[f64] = bytemuck::cast_slice(&from[..lanes]);
    let to: &mut [f64] = bytemuck::cast_slice_mut(&mut to[..lanes]);
    for i in 0..lanes {
        for part in 0..2 {
            for j in 0..lanes {
                to[(2 * i + part) * lanes + j] = from[(2 * j + part) * lanes + i];
            }
        }
    }
}

/// The same in squares of four numbers a side, for vectors of this many `fours`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transpose_by_fours(avx: pulp::core_arch::x86::Avx, fours: usize, from: &[[f64; 4]], to: &mut [[f64; 4]]) {
    for square in 0..2 * fours * fours {
        let [part, i, j] = [square % 2, square / 2 % fours, square / 2 / fours];
        let place = |vector: usize, four: usize| (2 * vector + part) * fours + four;
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| pulp::cast(from[place(4 * j + k, i)]));
        let even = [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)];
        let odd = [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)];
        for (k, [first, second]) in [even, odd].into_iter().enumerate() {
            to[place(4 * i + k, j)] = pulp::cast(avx._mm256_permute2f128_pd::<0x20>(first, second));
            to[place(4 * i + k + 2, j)] = pulp::cast(avx._mm256_permute2f128_pd::<0x31>(first, second));
        }
    }
}
