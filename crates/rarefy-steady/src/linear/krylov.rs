//! The generalized conjugate residual method (Eisenstat, Elman and Schultz, "Variational iterative methods for
//! nonsymmetric systems of linear equations", 1983).

use super::matrix::{SINGULAR, Vector};
use crate::vectorized::vectorized;

/// The restart length.
pub(crate) const MOST_DIRECTIONS: usize = 60;
const MOST_ITERATIONS: usize = 600;

/// Search directions z with orthonormal images Az. They are kept from one right-hand side to the next.
#[derive(Default)]
pub(crate) struct Krylov<const K: usize> {
    directions: Vec<[Vec<Vector<K>>; 2]>,
}

impl<const K: usize> Krylov<K> {
    /// Returns x with |b − Ax| ≤ `tolerance`·|b|, or the best one that it finds, and that ratio.
    ///
    /// `search` takes a residual, and returns a direction z that would roughly cancel it, and Az.
    pub(crate) fn solve(
        &mut self,
        mut residual: Vec<Vector<K>>,
        tolerance: f64,
        search: impl Fn(&[Vector<K>]) -> [Vec<Vector<K>>; 2],
    ) -> (Vec<Vector<K>>, f64) {
        let size = norm(&residual);
        let mut x = vec![Vector::zeros(); residual.len()];
        let mut advance = |[direction, image]: &[Vec<Vector<K>>; 2], residual: &mut [Vector<K>]| {
            let length = inner(image, residual);
            add(&mut x, length, direction);
            add(residual, -length, image);
        };
        self.directions.iter().for_each(|pair| advance(pair, &mut residual));
        for _ in 0..MOST_ITERATIONS {
            if norm(&residual) <= tolerance * size {
                break;
            }
            if self.directions.len() == MOST_DIRECTIONS {
                self.directions.clear();
            }
            let [mut direction, mut image] = search(&residual);
            let before = norm(&image);
            for [old_direction, old_image] in &self.directions {
                let overlap = inner(old_image, &image);
                add(&mut direction, -overlap, old_direction);
                add(&mut image, -overlap, old_image);
            }
            let length = norm(&image);
            if !length.is_normal() || length < SINGULAR * before {
                self.directions.clear();
                break;
            }
            direction.iter_mut().chain(&mut image).for_each(|entry| *entry /= length);
            self.directions.push([direction, image]);
            advance(&self.directions[self.directions.len() - 1], &mut residual);
        }
        (x, norm(&residual) / size.max(f64::MIN_POSITIVE))
    }
}

fn inner<const K: usize>(first: &[Vector<K>], second: &[Vector<K>]) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let mut sums = Vector::<K>::zeros();
            for (a, b) in first.iter().zip(second) {
                (0..K).for_each(|k| sums[k] += a[k] * b[k]);
            }
            sums.sum()
        },
    )
}

fn norm<const K: usize>(x: &[Vector<K>]) -> f64 {
    inner(x, x).sqrt()
}

fn add<const K: usize>(sum: &mut [Vector<K>], factor: f64, x: &[Vector<K>]) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, x) in sum.iter_mut().zip(x) {
                (0..K).for_each(|k| sum[k] += factor * x[k]);
            }
        },
    );
}
