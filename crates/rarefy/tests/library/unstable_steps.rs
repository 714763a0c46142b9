//! Plans hold at a finite amplitude, and the watch catches the steps that do not.

use rarefy::{Case, Cell, CollisionModel, Simulation, plan, solve};

const PLATES: &str = r#"
space.x = { from = 0, to = 1, cells = 40 }
velocity = { x = { rule = "half-range-hermite", nodes = 16 }, reduced = 2 }
collision.epsilon = 0.001
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "wall", T = 0.95 }, x_upper = { type = "wall", T = 1.05 } }
time = { end = 2, method = "prk4" }
"#;

/// The keys of a case on the unit line, with two reduced dimensions.
fn line(cells: usize, keys: &str) -> Case {
    Case::from_toml(&format!(
        "space.x = {{ from = 0, to = 1, cells = {cells} }}\nvelocity.reduced = 2\n{keys}"
    ))
    .unwrap()
}

fn codes(simulation: &Simulation) -> Vec<&str> {
    simulation.warnings().iter().map(|warning| &*warning.code).collect()
}

/// The range of T at the end is that of RK4 with short steps, and no step was taken again.
#[track_caller]
fn assert_temperatures(case: &Case, expected: [f64; 2], tolerance: f64) {
    let simulation = solve(case).unwrap();
    let values = simulation.fields()["T"].to_vec();
    let found = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
    assert!((0..2).all(|end| (found[end] - expected[end]).abs() < tolerance), "{found:?}");
    assert_eq!((simulation.summary().retries, simulation.summary().unstable_steps), (0, 0));
}

#[test]
fn a_wall_whose_temperature_swings_by_a_percent_keeps_the_gas_within_that() {
    let keys = "collision.epsilon = 0.001\ninitial = { rho = 1, T = 1 }\ntime.end = 0.5
        boundary = { x_lower = { type = 'wall', T = '1 + 0.01*sin(20*t)^2' }, x_upper = 'specular' }";
    for method in ["auto", "prk4", "telescopic"] {
        let case = line(32, keys).set_all([("time.method", method), ("time.corrected", "true")]).unwrap();
        assert_temperatures(&case, [0.9997, 1.0022], 1e-4);
    }
}

#[test]
fn a_k_that_is_planned_around_a_step_has_a_margin() {
    let keys = "collision.epsilon = 0.0002\ntime = { end = 0.2, method = 'prk4', cfl = 0.25 }
        initial = { rho = 'if(x < 0.5, 1, 0.125)', p = 'if(x < 0.5, 1, 0.1)' }";
    assert_temperatures(&line(100, keys), [0.6128, 1.2833], 2e-3);
    for cfl in [0.1, 0.13, 0.16, 0.19, 0.22, 0.25, 0.3] {
        let planned = plan(&line(100, keys).set("time.cfl", cfl).unwrap()).unwrap();
        assert!(planned.step <= 0.81 * planned.largest_step.unwrap(), "{planned:?}");
    }
}

#[test]
fn planned_telescopic_steps_never_raise_h() {
    let keys = "collision = { model = 'es-bgk', epsilon = 6e-5 }\nboundary.x = 'periodic'
        initial = { rho = '1 + 7*(abs(x - 0.5) < 0.2)', T = 1 }\ntime = { end = 0.15, method = 'telescopic' }";
    assert_temperatures(&line(32, keys), [0.6346, 1.5262], 0.012);
    let mut simulation = Simulation::new(&line(32, keys)).unwrap();
    while !simulation.is_finished() {
        let before = simulation.record().entropy;
        simulation.step().unwrap();
        assert!(simulation.record().entropy < before);
    }
}

#[test]
fn steps_that_only_small_disturbances_bear_get_a_warning_before_the_gas_is_spoilt() {
    let steps = [("time.inner_step", "0.00108"), ("time.k", "3"), ("time.step", "0.025")];
    let case = Case::from_toml_with(PLATES, steps).unwrap();
    let mut simulation = Simulation::new(&case).unwrap();
    assert!(simulation.warnings().is_empty());
    while !codes(&simulation).contains(&"unstable-steps") {
        assert!(simulation.fields()["T"].iter().all(|temperature| (temperature - 1.0).abs() < 0.07));
        simulation.step().unwrap();
    }
    let summary = simulation.summary();
    assert_eq!(
        (summary.unstable_steps, summary.retries, summary.rhs_evaluations),
        (1, 0, 16 * summary.steps)
    );
    assert_temperatures(&case.set_all(simulation.warnings()[0].overrides()).unwrap(), [0.958, 1.042], 2e-3);
    // The same steps are stable with the linear weights.
    assert_temperatures(&case.set("space.scheme", "upwind5").unwrap(), [0.958, 1.042], 2e-3);
}

#[test]
fn steps_that_leave_ripples_at_weak_shocks_get_a_warning() {
    let keys =
        "collision.epsilon = 1e-6\nboundary.x = 'periodic'\ntime = { end = 1, method = 'prk4', cfl = 1.2 }
        initial = { rho = '1 + 0.02*(x < 0.5)', T = 1 }";
    assert_eq!(codes(&solve(&line(32, keys)).unwrap()), ["unstable-steps"]);
    assert!(solve(&line(32, keys).set("time.cfl", 0.7).unwrap()).unwrap().warnings().is_empty());
}

/// BGK at this many times the rate that it tells the planner.
struct Understated(f64);

impl CollisionModel for Understated {
    fn name(&self) -> &str {
        "understated"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0; 2]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        for ((q, m), f) in q.iter_mut().zip(cell.maxwellian()).zip(cell.f()) {
            *q = self.0 * (m - f);
        }
    }
}

#[test]
fn a_planned_run_undoes_an_unstable_step_and_resumes_as_it_would_have_gone_on() {
    let honest =
        Case::from_toml_with(PLATES, [("collision.epsilon", "3e-4"), ("time.corrected", "true")]).unwrap();
    let case = honest.with_collision(Understated(1.25));
    let mut simulation = Simulation::new(&case).unwrap();
    while simulation.summary().unstable_steps == 0 {
        assert!(!simulation.is_finished());
        simulation.step().unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    simulation.save(&path).unwrap();
    let mut resumed = Simulation::resume(&case, &path).unwrap();
    simulation.run().unwrap();
    resumed.run().unwrap();
    assert_eq!(resumed.distribution(), simulation.distribution());
    assert!(!codes(&simulation).contains(&"unstable-steps"));

    let exact = solve(
        &honest.set_all([("collision.frequency", "1.25"), ("time", "{ end = 2, method = 'rk4' }")]).unwrap(),
    )
    .unwrap();
    let (found, exact) = (simulation.fields(), exact.fields());
    let error = found["T"].iter().zip(&exact["T"]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(error < 1e-3, "{error}");
}
