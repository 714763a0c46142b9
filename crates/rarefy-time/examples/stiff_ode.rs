//! Projective integration of Kaps' problem, which is solved by y = (e⁻²ᵗ, e⁻ᵗ) at every ε.
//!
//! y₀′ = −(2 + 1/ε)y₀ + y₁²/ε and y₁′ = y₀ − y₁ − y₁². Plain RK4 would need Δt < 2.8ε.

use rarefy_time::{Error, Integrator, Method, Ode, Projective, Tableau};

const EPSILON: f64 = 1e-9;

/// The largest error at t = 1, and the evaluations that it took.
fn solve(steps: u32) -> Result<(f64, u64), Error> {
    let mut ode = Ode::new(2, |_, y, slope| {
        slope[0] = (y[1] * y[1] - y[0]) / EPSILON - 2.0 * y[0];
        slope[1] = y[0] - y[1] - y[1] * y[1];
    });
    // The fast eigenvalue is near −1/ε, so inner steps of δt = ε damp it.
    let method = Method::Projective(Projective::new(Tableau::rk4(), EPSILON, 2)?.corrected(true));
    let (mut integrator, mut y, step) = (Integrator::new(), vec![1.0, 1.0], 1.0 / f64::from(steps));
    for index in 0..steps {
        integrator.step(&method, &mut ode, f64::from(index) * step, step, &mut y);
    }
    let error = (y[0] - f64::exp(-2.0)).abs().max((y[1] - f64::exp(-1.0)).abs());
    Ok((error, ode.evaluations()))
}

fn main() -> Result<(), Error> {
    println!("steps  evaluations     error");
    for steps in [2, 4, 8, 16] {
        let (error, evaluations) = solve(steps)?;
        println!("{steps:5}  {evaluations:11}  {error:8.2e}");
    }
    Ok(())
}

#[test]
fn the_error_falls_at_fourth_order() {
    let order = (solve(8).unwrap().0 / solve(16).unwrap().0).log2();
    assert!((order - 4.0).abs() < 0.3, "{order}");
}
