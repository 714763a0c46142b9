//! The planner's small model against all eigenvalues of the full operator.

use std::f64::consts::PI;

use rarefy_case::Method as Name;
use rarefy_collision::Linearization;
use rarefy_time::{Complex64, Method};

use super::search::{Given, Search};
use super::{Envelope, Stability};
use crate::Case;
use crate::setup::Problem;
use crate::spectrum::split_amplifications;

/// Each limit must be within this share of the true one.
const TOLERANCE: f64 = 0.05;

/// A moving gas, with `extra` in its velocity table.
fn moving_gas(scheme: &str, model: &str, extra: &str, epsilon: f64) -> Problem {
    let text = format!(
        "space = {{ x = {{ from = 0, to = 1, cells = 100 }}, scheme = '{scheme}' }}
         velocity = {{ x = {{ from = -6, to = 6, nodes = 16 }}{extra} }}
         collision = {{ model = '{model}', epsilon = {epsilon:e} }}
         initial = {{ rho = 1, ux = 0.5, T = 1.2 }}
         boundary.x = 'periodic'
         time.end = 10"
    );
    Problem::new(&Case::from_toml(&text).unwrap()).unwrap()
}

/// The methods whose limit differs from that of the dense operator, on wavenumbers of its own.
fn disagreements(problem: &Problem, thetas: &[[f64; 3]]) -> Vec<String> {
    let envelope = Envelope::of(problem, problem.given_gas());
    let (stability, rate) = (&Stability::new(problem, &envelope), envelope.rates[0]);
    let full = Linearization::new(&problem.collision, &problem.velocity, envelope.state.into());
    let symbols = || thetas.iter().map(|&theta| problem.symbols(theta));
    let dense: Vec<Complex64> = symbols().flat_map(|s| full.eigenvalues(rate, &s).unwrap()).collect();
    let is_stable = |method: &Method, step: f64| match method {
        Method::Imex(_) => symbols().all(|s| {
            split_amplifications(&full, rate, &s, method, step).unwrap()[0].norm()
                <= stability.allowed_gain(step)
        }),
        _ => stability.damps(method, step, &dense),
    };
    let search = Search { stability, given: Given { corrected: true, ..Given::default() } };
    let disagreement = |name: Name| {
        let method = search.best(name).unwrap().method;
        let limit = stability.largest_step(&method).unwrap();
        let [below, above] = [-TOLERANCE, TOLERANCE].map(|shift| is_stable(&method, (1.0 + shift) * limit));
        (!below || above).then(|| {
            let share = (1..300).rev().map(|i| 0.01 * f64::from(i)).find(|s| is_stable(&method, s * limit));
            format!("{} is stable to {share:.2?} of the planner's limit", name.name())
        })
    };
    [Name::Rk4, Name::Prk4, Name::Imex3].into_iter().filter_map(disagreement).collect()
}

#[test]
fn step_limits_match_dense_eigenvalues_in_1d() {
    let thetas: Vec<[f64; 3]> = (0..=24).map(|i| [f64::from(i) * PI / 24.0, 0.0, 0.0]).collect();
    let reduced = ", reduced = 2";
    let mut faults = Vec::new();
    for scheme in ["upwind1", "weno3", "weno5"] {
        for (model, extra) in [("bgk", ""), ("bgk", reduced), ("shakhov", reduced), ("es-bgk", reduced)] {
            for epsilon in [1.0, 1e-2, 1e-3, 1e-4, 1e-5, 1e-8] {
                let found = disagreements(&moving_gas(scheme, model, extra, epsilon), &thetas);
                faults.extend(
                    found.iter().map(|fault| format!("{scheme}, {model}{extra}, ε = {epsilon:e}: {fault}")),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn step_limits_match_dense_eigenvalues_in_2d() {
    let angle = |i: i32| f64::from(i) * PI / 6.0;
    let thetas: Vec<[f64; 3]> =
        (0..=6).flat_map(|i| (-5..=6).map(move |j| [angle(i), angle(j), 0.0])).collect();
    for epsilon in [1e-1, 1e-5] {
        let text = format!(
            "space = {{ x = {{ from = 0, to = 1, cells = 40 }}, y = {{ from = 0, to = 1, cells = 25 }}, scheme = 'weno3' }}
             velocity = {{ x = {{ rule = 'gauss-hermite', nodes = 6 }}, y = {{ rule = 'gauss-hermite', nodes = 6 }} }}
             collision.epsilon = {epsilon:e}
             initial = {{ rho = 1, ux = 0.4, uy = -0.3, T = 1 }}
             boundary = {{ x = 'periodic', y = 'periodic' }}
             time.end = 10"
        );
        let faults = disagreements(&Problem::new(&Case::from_toml(&text).unwrap()).unwrap(), &thetas);
        assert!(faults.is_empty(), "ε = {epsilon:e}: {faults:?}");
    }
}

#[test]
fn the_memory_limit_counts_every_copy_of_f() {
    for method in ["fe", "rk2", "rk3", "rk4", "pfe", "prk2", "prk3", "prk4", "imex2", "imex3", "telescopic"] {
        let time = format!("{{ end = 0.1, method = '{method}' }}");
        let case = Case::load_with("sod", [("time", &*time), ("collision.frequency", "rho")]).unwrap();
        let held = super::plan(&case).unwrap().memory_bytes as f64 / (8000.0 * 8.0);
        assert_eq!(held, crate::limits::copies(case.spec().time.method), "{method}");
    }
}
