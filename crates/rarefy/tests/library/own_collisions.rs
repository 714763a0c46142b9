//! A program's own collision model.

use rarefy::{Case, Cell, CollisionModel, ErrorKind, Simulation, SpectrumOptions, solve};

/// q as a function of (v, M, f) at each unknown.
struct Pointwise([f64; 2], fn([f64; 3], f64, f64) -> f64);

const BGK: Pointwise = Pointwise([1.0, 1.0], |_, m, f| m - f);
const SPREAD: Pointwise = Pointwise([1.0, 4.0], |v, m, f| (4.0 - 3.0 / (1.0 + v[0] * v[0])) * (m - f));

impl CollisionModel for Pointwise {
    fn name(&self) -> &str {
        "point\nwise"
    }

    fn rates(&self) -> [f64; 2] {
        self.0
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        let mass: f64 = cell.weights().iter().zip(cell.f()).map(|(weight, f)| weight * f).sum();
        assert!((mass / cell.state().rho - 1.0).abs() < 1e-13);
        for (i, (q, &v)) in q.iter_mut().zip(cell.velocities().iter().cycle()).enumerate() {
            *q = self.1(v, cell.maxwellian()[i], cell.f()[i]);
        }
    }
}

fn wave(overrides: &[(&str, &str)]) -> Case {
    Case::load_with("density-wave", overrides.iter().copied()).unwrap()
}

fn distance(a: &Case, b: &Case) -> f64 {
    let [a, b] = [a, b].map(|case| solve(case).unwrap().fields());
    let pairs = a.names().flat_map(|name| a[name].iter().zip(&b[name]));
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn a_written_bgk_equals_the_built_in_one() {
    let hermite = ("velocity.y", "{ rule = 'gauss-hermite', nodes = 7 }");
    for case in [
        wave(&[("velocity.x.nodes", "29"), ("collision.frequency", "rho")]),
        wave(&[hermite, ("velocity.reduced", "1"), ("initial.uy", "0.3*cos(2*pi*x)")]),
    ] {
        let distance = distance(&case, &case.with_collision(BGK));
        assert!(distance < 1e-12, "{distance:e}");
    }
}

#[test]
fn the_term_is_the_models_own() {
    let case = wave(&[("time.method", "rk4"), ("time.cfl", "0.05")]);
    let twice = case.with_collision(Pointwise([2.0, 2.0], |_, m, f| 2.0 * (m - f)));
    assert!(distance(&twice, &case.set("collision.frequency", 2).unwrap()) < 1e-12);
    assert!(distance(&twice, &case) > 1e-3);
}

#[test]
fn every_model_conserves_and_has_the_fluid_limit_without_imex() {
    let case = wave(&[("collision.epsilon", "1e-8"), ("space.scheme", "upwind3")]);
    assert_eq!(rarefy::plan(&case).unwrap().method, "imex3");
    for model in [BGK, SPREAD] {
        let own = case.with_collision(model);
        let summary = solve(&own).unwrap().summary();
        let drift = summary.drift.mass.max(summary.drift.momentum).max(summary.drift.energy);
        assert!(drift < 1e-13 && summary.rhs_evaluations < 5000 && summary.retries == 0, "{summary:?}");
        assert!(summary.inner_step.is_some(), "{summary:?}");
        assert!(rarefy::plan(&own).unwrap().alternatives.iter().all(|other| other.method != "imex3"));
        assert!(distance(&own, &case) < 1e-4);
    }
}

#[test]
fn what_cannot_work_is_bad_input() {
    for (key, value) in
        [("time.method", "imex3"), ("collision.model", "shakhov"), ("collision.equilibrium", "sampled")]
    {
        let error = solve(&wave(&[]).with_collision(BGK).set(key, value).unwrap()).err().unwrap();
        assert_eq!((error.kind(), error.key()), (ErrorKind::BadInput, Some(key)));
    }
    for rates in [[2.0, 1.0], [0.0, 1.0], [1.0, f64::NAN], [1.0, f64::INFINITY]] {
        let error = solve(&wave(&[]).with_collision(Pointwise(rates, BGK.1))).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::BadInput, "{rates:?}");
    }
    assert!(rarefy::spectrum(&wave(&[]).with_collision(BGK), &SpectrumOptions::new()).is_ok());
}

#[test]
fn a_term_that_is_not_finite_fails_the_run_and_keeps_the_state() {
    let broken = Pointwise([1.0, 1.0], |v, m, f| v[0].sqrt() * (m - f));
    let mut simulation = Simulation::new(&wave(&[]).with_collision(broken)).unwrap();
    let (before, error) = (simulation.fields(), simulation.run().unwrap_err());
    assert_eq!(error.kind(), ErrorKind::RunFailed);
    assert!(error.to_string().contains("writes a finite value"), "{error}");
    assert_eq!(simulation.fields()["rho"], before["rho"]);
}

#[test]
fn stored_files_do_not_pass_for_bgk() {
    let (plain, folder) = (wave(&[]), tempfile::tempdir().unwrap());
    let (own, path) = (plain.with_collision(SPREAD), folder.path().join("own.rarefy"));
    assert_eq!(Case::from_toml(&own.to_toml()).unwrap_err().key(), Some("collision.model"));

    let mut first = Simulation::new(&own).unwrap();
    first.advance_to(0.05).unwrap();
    first.save(&path).unwrap();
    let mut second = Simulation::resume(&own, &path).unwrap();
    assert_eq!(second.take_warnings(), [""; 0]);
    first.run().unwrap();
    second.run().unwrap();
    assert_eq!(first.fields()["qx"], second.fields()["qx"]);

    let warnings = Simulation::resume(&plain, &path).unwrap().take_warnings();
    assert!(warnings.iter().any(|warning| warning.contains("the collision model was")), "{warnings:?}");
}

#[test]
fn steps_after_the_first_allocate_nothing() {
    let mut simulation = Simulation::new(&Case::load("sod").unwrap().with_collision(BGK)).unwrap();
    simulation.step().unwrap();
    assert_eq!(allocation_counter::measure(|| simulation.step().unwrap()).count_total, 0);
}
