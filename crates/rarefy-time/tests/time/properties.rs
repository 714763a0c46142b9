//! What methods say of themselves, against published values.

use ndarray::Array1;
use rarefy_time::{
    ArrayOde, Complex64, ImexTableau, Integrator, Level, Method, MethodName, Ode, Projective, Tableau,
};

#[test]
fn orders_follow_from_the_coefficients() {
    for name in MethodName::ALL {
        let digit = name.name().chars().last().and_then(|last| last.to_digit(10));
        let expected = digit.unwrap_or(if name.name().ends_with("fe") { 1 } else { 4 });
        assert_eq!(name.order(), expected as usize, "{name:?}");
    }
    // Butcher's method of six stages.
    let a: [&[f64]; 5] = [
        &[0.25],
        &[0.125, 0.125],
        &[0.0, -0.5, 1.0],
        &[3.0 / 16.0, 0.0, 0.0, 9.0 / 16.0],
        &[-3.0 / 7.0, 2.0 / 7.0, 12.0 / 7.0, -12.0 / 7.0, 8.0 / 7.0],
    ];
    let b = [7.0, 0.0, 32.0, 12.0, 32.0, 7.0].map(|weight| weight / 90.0);
    assert_eq!(Tableau::new(&a, &b).unwrap().order(), 5);
    // Of third order for linear equations only.
    assert_eq!(Tableau::new(&[&[1.0 / 3.0], &[0.0, 0.5]], &[0.0, 0.0, 1.0]).unwrap().order(), 2);
}

#[test]
fn largest_steps_are_the_known_limits() {
    let decay = [Complex64::from(-1.0)];
    for (tableau, limit) in
        [(Tableau::forward_euler(), 2.0), (Tableau::rk3(), 2.5127), (Tableau::rk4(), 2.7853)]
    {
        assert!((Method::Explicit(tableau).largest_step(&decay).unwrap() / limit - 1.0).abs() < 0.005);
    }
    assert_eq!(Method::Explicit(Tableau::forward_euler()).largest_step(&[Complex64::I]), None);
    assert_eq!(Method::Imex(ImexTableau::ars443()).largest_step(&decay), Some(f64::INFINITY));

    // Inner steps of ε remove the fast mode, and leave the limit of the slow one.
    let method = Method::Projective(Projective::new(Tableau::rk4(), 1e-6, 2).unwrap());
    let limit = method.largest_step(&[decay[0], 1e6 * decay[0]]).unwrap();
    assert!((limit / 2.7853 - 1.0).abs() < 0.005, "{limit}");
}

#[test]
fn a_weakly_damped_wave_has_a_short_limit_and_an_undamped_one_has_none() {
    let euler = Method::Explicit(Tableau::forward_euler());
    for decay in [1e-2, 5e-3, 1e-3, 2e-6] {
        let lambda = Complex64::new(-decay, 1.0);
        let exact = 2.0 * decay / lambda.norm_sqr();
        let limit = euler.largest_step(&[lambda, Complex64::ZERO]).unwrap();
        assert!((limit / exact - 1.0).abs() < 0.005, "{limit} against {exact}");
    }
    assert_eq!(Method::Explicit(Tableau::rk2()).largest_step(&[Complex64::I]), None);
}

#[test]
fn no_step_is_stable_for_a_mode_that_grows_or_is_not_finite() {
    for method in [Method::Explicit(Tableau::rk4()), Method::Imex(ImexTableau::ars443())] {
        for lambda in [1.0, f64::NAN, f64::NEG_INFINITY].map(Complex64::from) {
            assert_eq!(method.largest_step(&[lambda]), None, "{lambda}");
            assert_eq!(method.largest_step(&[-Complex64::ONE, lambda]), None, "{lambda}");
        }
        // A conserved mode, as an eigenvalue solver finds it.
        assert!(method.largest_step(&[-1.0, 1e-15].map(Complex64::from)).is_some_and(|step| step > 2.7));
    }
}

#[test]
fn an_array_takes_the_steps_of_a_vector() {
    let projective = Projective::new(Tableau::rk3(), 1e-3, 2).unwrap().telescopic(vec![Level::widest(2)]);
    let method = Method::Projective(projective);
    let mut vector = vec![1.0];
    let mut array = Array1::from(vector.clone());
    let mut plain = Ode::new(1, |t, y, slope| slope[0] = t - y[0] * y[0]);
    let mut shaped = ArrayOde::new(1, |t, y, mut slope| slope[0] = t - y[0] * y[0]);
    Integrator::new().step(&method, &mut plain, 0.0, 0.1, &mut vector);
    Integrator::new().step(&method, &mut shaped, 0.0, 0.1, &mut array);
    assert_eq!((array[0], shaped.evaluations()), (vector[0], plain.evaluations()));
}

/// The relative error of PRK4 on y′ = −y at t = 1, with δt = 1e-4.
fn projective_error(k: usize, corrected: bool, steps: i32) -> f64 {
    let method = Method::Projective(Projective::new(Tableau::rk4(), 1e-4, k).unwrap().corrected(corrected));
    let step = 1.0 / f64::from(steps);
    method.amplification(Complex64::from(-1.0), step).re.powi(steps) * std::f64::consts::E - 1.0
}

#[test]
fn inner_steps_leave_the_derived_error_terms() {
    for (k, steps) in [(1, 200), (2, 50), (3, 400)] {
        let [inner, step, count] = [1e-4, 1.0 / f64::from(steps), k as f64];
        let second = 0.5 * inner * (count - 1.0 - count * (count + 1.0) * inner / step);
        let third = (7.0 * count - 5.0) * inner * step / 12.0;
        let plain = projective_error(k, false, steps);
        assert!((plain / (second - third) - 1.0).abs() < 0.03, "K = {k}: {plain:e}");
        // Both δt·Δt and δt² would be larger.
        let corrected = projective_error(k, true, steps);
        assert!(
            corrected.abs() < 3.0 * inner * (step * step + 30.0 * inner * inner / step),
            "K = {k}: {corrected:e}"
        );
    }
}

#[test]
fn two_halves_are_undone_as_one_step() {
    let method = Method::Explicit(Tableau::forward_euler());
    let mut ode = Ode::new(1, |t, y, slope| slope[0] = y[0] + t);
    let mut integrator = Integrator::new();
    let mut y = vec![1.0];
    integrator.step_in_halves(&method, &mut ode, 0.0, 2.0, &mut y);
    assert_eq!(y, [5.0]);
    integrator.undo(&mut y);
    assert_eq!(y, [1.0]);
}
