//! The right-hand side at any f, its Jacobian, and the matrix of a wave.

use std::f64::consts::TAU;

use ndarray::{Array1, ArrayD, Dimension};
use rarefy::{Case, Complex64, Simulation, SpectrumOptions};

const CELLS: usize = 8;
const LINE: &str = r#"
space = { x = { from = 0, to = 2, cells = 8 }, scheme = "upwind3" }
velocity.x = { from = -7, to = 7, nodes = 20 }
collision.epsilon = 0.1
initial = { rho = 1.3, ux = 0.2, T = 1.1 }
boundary.x = "periodic"
time = { end = 1, method = "rk4", step = 0.01 }
"#;
const SECOND_AXIS: (&str, &str) = ("velocity.y", "{ from = -7, to = 7, nodes = 20 }");

fn line(overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(LINE, overrides.iter().copied()).unwrap()
}

fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn the_two_parts_are_those_of_the_equation() {
    let mut simulation =
        Simulation::new(&line(&[("space.scheme", "upwind1"), ("collision.frequency", "1 + x")])).unwrap();
    let (velocities, maxwellian) = (simulation.velocities(0).to_vec(), simulation.state());

    let signed = ArrayD::from_shape_fn(maxwellian.shape(), |at| ((3 * at[0] + 5 * at[1]) as f64).sin());
    let upwind = ArrayD::from_shape_fn(maxwellian.shape(), |at| {
        let (cell, v) = (at[0], velocities[at[1]]);
        let behind = if v > 0.0 { cell + CELLS - 1 } else { cell + 1 } % CELLS;
        -v.abs() * (signed[&at] - signed[[behind, at[1]]]) / 0.25
    });
    assert!(largest(&(simulation.transport(signed.view()).unwrap() - upwind)) < 1e-13);

    // A third difference carries no mass, momentum or energy. This one makes f negative.
    let ripple = |node: usize| [0.1, -0.3, 0.3, -0.1].get(node.wrapping_sub(4)).copied().unwrap_or(0.0);
    let ripple = ArrayD::from_shape_fn(maxwellian.shape(), |at| ripple(at[1]));
    let decay =
        ArrayD::from_shape_fn(maxwellian.shape(), |at| -ripple[&at] * (1.125 + 0.25 * at[0] as f64) / 0.1);
    assert!(largest(&(simulation.collisions((maxwellian + ripple).view()).unwrap() - decay)) < 1e-12);
}

#[test]
fn the_parts_add_up_to_the_slope_of_a_step_and_leave_the_run_alone() {
    let wave = ("initial.rho", "1 + 0.3*sin(pi*x)");
    let walls = ("boundary.x", "{ type = 'wall', T = '1 + 3*t' }");
    for overrides in [
        &[wave, walls, ("force.x", "cos(9*t)"), ("velocity.reduced", "2"), ("collision.model", "shakhov")][..],
        &[wave, SECOND_AXIS, ("collision.model", "boltzmann"), ("time.method", "imex3")],
    ] {
        let [mut simulation, mut twin] = [(); 2].map(|()| Simulation::new(&line(overrides)).unwrap());
        simulation.advance_to(0.05).unwrap();
        let f = simulation.state();
        let whole = simulation.rhs(f.view()).unwrap();
        let parts = simulation.transport(f.view()).unwrap() + simulation.collisions(f.view()).unwrap();
        assert!(largest(&(&whole - parts)) < 1e-12 * largest(&whole));
        assert_eq!(twin.rhs_at(0.05, f.view()).unwrap(), whole);

        simulation.advance_to(0.05 + 1e-7).unwrap();
        assert!(largest(&((simulation.state() - f) / 1e-7 - &whole)) < 1e-4 * largest(&whole));
        twin.advance_to(0.05).and_then(|()| twin.advance_to(0.05 + 1e-7)).unwrap();
        assert_eq!(twin.state(), simulation.state());
    }
}

/// The one comes from the kernel by differences, and the other from the linearization and the Fourier symbols.
#[test]
fn the_jacobian_acts_on_a_wave_as_its_matrix_does() {
    let theta = [TAU * 3.0 / CELLS as f64, 0.0, 0.0];
    for overrides in [
        &[][..],
        &[("velocity.reduced", "2")],
        &[("velocity.reduced", "2"), ("collision.model", "shakhov")],
        &[("velocity.reduced", "1"), ("collision.model", "es-bgk")],
        &[("velocity.internal", "2"), ("collision.frequency", "rho*sqrt(T)")],
        &[("velocity.x", "{ rule = 'gauss-hermite', nodes = 12 }"), ("collision.model", "none")],
        &[SECOND_AXIS, ("collision.model", "boltzmann")],
    ] {
        let case = line(overrides);
        let simulation = Simulation::new(&case).unwrap();
        let (f, mut jacobian) = (simulation.state(), simulation.jacobian().unwrap());
        let unknowns = f.len() / CELLS;
        let shape = Array1::from_iter(
            f.iter().take(unknowns).zip(0..).map(|(f, node)| f * Complex64::cis(f64::from(node).sqrt())),
        );
        let wave = |shape: &Array1<Complex64>| {
            let value = |index: usize| {
                (shape[index % unknowns] * Complex64::cis(theta[0] * (index / unknowns) as f64)).re
            };
            ArrayD::from_shape_vec(f.raw_dim().slice(), (0..f.len()).map(value).collect()).unwrap()
        };
        let spectrum = rarefy::spectrum(&case, &SpectrumOptions::new().thetas(vec![theta])).unwrap();
        let matrix = spectrum.matrix(theta).unwrap();
        let expected = wave(&matrix.dot(&shape));
        let error = largest(&(jacobian.apply(wave(&shape).view()).unwrap() - &expected)) / largest(&expected);
        assert!(error < 1e-6, "{overrides:?}: {error:e}");

        let (values, vectors) = spectrum.eigenvectors(theta).unwrap();
        let residual = matrix.dot(&vectors) - &vectors * &Array1::from(values.clone());
        assert!(residual.iter().all(|entry| entry.norm() < 1e-8), "{overrides:?}");
        assert!((values[0].re - spectrum.eigenvalues(0)[0].re).abs() < 1e-8, "{overrides:?}");
    }
}

/// The tails of f are many decades below its peak, and WENO feels their relative change.
#[test]
fn the_jacobian_of_weno_is_its_derivative_in_the_tails_too() {
    for boundary in ["periodic", "{ type = 'wall', T = 1.3 }"] {
        let wave =
            [("space.scheme", "weno5"), ("initial.rho", "1 + 0.3*sin(pi*x)"), ("boundary.x", boundary)];
        let mut simulation = Simulation::new(&line(&wave)).unwrap();
        let (f, mut jacobian) = (simulation.state(), simulation.jacobian().unwrap());
        let pattern =
            |seed: usize| ArrayD::from_shape_fn(f.shape(), |at| ((seed * at[0] + at[1].pow(2)) as f64).sin());
        let mut product = |change: &ArrayD<f64>| jacobian.apply(change.view()).unwrap();
        let (one, other) = (pattern(3), pattern(7));
        let sum = product(&(&one + &other));
        let bound = if boundary == "periodic" { 1e-6 } else { 1e-4 };
        assert!(largest(&(product(&one) + product(&other) - &sum)) < bound * largest(&sum), "{boundary}");

        // In proportion to f, one small step is right for every node.
        let change = &one * &f;
        let mut rhs = |distance: f64| simulation.rhs((&f + distance * &change).view()).unwrap();
        let expected = (rhs(1e-6) - rhs(-1e-6)) / 2e-6;
        assert!(largest(&(product(&change) - &expected)) < bound * largest(&expected), "{boundary}");
    }

    let uniform = |scheme| Simulation::new(&line(&[("space.scheme", scheme)])).unwrap().jacobian().unwrap();
    let change = ArrayD::from_shape_fn(vec![CELLS, 20], |at| ((5 * at[0] + at[1].pow(2)) as f64).sin());
    let [weno, linear] = ["weno5", "upwind5"].map(|scheme| uniform(scheme).apply(change.view()).unwrap());
    assert!(largest(&(weno - &linear)) < 1e-8 * largest(&linear));
}

#[test]
fn modes_of_the_far_tail_have_their_eigenvectors_too() {
    let wide = [("velocity.x", "{ from = -16, to = 16, nodes = 60 }"), ("velocity.reduced", "2")];
    let theta = [0.5, 0.0, 0.0];
    let spectrum = rarefy::spectrum(&line(&wide), &SpectrumOptions::new().thetas(vec![theta])).unwrap();
    let (values, vectors) = spectrum.eigenvectors(theta).unwrap();
    let residual = spectrum.matrix(theta).unwrap().dot(&vectors) - &vectors * &Array1::from(values);
    assert!(residual.iter().all(|entry| entry.norm() < 1e-10));
}

#[test]
fn the_amplification_is_the_polynomial_of_the_method() {
    let factor = |time: &str, lambda| {
        rarefy::spectrum(&line(&[("time", time)]), &SpectrumOptions::new().thetas(vec![[0.0; 3]]))
            .unwrap()
            .amplification(lambda)
    };
    let lambda = Complex64::new(-70.0, 40.0);
    let (z, sigma) = (0.01 * lambda, 1.0 + 1e-3 * lambda);
    let taylor = 1.0 + z + z * z / 2.0 + z.powu(3) / 6.0 + z.powu(4) / 24.0;
    assert!((factor("{ end = 1, method = 'rk4', step = 0.01 }", lambda) - taylor).norm() < 1e-14);
    // Three inner steps, and an extrapolation over seven.
    let projected = sigma.powu(2) * (8.0 * sigma - 7.0);
    let pfe = "{ end = 1, method = 'pfe', step = 0.01, inner_step = 1e-3, k = 2 }";
    assert!((factor(pfe, lambda) - projected).norm() < 1e-14);
}

#[test]
fn an_f_that_cannot_work_is_refused_with_its_place() {
    let mut simulation = Simulation::new(&line(&[("velocity.reduced", "2")])).unwrap();
    let (marginal, mut f) = (simulation.distribution(), simulation.state());
    assert!(simulation.rhs(marginal.view()).unwrap_err().report(false).contains("[8, 2, 20]"));
    f[[2, 0, 9]] = -100.0;
    assert!(simulation.transport(f.view()).is_ok());
    assert!(simulation.collisions(f.view()).unwrap_err().to_string().contains("x = 0.625"));
    f[[2, 0, 9]] = f64::NAN;
    assert!(simulation.transport(f.view()).is_err() && simulation.rhs(f.view()).is_err());
    assert!(simulation.rhs(simulation.state().view()).is_ok());
    // This f is finite, but its fluxes are not.
    assert!(simulation.rhs((simulation.state() * 1e308).view()).is_err());
}
