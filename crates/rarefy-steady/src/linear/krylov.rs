//! The generalized conjugate residual method (Eisenstat, Elman and Schultz, "Variational iterative methods for
//! nonsymmetric systems of linear equations", 1983).

use super::matrix::Vector;

/// Search directions z with orthonormal images Az. They are kept from one right-hand side to the next.
#[derive(Default)]
pub(crate) struct Krylov<const K: usize> {
    directions: Vec<[Vec<Vector<K>>; 2]>,
}

pub(crate) fn knob(name: &str, usual: f64) -> f64 {
    std::env::var(name).map_or(usual, |v| v.parse().unwrap())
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
        let most_directions = knob("KD", 60.0) as usize;
        let size = norm(&residual);
        let mut x = vec![Vector::zeros(); residual.len()];
        let mut advance = |[direction, image]: &[Vec<Vector<K>>; 2], residual: &mut [Vector<K>]| {
            let length = inner(image, residual);
            add(&mut x, length, direction);
            add(residual, -length, image);
        };
        if knob("KR", 1.0) == 0.0 {
            self.directions.clear();
        }
        self.directions.iter().for_each(|pair| advance(pair, &mut residual));
        let mut its = 0;
        for _ in 0..knob("KI", 300.0) as usize {
            if norm(&residual) <= tolerance * size {
                break;
            }
            its += 1;
            if self.directions.len() == most_directions {
                self.directions.truncate(knob("KT", 0.0) as usize);
            }
            let [mut direction, mut image] = search(&residual);
            let before = norm(&image);
            for [old_direction, old_image] in &self.directions {
                let overlap = inner(old_image, &image);
                add(&mut direction, -overlap, old_direction);
                add(&mut image, -overlap, old_image);
            }
            let length = norm(&image);
            if !length.is_normal() || length < 1e-10 * before {
                self.directions.clear();
                break;
            }
            direction.iter_mut().chain(&mut image).for_each(|entry| *entry /= length);
            self.directions.push([direction, image]);
            advance(&self.directions[self.directions.len() - 1], &mut residual);
        }
        if knob("V", 0.0) > 0.0 {
            eprint!("its {its} ");
        }
        (x, norm(&residual) / size.max(f64::MIN_POSITIVE))
    }
}

fn inner<const K: usize>(first: &[Vector<K>], second: &[Vector<K>]) -> f64 {
    first.iter().zip(second).fold(Vector::<K>::zeros(), |sum, (a, b)| sum + a.component_mul(b)).sum()
}

fn norm<const K: usize>(x: &[Vector<K>]) -> f64 {
    inner(x, x).sqrt()
}

fn add<const K: usize>(sum: &mut [Vector<K>], factor: f64, x: &[Vector<K>]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += x * factor);
}
