//! The generalized conjugate residual method (Eisenstat, Elman and Schultz, "Variational iterative methods for
//! nonsymmetric systems of linear equations", 1983).
//!
//! It keeps the directions Z as they come, and AZ = QR (Jiránek, Rozložník and Gutknecht, "How to make Simpler GMRES and
//! GCR more stable", 2008). Z and Q have single precision, whose error is far below any tolerance that is asked.

use std::ops::Range;

use rarefy_kinetic::Team;

use crate::sums::dot;
use crate::threads;

/// The restart length.
pub(crate) const MOST_DIRECTIONS: usize = 60;
const MOST_ITERATIONS: usize = 600;
/// If a smaller share of an image is new, the rounding of the directions would show in x.
const LEAST_NEW: f64 = 1e-4;
/// Smaller values would become subnormal in single precision, which is slow.
const LEAST: f64 = 1e-30;

/// Takes a residual, and writes a direction z that would roughly cancel it, and Az. z may have ghosts after its values.
pub(crate) type Search<'a> = dyn FnMut(&[f64], &mut Vec<f64>, &mut [f64]) + 'a;

/// The search directions since the last restart.
#[derive(Default)]
pub(crate) struct Krylov {
    directions: Vec<Vec<f32>>,
    /// The columns of Q, which are orthonormal.
    images: Vec<Vec<f32>>,
    /// The columns of R, down to the diagonal.
    triangle: Vec<Vec<f64>>,
    /// How far the residual has gone along each image.
    lengths: Vec<f64>,
}

/// Passes over vectors, with so many numbers for a thread at a time.
#[derive(Clone, Copy)]
struct Passes<'a> {
    team: Team<'a>,
    slab: usize,
}

impl Krylov {
    /// Returns x with |b − Ax| ≤ `tolerance`·|b|, or the best one that it finds, and that ratio.
    pub(crate) fn solve(
        team: Team,
        slab: usize,
        mut residual: Vec<f64>,
        tolerance: f64,
        search: &mut Search,
    ) -> (Vec<f64>, f64) {
        let passes = Passes { team, slab };
        let mut x = vec![0.0; residual.len()];
        let (mut direction, mut image) = (x.clone(), x.clone());
        let [size] = passes.sums(&mut residual, |_, b| [dot(b, b)]).map(f64::sqrt);
        if !size.is_normal() {
            return (x, if size.is_finite() { 0.0 } else { 1.0 });
        }
        residual.iter_mut().for_each(|b| *b /= size);
        let (mut space, mut left) = (Self::default(), 1.0);
        for _ in 0..MOST_ITERATIONS {
            if left <= tolerance {
                break;
            }
            search(&residual, &mut direction, &mut image);
            let mut column = space.orthogonalize(passes, &mut image);
            let [square, along] = passes.sums(&mut image, |range, w| [dot(w, w), dot(w, &residual[range])]);
            let new = square.sqrt();
            if !new.is_normal() {
                break;
            }
            let is_new = new >= LEAST_NEW * dot(&column, &column).sqrt();
            if is_new {
                [left] = passes
                    .sums(&mut residual, |range, r| {
                        add(r, -along / square, &image[range]);
                        [dot(r, r)]
                    })
                    .map(f64::sqrt);
                column.push(new);
                space.lengths.push(along / new);
                space.triangle.push(column);
                space.directions.push(passes.rounded(&direction[..x.len()], 1.0));
                space.images.push(passes.rounded(&image, new.recip()));
            }
            if !is_new || space.lengths.len() == MOST_DIRECTIONS {
                std::mem::take(&mut space).add_steps(passes, size, &mut x);
            }
        }
        space.add_steps(passes, size, &mut x);
        (x, left)
    }

    /// Takes Q·Qᵀw out of `w`, and returns Qᵀw.
    fn orthogonalize(&self, passes: Passes, w: &mut [f64]) -> Vec<f64> {
        let overlaps = passes.lists(
            w,
            #[inline(always)]
            |range, w| {
                let mut overlaps = Vec::with_capacity(self.images.len());
                for image in &self.images {
                    overlaps.push(dot(w, &image[range.clone()]));
                }
                overlaps
            },
        );
        passes.combine(w, -1.0, &overlaps, &self.images);
        overlaps
    }

    /// Adds `size`·Z·R⁻¹·`lengths` to x.
    fn add_steps(self, passes: Passes, size: f64, x: &mut [f64]) {
        let mut lengths = self.lengths;
        for (last, column) in self.triangle.iter().enumerate().rev() {
            lengths[last] /= column[last];
            let step = lengths[last];
            add(&mut lengths[..last], -step, column);
        }
        passes.combine(x, size, &lengths, &self.directions);
    }
}

impl Passes<'_> {
    /// The sums over all slabs and processes of what `work` finds in a slab of `x`.
    fn lists(self, x: &mut [f64], work: impl Fn(Range<usize>, &mut [f64]) -> Vec<f64> + Sync) -> Vec<f64> {
        let parts = threads::in_slabs(
            self.team.threads,
            self.slab,
            x,
            #[inline(always)]
            |first, x| work(first..first + x.len(), x),
        );
        let own = (0..parts[0].len()).map(|index| parts.iter().map(|part| part[index]).sum());
        self.team.sum_each(own.collect())
    }

    /// The same for a fixed count of sums.
    fn sums<const N: usize>(
        self,
        x: &mut [f64],
        work: impl Fn(Range<usize>, &mut [f64]) -> [f64; N] + Sync,
    ) -> [f64; N] {
        let sums = self.lists(x, |range, x| work(range, x).into());
        std::array::from_fn(|index| sums[index])
    }

    /// Adds `factor`·Σ`weights`ⱼ·`vectors`ⱼ to x.
    fn combine(self, x: &mut [f64], factor: f64, weights: &[f64], vectors: &[Vec<f32>]) {
        threads::in_slabs(
            self.team.threads,
            self.slab,
            x,
            #[inline(always)]
            |first, x| {
                for (weight, vector) in weights.iter().zip(vectors) {
                    add(x, factor * weight, &vector[first..]);
                }
            },
        );
    }

    fn rounded(self, x: &[f64], factor: f64) -> Vec<f32> {
        let mut rounded = vec![0.0; x.len()];
        threads::in_slabs(
            self.team.threads,
            self.slab,
            &mut rounded,
            #[inline(always)]
            |first, rounded| {
                rounded.iter_mut().zip(&x[first..]).for_each(|(rounded, x)| *rounded = single(factor * x))
            },
        );
        rounded
    }
}

#[inline(always)]
fn add<T: Copy + Into<f64>>(sum: &mut [f64], factor: f64, x: &[T]) {
    for (sum, &x) in sum.iter_mut().zip(x) {
        *sum += factor * x.into();
    }
}

/// A value in single precision, without subnormal numbers.
#[inline(always)]
pub(crate) fn single(value: f64) -> f32 {
    (if value.abs() < LEAST { 0.0 } else { value }) as f32
}
