//! Fourier transforms of any length, in place, with a line in each SIMD lane.
//!
//! The spectrum is only multiplied and transformed back, so it stays in digit-reversed order. Both directions sum
//! with e^(+2πijk/n). To swap the real and the imaginary parts before and after gives the other sign.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use rarefy_grid::simd::{Lanes, Simd};

use super::complex::{Complex, Pair};

/// Transforms of one length, in Cooley and Tukey's passes.
#[derive(Clone, Debug)]
pub(super) struct Fourier {
    /// From the longest span to a span of 1.
    passes: Vec<Pass>,
}

/// Butterflies whose `radix` legs are `span` points apart.
#[derive(Clone, Debug)]
struct Pass {
    radix: usize,
    span: usize,
    /// For each place in a span, the factor of each leg.
    twiddles: Vec<[f64; 2]>,
    /// The roots of unity of the radix.
    roots: Vec<[f64; 2]>,
}

impl Fourier {
    pub(super) fn new(len: usize) -> Self {
        let root = |power: usize, order: usize| {
            let (sine, cosine) = (TAU * power as f64 / order as f64).sin_cos();
            [cosine, sine]
        };
        let mut passes = Vec::new();
        let mut span = len;
        for radix in radices(len) {
            let order = span;
            span /= radix;
            let twiddles = (0..order).map(|index| root(index / radix * (index % radix), order)).collect();
            passes.push(Pass { radix, span, twiddles, roots: (0..radix).map(|k| root(k, radix)).collect() });
        }
        Self { passes }
    }

    /// The number, from 0 to n − 1, of the mode at this place in a spectrum.
    pub(super) fn mode(&self, place: usize) -> usize {
        self.passes.iter().rev().fold(0, |mode, pass| mode * pass.radix + place / pass.span % pass.radix)
    }

    /// Transforms consecutive blocks, each of which interleaves `lines` lines. `scratch` is twice as long as a line.
    #[inline(always)]
    pub(super) fn to_spectrum<S: Simd>(
        &self,
        simd: S,
        data: &mut [Pair<S>],
        lines: usize,
        scratch: &mut [Complex<S>],
    ) {
        for pass in &self.passes {
            pass.apply::<S, false>(simd, data, lines, scratch);
        }
    }

    /// The transpose of [`Self::to_spectrum`].
    #[inline(always)]
    pub(super) fn to_values<S: Simd>(
        &self,
        simd: S,
        data: &mut [Pair<S>],
        lines: usize,
        scratch: &mut [Complex<S>],
    ) {
        for pass in self.passes.iter().rev() {
            pass.apply::<S, true>(simd, data, lines, scratch);
        }
    }
}

/// The factors of a length. The last has no twiddles, so it is the largest.
fn radices(len: usize) -> Vec<usize> {
    let twos = len.trailing_zeros() as usize;
    let mut radices = match twos {
        1 => vec![2],
        _ if twos.is_multiple_of(2) => vec![4; twos / 2],
        _ => [vec![4; twos / 2 - 1], vec![8]].concat(),
    };
    let mut odd = len >> twos;
    while let Some(factor) = (3..=odd).find(|&factor| odd.is_multiple_of(factor)) {
        radices.push(factor);
        odd /= factor;
    }
    radices.sort_unstable();
    radices
}

impl Pass {
    /// Twiddles come before the butterflies on the way back from a spectrum, and after them on the way there.
    #[inline(never)]
    fn apply<S: Simd, const IS_BACK: bool>(
        &self,
        simd: S,
        data: &mut [Pair<S>],
        lines: usize,
        scratch: &mut [Complex<S>],
    ) {
        simd.outlined(
            #[inline(always)]
            || {
                let zero = Complex::zero(simd);
                // With a constant length, the legs stay in registers.
                match self.radix {
                    2 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 2]),
                    3 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 3]),
                    4 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 4]),
                    5 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 5]),
                    7 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 7]),
                    8 => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut [zero; 2 * 8]),
                    radix => self.butterflies::<S, IS_BACK>(simd, data, lines, &mut scratch[..2 * radix]),
                }
            },
        );
    }

    /// `room` holds the legs of a butterfly before and after it.
    #[inline(always)]
    fn butterflies<S: Simd, const IS_BACK: bool>(
        &self,
        simd: S,
        data: &mut [Pair<S>],
        lines: usize,
        room: &mut [Complex<S>],
    ) {
        let radix = room.len() / 2;
        let stride = self.span * lines;
        let roots = &self.roots[..radix];
        let places = self.twiddles.chunks_exact(radix);
        // The innermost loop must be a long one, or its setting up costs more than its butterflies.
        if lines > 1 {
            for block in data.chunks_exact_mut(radix * stride) {
                for first in 0..lines {
                    butterfly::<S, IS_BACK>(simd, block, first, stride, None, roots, room);
                }
                for (place, twiddles) in places.clone().enumerate().skip(1) {
                    for first in place * lines..(place + 1) * lines {
                        butterfly::<S, IS_BACK>(simd, block, first, stride, Some(twiddles), roots, room);
                    }
                }
            }
        } else if stride == 1 {
            for block in data.chunks_exact_mut(radix) {
                butterfly::<S, IS_BACK>(simd, block, 0, 1, None, roots, room);
            }
        } else if data.len() == radix * stride {
            for (first, twiddles) in places.enumerate() {
                butterfly::<S, IS_BACK>(simd, data, first, stride, Some(twiddles), roots, room);
            }
        } else {
            for block in data.chunks_exact_mut(radix * stride) {
                butterfly::<S, IS_BACK>(simd, block, 0, stride, None, roots, room);
            }
            for (first, twiddles) in places.enumerate().skip(1) {
                for block in data.chunks_exact_mut(radix * stride) {
                    butterfly::<S, IS_BACK>(simd, block, first, stride, Some(twiddles), roots, room);
                }
            }
        }
    }
}

#[inline(always)]
fn butterfly<S: Simd, const IS_BACK: bool>(
    simd: S,
    data: &mut [Pair<S>],
    first: usize,
    stride: usize,
    twiddles: Option<&[[f64; 2]]>,
    roots: &[[f64; 2]],
    room: &mut [Complex<S>],
) {
    let (legs, sums) = room.split_at_mut(roots.len());
    for (k, leg) in legs.iter_mut().enumerate().rev() {
        *leg = Complex::new(simd, data[first + k * stride]);
        if let Some(twiddles) = twiddles
            && IS_BACK
            && k > 0
        {
            *leg = leg.times(twiddles[k]);
        }
    }
    match *legs {
        [a, b] => sums.copy_from_slice(&[a + b, a - b]),
        [a, b, c, d] => sums.copy_from_slice(&four([a, b, c, d])),
        [a, b, c, d, e, f, g, h] => sums.copy_from_slice(&eight(four([a, c, e, g]), four([b, d, f, h]))),
        _ => odd(simd, roots, legs, sums),
    }
    for (k, &sum) in sums.iter().enumerate() {
        data[first + k * stride] = match twiddles {
            Some(twiddles) if !IS_BACK && k > 0 => sum.times(twiddles[k]).pair,
            _ => sum.pair,
        };
    }
}

#[inline(always)]
fn four<S: Simd>([a, b, c, d]: [Complex<S>; 4]) -> [Complex<S>; 4] {
    let [first, third] = (a - c).plus_minus_i(b - d);
    [(a + c) + (b + d), first, (a + c) - (b + d), third]
}

/// From the transforms of the even and the odd legs.
#[inline(always)]
fn eight<S: Simd>(even: [Complex<S>; 4], odd: [Complex<S>; 4]) -> [Complex<S>; 8] {
    // e^(iπ/4) = (1 + i)/√2, and e^(3iπ/4) = −(1 − i)/√2.
    let [turned, _] = odd[1].plus_minus_i(odd[1]);
    let [_, turned_back] = odd[3].plus_minus_i(odd[3]);
    let [second, sixth] = even[2].plus_minus_i(odd[2]);
    [
        even[0] + odd[0],
        even[1].plus_scaled(FRAC_1_SQRT_2, turned),
        second,
        even[3].plus_scaled(-FRAC_1_SQRT_2, turned_back),
        even[0] - odd[0],
        even[1].plus_scaled(-FRAC_1_SQRT_2, turned),
        sixth,
        even[3].plus_scaled(FRAC_1_SQRT_2, turned_back),
    ]
}

/// The transform of an odd length. Opposite legs share their cosines and, but for the sign, their sines.
#[inline(always)]
fn odd<S: Simd>(simd: S, roots: &[[f64; 2]], legs: &mut [Complex<S>], sums: &mut [Complex<S>]) {
    let radix = roots.len();
    let pairs = 1..radix / 2 + 1;
    sums[0] = legs[0];
    for j in pairs.clone() {
        let [leg, opposite] = [legs[j], legs[radix - j]];
        legs[j] = leg + opposite;
        legs[radix - j] = leg - opposite;
        sums[0] = sums[0] + legs[j];
    }
    for k in pairs.clone() {
        let mut even = legs[0];
        let mut odd = Complex::zero(simd);
        for j in pairs.clone() {
            let [cosine, sine] = roots[j * k % radix];
            even = even.plus_scaled(cosine, legs[j]);
            odd = odd.plus_scaled(sine, legs[radix - j]);
        }
        [sums[k], sums[radix - k]] = even.plus_minus_i(odd);
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;
    use pulp::Scalar;

    use super::*;

    #[test]
    fn every_length_matches_the_sum_that_defines_the_transform() {
        for len in (1..=66).chain([96, 121, 128]) {
            let fourier = Fourier::new(len);
            let values: Vec<[f64; 2]> =
                (0..len).map(|j| [(j as f64).sin(), ((j * j) as f64).cos()]).collect();
            let sum = |k: usize, index: &dyn Fn(usize) -> usize| -> Complex64 {
                let phase = |j: usize| Complex64::cis(TAU * (index(j) * k % len) as f64 / len as f64);
                values.iter().enumerate().map(|(j, &[re, im])| Complex64::new(re, im) * phase(j)).sum()
            };
            let mut scratch = vec![Complex::zero(Scalar); 2 * len];
            let [mut there, mut back] = [values.clone(), values.clone()];
            fourier.to_spectrum(Scalar, &mut there, 1, &mut scratch);
            fourier.to_values(Scalar, &mut back, 1, &mut scratch);
            for place in 0..len {
                let miss = |[re, im]: [f64; 2], exact: Complex64| (Complex64::new(re, im) - exact).norm();
                assert!(miss(there[place], sum(fourier.mode(place), &|j| j)) < 1e-13, "{len}");
                assert!(miss(back[place], sum(place, &|j| fourier.mode(j))) < 1e-13, "{len}");
            }
        }
    }
}
