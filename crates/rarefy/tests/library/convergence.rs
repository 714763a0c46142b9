//! Studies measure the orders that theory gives, and say what ends them.

use std::ops::ControlFlow;

use rarefy::{Case, Convergence, ConvergenceOptions, ErrorKind, Options, Reference, Refine, converge};

fn options(refine: Refine, levels: usize) -> ConvergenceOptions {
    ConvergenceOptions::new(refine).levels(levels).machine(Options::new().threads(1))
}

fn case(name: &str, settings: &str) -> Case {
    Case::load_with(name, settings.split_whitespace().map(|pair| pair.split_once('=').unwrap())).unwrap()
}

fn study(name: &str, settings: &str, refine: Refine, levels: usize) -> Convergence {
    converge(&case(name, settings), &options(refine, levels)).unwrap()
}

#[track_caller]
fn assert_order(study: &Convergence, design: f64) {
    let order = study.levels().last().unwrap().order("rho").unwrap().l1;
    assert!((order - design).abs() < 0.25, "{order}: {:?}", study.notes());
}

#[track_caller]
fn assert_says(study: &Convergence, words: &str) {
    assert!(study.notes().iter().any(|note| note.contains(words)), "{:?}", study.notes());
}

#[test]
fn fifth_order_shows_through_a_first_order_time_method() {
    let study = study("density-wave", "space.scheme=upwind5 time.method=fe", Refine::Space, 2);
    assert_eq!(study.reference(), Reference::Successive);
    assert_order(&study, 5.0);
    for level in study.levels() {
        assert!(level.time_error.unwrap() < 0.1 * level.error("rho").unwrap().l1);
    }
}

#[test]
fn free_streaming_is_its_own_reference() {
    let settings = "collision.model=none space.scheme=upwind3 velocity.reduced=2";
    let study = study("density-wave", settings, Refine::Space, 2);
    assert_eq!(study.reference(), Reference::FreeStreaming);
    assert_order(&study, 3.0);
    assert!((study.levels()[1].order("T").unwrap().max - 3.0).abs() < 0.25);
}

#[test]
fn both_axes_of_a_plane_are_refined() {
    let text = r#"
        space = { x = { from = 0, to = 1, cells = 12 }, y = { from = 0, to = 2, cells = 10 }, scheme = "upwind3" }
        velocity = { x = { rule = "gauss-hermite", nodes = 6 }, y = { rule = "gauss-hermite", nodes = 6 } }
        collision = { epsilon = 1 }
        initial = { rho = "1 + 0.1 * sin(2 * pi * x + pi * y)", T = 1 }
        boundary = { x = "periodic", y = "periodic" }
        time = { end = 0.03 }"#;
    let study = converge(&Case::from_toml(text).unwrap(), &options(Refine::Space, 2)).unwrap();
    assert_eq!(study.levels()[1].cells, [24, 20]);
    assert_order(&study, 3.0);
}

#[test]
fn a_shock_tube_is_limited_by_its_jumps() {
    let study = study("sod", "space.x.cells=40", Refine::Space, 2);
    assert_eq!(study.reference(), Reference::Riemann);
    assert_says(&study, "discontinuity");
}

#[test]
fn a_time_study_keeps_one_method() {
    assert_order(&study("density-wave", "time.method=rk2", Refine::Time, 3), 2.0);
    let automatic = study("density-wave", "collision.epsilon=1e-4", Refine::Time, 4);
    assert!(automatic.levels().windows(2).all(|pair| pair[0].summary.method == pair[1].summary.method));
}

#[test]
fn the_inner_step_error_and_round_off_are_named() {
    let settings = "collision.epsilon=1e-6 time.method=prk4 time.k=2";
    assert_says(&study("density-wave", settings, Refine::Time, 3), "time.corrected = true removes it");
    assert_says(&study("density-wave", "time.method=rk4 time.step=1e-4", Refine::Time, 2), "round-off");
}

#[test]
fn the_fluid_limit_is_approached_at_first_order_down_to_the_error_of_the_grid() {
    assert_order(&study("density-wave", "collision.epsilon=1e-3", Refine::Epsilon, 2), 1.0);
    let sod = study("sod", "space.x.cells=40", Refine::Epsilon, 2);
    assert_eq!(sod.levels()[1].summary.inner_step, Some(1e-5 / 10.0));
    assert_says(&sod, "the grid's own error");
}

#[test]
fn steps_that_cannot_follow_epsilon_are_planned() {
    assert_says(&study("density-wave", "time.method=rk4 time.step=2e-3", Refine::Epsilon, 2), "the planner");
}

#[test]
fn the_midpoint_rule_converges_faster_than_any_scheme() {
    let study = study("density-wave", "velocity.x.nodes=14 space.x.cells=128", Refine::Velocity, 2);
    assert!(study.levels()[1].order("rho").unwrap().l1 > 6.0, "{:?}", study.levels());
}

#[test]
fn bad_input_is_refused_before_any_step_and_an_observer_can_stop() {
    let kind = |name, settings, refine, levels| {
        let stop = |_, _: &_| ControlFlow::Break(());
        rarefy::converge_with(&case(name, settings), &options(refine, levels), stop).unwrap_err().kind()
    };
    assert_eq!(kind("sod", "", Refine::Space, 2), ErrorKind::Interrupted);
    for (name, settings, refine, levels) in [
        ("sod", "", Refine::Space, 1),
        ("sod", "", Refine::Space, usize::MAX),
        ("sod", "", Refine::Time, 10),
        ("sod", "time.end=0", Refine::Time, 2),
        ("sod", "initial.file=start.csv", Refine::Space, 2),
        ("shock-bubble", "", Refine::Space, 10),
        ("density-wave", "collision.model=none", Refine::Epsilon, 2),
    ] {
        assert_eq!(kind(name, settings, refine, levels), ErrorKind::BadInput, "{settings} {levels}");
    }
}

#[test]
fn a_time_study_holds_the_inner_steps_of_a_telescopic_method_or_is_refused() {
    let settings = "time.method=telescopic collision.frequency=rho collision.model=es-bgk velocity.reduced=2";
    let found = study("density-wave", &format!("{settings} collision.epsilon=1e-8"), Refine::Time, 2);
    let per_step = |summary: &rarefy::Summary| summary.rhs_evaluations / summary.steps;
    let steps: Vec<_> =
        found.levels().iter().map(|level| &level.summary).map(|s| (s.k, s.inner_step, per_step(s))).collect();
    assert!(steps[0] == steps[1] && steps[0].2 > 4 * (1 + steps[0].0.unwrap() as u64), "{steps:?}");

    let barely_stiff = case("density-wave", "time.method=telescopic collision.epsilon=1e-3");
    let error = converge(&barely_stiff, &options(Refine::Time, 4)).unwrap_err();
    assert!(error.to_string().contains("more than the finest Δt"), "{error}");
}

#[test]
fn a_level_without_inner_steps_is_called_runge_kutta() {
    for (method, refine) in [("prk4", Refine::Time), ("telescopic", Refine::Time), ("prk4", Refine::Space)] {
        let found = study("density-wave", &format!("time.method={method} collision.epsilon=0.1"), refine, 2);
        for level in found.levels() {
            assert_eq!(
                (&*level.summary.method, level.summary.k, level.summary.inner_step),
                ("rk4", None, None)
            );
        }
        assert!(found.notes().iter().all(|note| !note.contains("with δt =")), "{:?}", found.notes());
    }
}
