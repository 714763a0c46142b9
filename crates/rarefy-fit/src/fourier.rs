//! The discrete Fourier transform of any length, in O(n log n) operations.
//!
//! A periodic mesh may have a prime number of cells, for which the Boltzmann operator's transform takes O(n²).
//! `rustfft` would serve, but would add its kernels for every size and instruction set to each build.

use std::f64::consts::PI;

use rarefy_time::Complex64;

/// Xₘ = Σⱼ xⱼ exp(−2πi jm/n), for one length n.
pub(crate) struct Fourier {
    /// The roots of unity of the power of two that does the work.
    roots: Vec<Complex64>,
    /// exp(−πi j²/n) and the transform of its conjugate, unless n is a power of two.
    chirp: Option<[Vec<Complex64>; 2]>,
}

impl Fourier {
    pub(crate) fn new(len: usize) -> Self {
        let padded = if len.is_power_of_two() { len } else { (2 * len).next_power_of_two() };
        let root = |j: usize| Complex64::cis(-2.0 * PI * j as f64 / padded as f64);
        let roots: Vec<Complex64> = (0..padded / 2).map(root).collect();
        if padded == len {
            return Self { roots, chirp: None };
        }
        let phase = |j: usize| Complex64::cis(-PI * (j * j % (2 * len)) as f64 / len as f64);
        let chirp: Vec<Complex64> = (0..len).map(phase).collect();
        let mut kernel = vec![Complex64::ZERO; padded];
        for (j, value) in chirp.iter().enumerate() {
            kernel[j] = value.conj() / padded as f64;
            kernel[(padded - j) % padded] = kernel[j];
        }
        butterflies(&roots, &mut kernel);
        Self { roots, chirp: Some([chirp, kernel]) }
    }

    /// Transforms in place. Bluestein's 2jm = j² + m² − (m − j)² turns any length into a convolution.
    pub(crate) fn forward(&self, values: &mut Vec<Complex64>) {
        let Some([chirp, kernel]) = &self.chirp else { return butterflies(&self.roots, values) };
        values.iter_mut().zip(chirp).for_each(|(value, chirp)| *value *= chirp);
        values.resize(kernel.len(), Complex64::ZERO);
        butterflies(&self.roots, values);
        values.iter_mut().zip(kernel).for_each(|(value, kernel)| *value = (*value * kernel).conj());
        butterflies(&self.roots, values);
        values.truncate(chirp.len());
        values.iter_mut().zip(chirp).for_each(|(value, chirp)| *value = value.conj() * chirp);
    }

    /// xⱼ = Σₘ Xₘ exp(2πi jm/n).
    pub(crate) fn backward(&self, values: &mut Vec<Complex64>) {
        self.forward(values);
        values[1..].reverse();
    }
}

/// Cooley and Tukey's transform of a power of two.
fn butterflies(roots: &[Complex64], values: &mut [Complex64]) {
    let bits = values.len().trailing_zeros();
    for j in 1..values.len() {
        let reversed = j.reverse_bits() >> (usize::BITS - bits);
        if j < reversed {
            values.swap(j, reversed);
        }
    }
    for half in (0..bits).map(|level| 1 << level) {
        let stride = roots.len() / half;
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for (j, (even, odd)) in evens.iter_mut().zip(odds).enumerate() {
                let turned = *odd * roots[j * stride];
                *odd = *even - turned;
                *even += turned;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_gives_the_plain_sum() {
        for len in [1, 2, 3, 8, 12, 31] {
            let given: Vec<Complex64> = (0..len).map(|j| Complex64::new((j as f64).sin(), 0.3)).collect();
            let mut values = given.clone();
            Fourier::new(len).forward(&mut values);
            for (m, found) in values.iter().enumerate() {
                let term = |j: usize| given[j] * Complex64::cis(-2.0 * PI * (j * m) as f64 / len as f64);
                assert!((found - (0..len).map(term).sum::<Complex64>()).norm() < 1e-12, "{len}");
            }
        }
    }
}
