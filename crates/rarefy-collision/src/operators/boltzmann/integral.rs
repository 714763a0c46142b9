//! The collision integral of one cell, less that of its Maxwellian.
//!
//! On a grid Q(M) is not zero, and a division by ε would let it swamp the stress and the heat flux. So with
//! f = M − d, only the terms that hold d are summed, and their round-off is in proportion to d.

use std::sync::Arc;

use rarefy_grid::Buffer;
use rarefy_grid::simd::{Lanes, Simd};

use super::convolution::Convolution;
use super::multipliers::Multipliers;

/// A departure from M below this share of the mass is round-off.
const LEAST_DEPARTURE: f64 = 1e-30;

/// What is to be made of the integral.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// The factor of Q(f) − Q(M).
    pub(super) integral: f64,
    /// The factor of M − f, which is added.
    pub(super) difference: f64,
    /// The least ν[M] in that integral. It damps the corners of the grid, where no collisions are resolved.
    pub(super) floor: f64,
}

/// One thread's room for it.
pub(super) struct Integral<S: Simd> {
    simd: S,
    multipliers: Arc<Multipliers>,
    convolution: Convolution<S>,
    /// The two convolutions of a direction.
    factors: [Buffer; 2],
    /// The gain of M less that of f, over the size of d. It has the rows of one column after the other.
    gain: Buffer,
}

impl<S: Simd> Integral<S> {
    pub(super) fn new(simd: S, multipliers: Arc<Multipliers>) -> Self {
        let grid = &multipliers.grid;
        let convolution = Convolution::new(simd, grid, &multipliers.transforms);
        let factors = [convolution.planes(), convolution.planes()];
        Self { simd, convolution, factors, gain: Buffer::zeros(grid.cell_len()), multipliers }
    }

    /// Turns the `difference` M − f of a cell with the density `rho` into its term.
    #[inline(never)]
    pub(super) fn write(&mut self, rho: f64, f: &[f64], difference: &mut [f64], weights: Weights) {
        self.simd.outlined(
            #[inline(always)]
            || {
                let size = self.load(rho, f, difference);
                self.find_gain(size);
                self.subtract_loss(size, f, difference, weights);
            },
        );
    }

    /// Loads M, and d over the size that is returned. Both are then as large, so neither drowns in the other's round-off.
    #[inline(always)]
    fn load(&mut self, rho: f64, f: &[f64], difference: &[f64]) -> f64 {
        let simd = self.simd;
        let packs = S::as_simd_f64s(difference).0;
        let masses = S::as_simd_f64s(f).0;
        let mut total = simd.splat_f64s(0.0);
        for &pack in packs {
            total = simd.add_f64s(total, simd.abs_f64s(pack));
        }
        let size = (simd.reduce_sum_f64s(total) / rho).max(LEAST_DEPARTURE);
        let inverse = simd.splat_f64s(size.recip());
        let row_len = self.multipliers.grid.row_len() / S::F64_LANES;
        for column in 0..self.convolution.columns() {
            for (row, pair) in self.convolution.plane(&mut self.factors[0], column).iter_mut().enumerate() {
                let index = row * row_len + column;
                *pair = [simd.add_f64s(masses[index], packs[index]), simd.mul_f64s(packs[index], inverse)];
            }
        }
        self.convolution.load(&mut self.factors[0]);
        size
    }

    /// With the convolutions A and B of each direction, sums A(M)B(M) − A(f)B(f) = A(d)B(f) + A(M)B(d).
    #[inline(always)]
    fn find_gain(&mut self, size: f64) {
        let Self { simd, multipliers, convolution, factors: [along, across], gain } = self;
        let simd = *simd;
        let rows = multipliers.grid.rows().len();
        let minus_size = simd.splat_f64s(-size);
        gain.fill(0.0);
        for [first, second] in &multipliers.gains {
            convolution.begin(first, along);
            convolution.begin(second, across);
            let columns = S::as_mut_simd_f64s(gain).0.chunks_exact_mut(rows).take(convolution.columns());
            for (column, sums) in columns.enumerate() {
                let along = convolution.finish(along, column);
                let across = convolution.finish(across, column);
                for ((sum, &[a_of_d, a_of_m]), &[b_of_d, b_of_m]) in sums.iter_mut().zip(along).zip(across) {
                    let b_of_f = simd.mul_add_e_f64s(b_of_d, minus_size, b_of_m);
                    *sum = simd.mul_add_e_f64s(a_of_d, b_of_f, simd.mul_add_e_f64s(a_of_m, b_of_d, *sum));
                }
            }
        }
    }

    /// The loss of M less that of f is ν[d]f + ν[M]d.
    #[inline(always)]
    fn subtract_loss(&mut self, size: f64, f: &[f64], difference: &mut [f64], weights: Weights) {
        let Self { simd, multipliers, convolution, factors: [rates, _], gain } = self;
        let simd = *simd;
        let grid = &multipliers.grid;
        let row_len = grid.row_len() / S::F64_LANES;
        let masses = S::as_simd_f64s(f).0;
        let terms = S::as_mut_simd_f64s(difference).0;
        let floor = simd.splat_f64s(weights.floor);
        let of_integral = simd.splat_f64s(weights.integral);
        let of_difference = simd.splat_f64s(weights.difference);
        let of_scaled = simd.splat_f64s(weights.integral * size);
        convolution.begin(&multipliers.loss, rates);
        let columns = S::as_simd_f64s(gain).0.chunks_exact(grid.rows().len()).take(convolution.columns());
        for (column, gains) in columns.enumerate() {
            for (row, (&[of_d, of_m], &gain)) in
                convolution.finish(rates, column).iter().zip(gains).enumerate()
            {
                let index = row * row_len + column;
                let scaled = simd.sub_f64s(simd.mul_f64s(of_d, masses[index]), gain);
                let rate = simd.mul_add_e_f64s(simd.max_f64s(of_m, floor), of_integral, of_difference);
                terms[index] = simd.mul_add_e_f64s(scaled, of_scaled, simd.mul_f64s(rate, terms[index]));
            }
        }
    }
}
