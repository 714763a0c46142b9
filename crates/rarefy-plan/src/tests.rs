//! The planner's small model against all eigenvalues of the full operator.

use std::f64::consts::PI;

use rarefy_collision::{Collision, Frequency, Linearization, Model};
use rarefy_grid::{Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Complex64, Method, MethodName as Name};
use rarefy_transport::{Boundary, Scheme};

use crate::envelope::Envelope;
use crate::propagator::split_amplifications;
use crate::search::{Margin, Search};
use crate::settings::TimeSettings;
use crate::stability::{Amplitude, Stability};
use crate::wariness::Wariness;

const END: f64 = 10.0;
/// Each limit must be within this share of the true one.
const TOLERANCE: f64 = 0.05;

/// A periodic unit box with these cells.
fn periodic(
    cells: &[usize],
    velocity: VelocityGrid,
    scheme: Scheme,
    model: Model,
    epsilon: f64,
) -> Semidiscretization {
    Semidiscretization {
        space: SpaceGrid::new(cells.iter().map(|&cells| SpaceAxis::uniform(0.0, 1.0, cells)).collect()),
        velocity,
        scheme,
        boundaries: vec![[Boundary::Periodic, Boundary::Periodic]; cells.len()],
        bodies: Vec::new(),
        force: [0.0; 3],
        schedule: None,
        collision: Collision::new(model, epsilon, Frequency::constant(1.0)),
        density: 1.0,
    }
}

/// The methods whose limit differs from that of the dense operator, on wavenumbers of its own.
fn disagreements(equation: &Semidiscretization, gas: Gas, thetas: &[[f64; 3]]) -> Vec<String> {
    let envelope = Envelope::of(equation, [gas].into_iter());
    let given = &TimeSettings::until(END);
    let (stability, rate) = (&Stability::new(equation, &envelope, END, 1.0), envelope.rates[0]);
    let full = Linearization::new(&equation.collision, &equation.velocity, gas);
    let symbols = || thetas.iter().map(|&theta| equation.symbols(theta));
    let dense: Vec<Complex64> = symbols().flat_map(|s| full.eigenvalues(rate, &s).unwrap()).collect();
    let is_stable = |method: &Method, step: f64| match method {
        Method::Imex(_) => symbols().all(|s| {
            split_amplifications(&full, rate, &s, method, step).unwrap()[0].norm()
                <= stability.allowed_gain(step)
        }),
        _ => stability.damps(method, step, &dense),
    };
    let search = Search {
        stability,
        given,
        margin: Margin::Linear,
        wariness: Wariness::of(given),
        envelope,
        wavenumber: None,
    };
    let disagreement = |name: Name| {
        let method = search.best(&name).unwrap().method;
        let limit = stability.largest_step(&method, Amplitude::Small).unwrap();
        let [below, above] = [-TOLERANCE, TOLERANCE].map(|shift| is_stable(&method, (1.0 + shift) * limit));
        (!below || above).then(|| {
            let share = (1..300).rev().map(|i| 0.01 * f64::from(i)).find(|s| is_stable(&method, s * limit));
            format!("{} is stable to {share:.2?} of the planner's limit", name.name())
        })
    };
    [Name::Rk4, Name::Prk4, Name::Imex3, Name::Imex4].into_iter().filter_map(disagreement).collect()
}

#[test]
fn step_limits_match_dense_eigenvalues_in_1d() {
    let thetas: Vec<[f64; 3]> = (0..=24).map(|i| [f64::from(i) * PI / 24.0, 0.0, 0.0]).collect();
    let gas = Gas { rho: 1.0, u: [0.5, 0.0, 0.0], temperature: 1.2 };
    let prandtl = 2.0 / 3.0;
    let models =
        [(Model::Bgk, 0), (Model::Bgk, 2), (Model::Shakhov { prandtl }, 2), (Model::EsBgk { prandtl }, 2)];
    let mut faults = Vec::new();
    for scheme in [Scheme::Upwind1, Scheme::Weno3, Scheme::Weno5] {
        for (model, reduced) in &models {
            for epsilon in [1.0, 1e-2, 1e-3, 1e-4, 1e-5, 1e-8] {
                let velocity = VelocityGrid::new(&[VelocityAxis::midpoint(-6.0, 6.0, 16)], *reduced);
                let equation = periodic(&[100], velocity, scheme, model.clone(), epsilon);
                let describe =
                    |fault| format!("{scheme:?}, {model:?}, {reduced} reduced, ε = {epsilon:e}: {fault}");
                faults.extend(disagreements(&equation, gas, &thetas).into_iter().map(describe));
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
        let velocity =
            VelocityGrid::new(&[6, 6].map(|nodes| VelocityAxis::gauss_hermite(nodes, 0.0, 1.0)), 0);
        let equation = periodic(&[40, 25], velocity, Scheme::Weno3, Model::Bgk, epsilon);
        let faults = disagreements(&equation, Gas { u: [0.4, -0.3, 0.0], ..Gas::UNIT }, &thetas);
        assert!(faults.is_empty(), "ε = {epsilon:e}: {faults:?}");
    }
}
