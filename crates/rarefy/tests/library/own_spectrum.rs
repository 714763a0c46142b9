//! The spectrum of a program's own collision model.

use rarefy::{Case, Cell, CollisionModel, ErrorKind, Spectrum, SpectrumOptions, State, spectrum};

/// q as a function of (v, M, f) at each unknown.
struct Pointwise(fn([f64; 3], f64, f64) -> f64);

impl CollisionModel for Pointwise {
    fn name(&self) -> &str {
        "pointwise"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0, 3.0]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        for (i, (q, &v)) in q.iter_mut().zip(cell.velocities().iter().cycle()).enumerate() {
            *q = self.0(v, cell.maxwellian()[i], cell.f()[i]);
        }
    }
}

/// BGK, with the heat flux of a gas at rest at T = 1 relaxing three times as fast as all else.
struct FastHeatFlux;

impl CollisionModel for FastHeatFlux {
    fn name(&self) -> &str {
        "fast heat flux"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0, 3.0]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        let hermite = |i: usize| cell.velocities()[i][0].powi(3) - 3.0 * cell.velocities()[i][0];
        let excess = |i: usize| cell.f()[i] - cell.maxwellian()[i];
        // The mean square of the third Hermite polynomial is 3! = 6.
        let share = (0..q.len()).map(|i| cell.weights()[i] * hermite(i) * excess(i)).sum::<f64>() / 6.0;
        for (i, q) in q.iter_mut().enumerate() {
            *q = -excess(i) - 2.0 * share * hermite(i) * cell.maxwellian()[i];
        }
    }
}

fn wave(overrides: &[(&str, &str)]) -> Case {
    Case::load_with("density-wave", overrides.iter().copied()).unwrap()
}

/// The largest distance between partners, in units of ν/ε. None is used twice.
fn mismatch(own: &Spectrum, built_in: &Spectrum) -> f64 {
    let mut largest = 0f64;
    for index in 0..own.thetas().len() {
        let mut others = built_in.eigenvalues(index).to_vec();
        for value in own.eigenvalues(index) {
            let distances = others.iter().map(|other| (other - value).norm()).enumerate();
            let (nearest, distance) = distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            others.swap_remove(nearest);
            largest = largest.max(distance);
        }
    }
    largest / own.collision_rate()
}

#[test]
fn a_written_bgk_has_the_spectrum_of_the_built_in_one() {
    let options = SpectrumOptions::new().state(State::new(1.7, [0.4, 0.0, 0.0], 1.2)).thetas(vec![
        [0.0; 3],
        [0.3, 0.0, 0.0],
        [3.0, 0.0, 0.0],
    ]);
    let wide = ("velocity.x", "{ from = -45, to = 45, nodes = 120 }");
    let coarse = ("velocity.x", "{ rule = 'gauss-hermite', nodes = 14 }");
    let hermite = ("velocity.y", "{ rule = 'gauss-hermite', nodes = 9 }");
    for grid in
        [&[("collision.frequency", "rho")][..], &[wide], &[coarse, hermite, ("velocity.reduced", "1")]]
    {
        for epsilon in ["1", "1e-3", "1e-8"] {
            let case = wave(grid).set("collision.epsilon", epsilon).unwrap();
            let built_in = spectrum(&case, &options).unwrap();
            let own = spectrum(&case.with_collision(Pointwise(|_, m, f| m - f)), &options).unwrap();
            let error = mismatch(&own, &built_in);
            assert!(error < 1e-7, "{grid:?}, ε = {epsilon}: {error:e}");
            // The error of the differences, times ν/ε, must not reach the slow eigenvalues.
            let slow_error = own.slow().unwrap().frequency / built_in.slow().unwrap().frequency - 1.0;
            assert!(slow_error.abs() < 1e-6, "{grid:?}, ε = {epsilon}: {slow_error:e}");
        }
    }
}

#[test]
fn a_uniform_gas_relaxes_at_the_models_own_rates() {
    let case = wave(&[("velocity.x", "{ rule = 'gauss-hermite', nodes = 16 }")]);
    let options = SpectrumOptions::new().state(State::new(1.0, [0.0; 3], 1.0)).thetas(vec![[0.0; 3]]);
    let known = [
        (case.with_collision(FastHeatFlux), [[0.0; 3].as_slice(), &[1.0; 12], &[3.0]].concat()),
        // This one is not linear in f, and needs f > 0.
        (
            case.with_collision(Pointwise(|_, m, f| 2.0 * f * (m / f).ln())),
            [[0.0; 3].as_slice(), &[2.0; 13]].concat(),
        ),
    ];
    for (own, rates) in known {
        let spectrum = spectrum(&own, &options).unwrap();
        for (value, rate) in spectrum.eigenvalues(0).iter().zip(rates) {
            assert!((value / spectrum.collision_rate() + rate).norm() < 1e-7, "{value} for the rate {rate}");
        }
    }
}

#[test]
fn a_term_that_is_not_finite_and_a_huge_grid_are_errors() {
    let broken = wave(&[]).with_collision(Pointwise(|v, m, f| v[0].sqrt() * (m - f)));
    assert_eq!(spectrum(&broken, &SpectrumOptions::new()).unwrap_err().kind(), ErrorKind::RunFailed);
    let huge = wave(&[("velocity.x.nodes", "4000")]).with_collision(Pointwise(|_, m, f| m - f));
    assert_eq!(spectrum(&huge, &SpectrumOptions::new()).unwrap_err().kind(), ErrorKind::BadInput);
}
