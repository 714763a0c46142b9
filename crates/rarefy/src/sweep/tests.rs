//! The fused sweep against a plain right-hand side.

use std::array::from_fn;

use nalgebra::{DMatrix, DVector};
use rarefy_time::Base;

use super::*;
use crate::Case;

const CASE: &str = r#"
    space = { x = { from = 0, to = 1, cells = 7 }, y = { from = 0, to = 2, cells = 5 } }
    velocity = { x = { from = -6, to = 7, nodes = 13 }, y = { from = -6, to = 6, nodes = 11 } }
    collision = { epsilon = 0.1, frequency = "rho * sqrt(T)" }
    initial.f = "(2 + sin(9*x + 4*y + vx) + (x > 0.5)) * exp(-((vx - x)^2 + (vy + 0.3*y)^2) / 2)"
    boundary = { x = "outflow", y = "periodic" }
    time = { end = 1, method = "rk4", step = 0.001 }
"#;

/// The value at the face after the middle of five cells, from the textbook formulas.
fn plain_face(scheme: &str, [a, b, c, d, e]: [f64; 5]) -> f64 {
    let weno = |candidates: &[(f64, f64, f64)]| {
        let weight = |&(linear, rough, _): &(f64, f64, f64)| linear / (1e-6 * c * c + rough).powi(2);
        let total: f64 = candidates.iter().map(weight).sum();
        candidates
            .iter()
            .map(|candidate| weight(candidate) / total * candidate.2)
            .sum::<f64>()
            .clamp(0.0, 2.0 * c)
    };
    let rough = |bend: f64, slope: f64| 13.0 / 12.0 * bend * bend + 0.25 * slope * slope;
    match scheme {
        "upwind1" => c,
        "upwind3" => (-b + 5.0 * c + 2.0 * d) / 6.0,
        "upwind5" => (2.0 * a - 13.0 * b + 47.0 * c + 27.0 * d - 3.0 * e) / 60.0,
        "weno3" => weno(&[(1.0, (c - b).powi(2), 1.5 * c - 0.5 * b), (2.0, (d - c).powi(2), 0.5 * (c + d))]),
        _ => weno(&[
            (1.0, rough(a - 2.0 * b + c, a - 4.0 * b + 3.0 * c), (2.0 * a - 7.0 * b + 11.0 * c) / 6.0),
            (6.0, rough(b - 2.0 * c + d, b - d), (-b + 5.0 * c + 2.0 * d) / 6.0),
            (3.0, rough(c - 2.0 * d + e, 3.0 * c - 4.0 * d + e), (2.0 * c + 5.0 * d - e) / 6.0),
        ]),
    }
}

/// exp(α·(1, v, |v|²/2)) with the moments of `f`, by Newton's method on all nodes at once; and ρ√T.
fn plain_maxwellian(velocities: &[[f64; 3]], f: DVector<f64>) -> (DVector<f64>, f64) {
    let invariant = |k: usize, [x, y, _]: [f64; 3]| [1.0, x, y, 0.5 * (x * x + y * y)][k];
    let invariants = DMatrix::from_fn(4, velocities.len(), |k, j| invariant(k, velocities[j]));
    let (moments, mut alpha) = (&invariants * f, DVector::from_vec(vec![1.0, 0.0, 0.0, -1.0]));
    let maxwellian = |alpha: &DVector<f64>| invariants.tr_mul(alpha).map(f64::exp);
    for _ in 0..30 {
        let jacobian = &invariants * DMatrix::from_diagonal(&maxwellian(&alpha)) * invariants.transpose();
        alpha += jacobian.lu().solve(&(&moments - &invariants * maxwellian(&alpha))).unwrap();
    }
    let temperature =
        (moments[3] - 0.5 * (moments[1].powi(2) + moments[2].powi(2)) / moments[0]) / moments[0];
    (maxwellian(&alpha), moments[0] * temperature.sqrt())
}

fn plain_slope(problem: &Problem, scheme: &str, f: &[f64]) -> Vec<f64> {
    let (grid, region, mut slope) = (&problem.velocity, problem.space.region(), vec![0.0; f.len()]);
    let slots: Vec<usize> = grid.slots().collect();
    let velocities: Vec<[f64; 3]> = slots.iter().map(|&slot| grid.velocity(slot)).collect();
    let at = |[x, y]: [i64; 2], slot: usize| {
        region.index([x.clamp(0, 6) as usize, y.rem_euclid(5) as usize, 0]) * grid.cell_len() + slot
    };
    for cell in region.cells().map(|[x, y, _]| [x as i64, y as i64]) {
        let values = DVector::from_iterator(slots.len(), slots.iter().map(|&slot| f[at(cell, slot)]));
        let (maxwellian, frequency) = plain_maxwellian(&velocities, values);
        for (j, &slot) in slots.iter().enumerate() {
            slope[at(cell, slot)] = frequency / 0.1 * (maxwellian[j] - f[at(cell, slot)]);
            for (d, axis) in problem.space.axes().iter().enumerate() {
                let (v, downwind) = (velocities[j][d], if velocities[j][d] > 0.0 { 1 } else { -1 });
                let along =
                    |offset: i64| f[at(from_fn(|k| cell[k] + i64::from(k == d) * downwind * offset), slot)];
                let face = |first: i64| plain_face(scheme, from_fn(|k| along(first + k as i64)));
                slope[at(cell, slot)] -= v.abs() * (face(-2) - face(-3)) / axis.spacing();
            }
        }
    }
    slope
}

fn fused_slope<S: Simd>(simd: S, problem: &Problem, f: &Buffer) -> Buffer {
    let mut sweep = Sweep::new(problem, problem.space.region(), Arch::Scalar, 1).unwrap();
    sweep.physics.tile[1] = 2;
    let (mut slope, Sweep { physics, block, workers, .. }) = (sweep.allocate(), &mut sweep);
    let mut update = Update::new(&mut slope, Base::Zero, 1.0);
    let kernel = Kernel { physics, block, term: Term::Whole, f };
    kernel.sweep(simd, block.region(), &mut workers[0], &mut [Combination::new(&mut update)]);
    slope
}

#[test]
fn every_scheme_and_simd_width_agrees_with_the_plain_version() {
    for scheme in ["upwind1", "upwind3", "upwind5", "weno3", "weno5"] {
        let problem = Problem::new(&Case::from_toml_with(CASE, [("space.scheme", scheme)]).unwrap()).unwrap();
        let f = problem.initial_distribution(problem.space.region()).unwrap();
        let mut native = Buffer::zeros(f.len());
        let mut sweep = Sweep::new(&problem, problem.space.region(), Arch::new(), 1).unwrap();
        sweep.evaluate(Term::Whole, 0.0, &f, &mut [Update::new(&mut native, Base::Zero, 1.0)]);
        let plain = plain_slope(&problem, scheme, &f);
        let largest = plain.iter().fold(0.0, |largest: f64, slope| largest.max(slope.abs()));
        for (width, fused) in [
            ("native", native),
            ("1", fused_slope(pulp::Scalar, &problem, &f)),
            ("2", fused_slope(pulp::Scalar128b, &problem, &f)),
            ("4", fused_slope(pulp::Scalar256b, &problem, &f)),
            ("8", fused_slope(pulp::Scalar512b, &problem, &f)),
        ] {
            let agrees = |(fused, plain): (&f64, &f64)| (fused - plain).abs() < 1e-12 * largest;
            assert!(fused.iter().zip(&plain).all(agrees), "{scheme} with {width} lanes");
        }
    }
}
