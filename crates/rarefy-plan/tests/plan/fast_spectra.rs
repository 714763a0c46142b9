//! The eigenvalues from deflation and the secular equation, against dense solves.

use std::f64::consts::PI;

use rarefy_collision::{Collision, Frequency, Linearization, Model, Symbols};
use rarefy_grid::{Gas, VelocityAxis, VelocityGrid};
use rarefy_plan::{dense_split_amplifications, split_amplifications, split_propagator};
use rarefy_time::{Complex64, ImexTableau, Method};
use rarefy_transport::Scheme;

/// In units of ν/ε for eigenvalues, and of 1 for amplifications.
const TOLERANCE: f64 = 1e-9;
const RATES: [f64; 8] = [0.0, 1.0, 1e2, 1e3, 1e5, 1e8, 1e13, 1e30];
const SPACINGS: [f64; 3] = [0.025, 0.025, 0.04];
const STEP: f64 = 0.004;
/// One combination in this many is tried. It is prime to the lengths of all the lists.
const STRIDE: usize = 13;

/// Waves whose diagonal is zero, tiny, repeated, nearly repeated, real and without any pattern.
const THETAS: [[f64; 3]; 9] = [
    [0.0; 3],
    [1e-7, 0.0, 0.0],
    [0.7, 0.0, 0.0],
    [1.0, 1e-13, 0.0],
    [1.0, 1e-11, 0.0],
    [1.0, 1e-7, 0.0],
    [1.3; 3],
    [PI; 3],
    [0.4, -2.1, 0.9],
];

/// Each rule and each number of dimensions. The first has nodes of no weight; the last has double roots.
fn grids() -> Vec<(VelocityGrid, Gas)> {
    let moving = Gas { rho: 1.0, u: [0.5, 0.0, 0.0], temperature: 1.2 };
    let hermite = |nodes| VelocityAxis::gauss_hermite(nodes, 0.0, 1.0);
    let half_range = |nodes| VelocityAxis::half_range_hermite(nodes, 0.0, 1.0);
    vec![
        (VelocityGrid::new(&[VelocityAxis::midpoint(-14.0, 14.0, 61)], 0), moving),
        (VelocityGrid::new(&[half_range(20)], 2), moving),
        (VelocityGrid::new(&[9, 9].map(|nodes| VelocityAxis::midpoint(-5.0, 5.0, nodes)), 0), Gas::UNIT),
        (VelocityGrid::new(&[hermite(7), half_range(6)], 1), moving),
        (VelocityGrid::new(&[hermite(6), hermite(4), hermite(4)], 0), Gas::UNIT),
    ]
}

/// The largest distance between partners. None is used twice.
fn mismatch(fast: &[Complex64], mut dense: Vec<Complex64>) -> f64 {
    assert_eq!(fast.len(), dense.len());
    let distances = fast.iter().map(|value| {
        let distances = dense.iter().map(|other| (other - value).norm()).enumerate();
        let (nearest, distance) = distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        dense.swap_remove(nearest);
        distance
    });
    distances.max_by(f64::total_cmp).unwrap()
}

/// Holds `error` within the tolerance for each grid, model, wave and rate. `None` means no convergence.
fn check(error: impl Fn(&Linearization, f64, &Symbols) -> Option<f64>) {
    let prandtl = 2.0 / 3.0;
    let models = [Model::Bgk, Model::Shakhov { prandtl }, Model::EsBgk { prandtl }];
    let mut schemes = [Scheme::Upwind1, Scheme::Weno3, Scheme::Weno5].into_iter().cycle();
    let mut combinations = 0usize..;
    let mut faults = Vec::new();
    let mut worst = 0f64;
    for (index, (grid, gas)) in grids().into_iter().enumerate() {
        for model in &models {
            let collision = Collision::new(model.clone(), 1.0, Frequency::constant(1.0));
            let operator = Linearization::new(&collision, &grid, gas);
            for theta in THETAS {
                for (rate, scheme) in RATES.into_iter().zip(&mut schemes) {
                    if combinations.next().is_some_and(|count| count % STRIDE != 0) {
                        continue;
                    }
                    let along = |d: usize| scheme.symbol(theta[d]) / SPACINGS[d];
                    let symbols = [0, 1, 2].map(|d| if theta[d] == 0.0 { Complex64::ZERO } else { along(d) });
                    match error(&operator, rate, &symbols) {
                        Some(error) if error <= TOLERANCE => worst = worst.max(error),
                        fault => faults.push(format!(
                            "grid {index}, {model:?}, {scheme:?}, θ = {theta:?}, κ = {rate:e}: {fault:?}"
                        )),
                    }
                }
            }
        }
    }
    println!("the largest error within the tolerance is {worst:e}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn eigenvalues_match_the_dense_ones_without_falling_back() {
    check(|operator, rate, symbols| {
        operator.deflated(rate, symbols).shifted().structured_eigenvalues()?;
        let fast = operator.eigenvalues(rate, symbols)?;
        Some(mismatch(&fast, operator.dense_eigenvalues(rate, symbols)?) / rate.max(1.0))
    });
}

#[test]
fn imex_amplifications_match_the_dense_ones() {
    for method in [ImexTableau::ars222(), ImexTableau::ars443()].map(Method::Imex) {
        check(|operator, rate, symbols| {
            // Poles that differ in their last few digits can hold on to a guess. The dense solve takes over.
            let may_fall_back = symbols[1].norm() > 0.0 && symbols[1].norm() < 1e-8;
            if !may_fall_back {
                split_propagator(&operator.deflated(rate, symbols), &method, STEP)
                    .structured_eigenvalues()?;
            }
            let fast = split_amplifications(operator, rate, symbols, &method, STEP)?;
            let dense = dense_split_amplifications(operator, rate, symbols, &method, STEP)?;
            Some(mismatch(&fast, dense) / fast[0].norm().max(1.0))
        });
    }
}
