//! Meshes that Rarefy designs, and refinement to a tolerance.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rarefy::{Case, Cell, CollisionModel, ErrorKind, Run, Simulation, plan, solve};

/// Couette flow in a dense gas, whose shear is within 0.02% of εU/(1 + 2·1.016·√2·ε).
const COUETTE: &str = r#"
space.x = { from = 0, to = 1 }
velocity.dimensions = 3
collision.epsilon = 0.003
initial = { rho = 1, T = 1 }
boundary = { x_lower = "wall", x_upper = { type = "wall", uy = 0.01 } }
time.method = "steady"
accuracy.tolerance = 3e-4
"#;
const SHEAR: &str = "wall.x_lower.shear_y";

/// A box for bodies.
const PLANE: &str = r#"
space = { x = { from = -3, to = 5 }, y = { from = 0, to = 4 } }
collision.epsilon = 1
initial = { rho = 1, T = 1 }
boundary = { x = "wall", y = "wall" }
time.method = "steady"
"#;

fn case(text: &str, overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(text, overrides.iter().copied()).unwrap()
}

fn first_faces(case: &Case, axis: usize) -> Vec<f64> {
    let coarse = case
        .set("velocity", "{ x = { from = -4, to = 4, nodes = 8 }, y = { from = -4, to = 4, nodes = 8 } }");
    Simulation::new(&coarse.unwrap()).unwrap().fields().faces(axis)
}

#[test]
fn a_run_refines_until_it_truly_meets_the_tolerance_and_its_case_repeats_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut run = Simulation::new(&case(COUETTE, &[])).unwrap();
    Run::new(folder.path()).plots(false).solve(&mut run).unwrap();
    let (shear, summary) = (run.results()[SHEAR].clone(), run.summary());
    let exact = 0.003 * 0.01 / (1.0 + 2.0 * 1.016_19 * 2_f64.sqrt() * 0.003);
    assert!(
        (shear.value / exact - 1.0).abs() < 3e-4 && shear.error.unwrap() <= 3e-4 * shear.value,
        "{shear:?}"
    );
    assert!(summary.refinement.len() > 2 && summary.error_estimate.unwrap().meets_tolerance == Some(true));

    let history = std::fs::read_to_string(folder.path().join("history.csv")).unwrap();
    assert_eq!(history.lines().count() as u64, run.cycles().unwrap() + 2);
    let written = Case::load(folder.path().join("case.toml")).unwrap();
    assert_eq!(written.shape(), summary.refinement.last().unwrap().cells);
    let again = solve(&written.set("accuracy", "{ estimate = false }").unwrap()).unwrap();
    assert!((again.results()[SHEAR].value / shear.value - 1.0).abs() < 1e-5);
}

#[test]
fn a_run_that_is_stopped_goes_on_from_its_level() {
    let folder = tempfile::tempdir().unwrap();
    let run = Run::new(folder.path()).plots(false).resume(true);
    let mut first = Simulation::new(&case(COUETTE, &[])).unwrap();
    let stop = |progress: &mut rarefy::Progress| {
        let is_under_way =
            progress.simulation().levels().len() == 2 && progress.simulation().cycles() == Some(1);
        if is_under_way { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert_eq!(run.solve_with(&mut first, stop).unwrap_err().kind(), ErrorKind::Interrupted);

    let mut second = Simulation::new(&case(COUETTE, &[])).unwrap();
    run.solve(&mut second).unwrap();
    assert_eq!((&second.levels()[..2], &second.levels()[2].cells), (first.levels(), &first.case().shape()));
    let unbroken = solve(&case(COUETTE, &[])).unwrap().results()[SHEAR].value;
    assert!((second.results()[SHEAR].value / unbroken - 1.0).abs() < 3e-4);
    assert!(second.warnings().is_empty(), "{:?}", second.warnings());
}

#[test]
fn at_the_limit_a_run_keeps_its_best_level_and_can_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let run = Run::new(folder.path()).plots(false);
    let mut limited = Simulation::new(&case(COUETTE, &[("accuracy.max_unknowns", "6000")])).unwrap();
    let error = run.solve(&mut limited).unwrap_err();
    let message = error.to_string();
    assert!(
        error.kind() == ErrorKind::RunFailed && message.contains("accuracy.max_unknowns = 6000"),
        "{message}"
    );
    assert!(message.contains("has reached") && limited.unknowns() <= 6000 && limited.is_finished());
    assert!(limited.results()[SHEAR].error.is_some() && folder.path().join("final.csv").exists());

    let mut freed = Simulation::new(&case(COUETTE, &[])).unwrap();
    run.resume(true).solve(&mut freed).unwrap();
    assert_eq!(freed.levels()[limited.levels().len() - 1].cells, limited.case().shape());
    assert!(freed.unknowns() > 6000);
}

/// BGK, until it is told to fail.
struct Brittle(Arc<AtomicBool>);

impl CollisionModel for Brittle {
    fn name(&self) -> &str {
        "brittle"
    }

    fn rates(&self) -> [f64; 2] {
        [1.0, 1.0]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        let factor = if self.0.load(Ordering::Relaxed) { f64::NAN } else { 1.0 };
        for ((q, m), f) in q.iter_mut().zip(cell.maxwellian()).zip(cell.f()) {
            *q = factor * (m - f);
        }
    }
}

#[test]
fn a_level_that_fails_is_skipped_and_two_send_the_run_back_to_its_best() {
    let with_failures = |failing: std::ops::Range<usize>| {
        let fails = Arc::new(AtomicBool::new(false));
        let mut run = Simulation::new(&case(COUETTE, &[]).with_collision(Brittle(fails.clone()))).unwrap();
        let mut outcome = Ok(());
        while !run.is_finished() {
            fails.store(failing.contains(&run.levels().len()), Ordering::Relaxed);
            outcome = run.step();
        }
        (run, outcome)
    };
    let (run, outcome) = with_failures(1..2);
    assert!(outcome.is_ok() && run.levels()[1].unknown.is_some(), "{:?}", run.levels());

    let (run, outcome) = with_failures(2..4);
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains("has reached") && message.contains("failed, since"), "{message}");
    assert!(run.case().shape() == run.levels()[1].cells && run.results()[SHEAR].error.is_some());
}

#[test]
fn a_beam_that_stalls_the_higher_order_goes_on_at_the_first() {
    let beam = r#"
        space = { x = { from = 0, to = 2, cells = 20 }, y = { from = -1, to = 1, cells = 20 } }
        velocity = { x = { from = -5, to = 5, nodes = 16 }, y = { from = -5, to = 5, nodes = 16 } }
        collision.model = "none"
        initial = { rho = 0.1, T = 1 }
        boundary = { x_lower = { type = "inflow", rho = "if(abs(y) < 0.1, 1, 1e-12)", T = 1 }, x_upper = "vacuum", y = "vacuum" }
        time.method = "steady"
        accuracy = { tolerance = 0.1, results = ["flow.x_upper.mass"] }
    "#;
    let run = solve(&case(beam, &[])).unwrap();
    // By crossed strings, between the slot and the far side.
    let exact = (2_f64.hypot(1.1) - 2_f64.hypot(0.9)) / std::f64::consts::TAU.sqrt();
    assert!(run.case().to_toml().contains("upwind1"), "{:?}", run.levels());
    assert!((run.results()["flow.x_upper.mass"].value / exact - 1.0).abs() < 0.1);
}

#[test]
fn bad_requests_are_refused_by_name() {
    for (key, value) in [
        ("accuracy.tolerance", "0"),
        ("accuracy.tolerance", "-0.01"),
        ("accuracy.tolerance", "1"),
        ("accuracy.tolerance", "1e-14"),
        ("accuracy.estimate", "false"),
        ("accuracy.max_unknowns", "0"),
        ("accuracy.results", "['wall.x_lower.sheer_y']"),
    ] {
        let case = Case::from_toml_with(COUETTE, [(key, value)]);
        let error = case.clone().and_then(|case| Simulation::new(&case)).err().expect(value);
        assert_eq!((error.kind(), error.key()), (ErrorKind::BadInput, Some(key)), "{error}");
        assert!(case.and_then(|case| plan(&case)).is_err() || key == "accuracy.results");
    }
}

#[test]
fn a_named_result_that_is_zero_does_not_keep_the_run_going() {
    let run = solve(&case(COUETTE, &[("accuracy.results", "['mean.ux', 'wall.x_lower.shear_z']")])).unwrap();
    assert!(run.case().shape()[0] < 200 && run.results()["mean.ux"].is_zero_within_error());
}

#[test]
fn a_flow_that_is_zero_by_conservation_does_not_keep_the_run_going() {
    for wall in ["{ type = 'wall', T = 2 }", "wall"] {
        let dead_end =
            [("boundary.x_lower", "{ type = 'inflow', p = 2, T = 1 }"), ("boundary.x_upper", wall)];
        let usual = [("collision.epsilon", "0.1"), ("accuracy.tolerance", "0.01")];
        let run = solve(&case(COUETTE, &[dead_end, usual].concat())).unwrap();
        assert!(run.case().shape()[0] < 100 && run.results()["flow.x_lower.mass"].value.abs() < 1e-7);
    }
}

#[test]
fn a_field_can_be_named() {
    let run = solve(&case(COUETTE, &[("accuracy.results", "['uy']")])).unwrap();
    assert!(run.levels().iter().all(|level| level.worst.as_deref() == Some("uy")));
}

#[test]
fn the_first_mesh_has_a_face_at_each_corner_of_every_kind_of_shape() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("block.csv");
    std::fs::write(&file, "x,y\n-0.37,1.1\n1.23,1.1\n0.4,2.05\n").unwrap();
    for body in [
        "{ points = [[-0.37, 1.1], [1.23, 1.1], [0.4, 2.05]] }".into(),
        format!("{{ file = {file:?} }}"),
        "{ solid = 'y > 1.1 and y < 2.05 - 0.95*max((0.4 - x)/0.77, (x - 0.4)/0.83)' }".into(),
    ] {
        let case = case(PLANE, &[("body.wedge", &body)]);
        for (axis, corners) in [&[-0.37, 0.4, 1.23][..], &[1.1, 2.05]].into_iter().enumerate() {
            let faces = first_faces(&case, axis);
            let has_face = |corner: &f64| faces.iter().any(|face| (face - corner).abs() < 1e-6);
            assert!(corners.iter().all(has_face) && faces.len() < 70, "{body}: {faces:?}");
        }
    }
}

#[test]
fn the_first_mesh_resolves_small_bodies_and_narrow_gaps() {
    for body in [
        "{ solid = 'hypot(x - 1.3, y - 2.1) < 0.02' }",
        "{ solid = 'abs(x - 1.3) < 0.004 and y < 1' }",
        "{ solid = 'hypot(x, y - 1.03) < 1' }",
    ] {
        let warnings = plan(&case(PLANE, &[("body.it", body)])).unwrap().warnings;
        assert_eq!(warnings, [""; 0], "{body}");
    }
}

#[test]
fn a_march_finds_a_pulse_that_a_coarse_mesh_would_miss() {
    let pulse = r#"
        space.x = { from = 0, to = 1 }
        collision.model = "none"
        initial = { rho = "1 + exp(-((x - 0.3)/0.002)^2/2)", T = 1 }
        time.end = 0.002
    "#;
    let fields = solve(&case(pulse, &[])).unwrap().fields();
    // Free flight widens the pulse by √2.
    let peak = fields["rho"].iter().copied().fold(0.0, f64::max);
    assert!(
        (peak - 1.0 - 0.5_f64.sqrt()).abs() < 0.02 && fields.shape()[0] < 400,
        "{peak} on {:?}",
        fields.shape()
    );
}

#[test]
fn only_the_axes_along_which_the_gas_varies_are_refined() {
    let idle = [("space.y", "{ from = 0, to = 1 }"), ("space.z", "{ from = 0, to = 1, cells = 2 }")];
    let rest = [("boundary.y", "periodic"), ("boundary.z", "periodic"), ("accuracy.tolerance", "2e-3")];
    let run = solve(&case(COUETTE, &[&idle[..], &rest].concat())).unwrap();
    assert!(run.levels().len() > 1 && run.case().shape()[1..] == [1, 2], "{:?}", run.levels());
}

#[test]
fn a_hypersonic_body_gets_fewer_nodes_than_the_fit_gives_it() {
    let stream = "{ type = 'inflow', rho = 1, ux = 5, T = 1 }";
    let overrides = [
        ("space", "{ x = { from = -1, to = 1, cells = 16 }, y = { from = 0, to = 1, cells = 8 } }"),
        ("collision.epsilon", "3"),
        ("initial.ux", "5"),
        ("boundary.x", stream),
        ("boundary.y_upper", stream),
        ("body.cylinder.T", "adiabatic"),
        ("accuracy", "{ tolerance = 0.1, results = ['body.cylinder.force_x'] }"),
    ];
    let case = Case::load_with("cylinder", overrides).unwrap();
    let fitted: usize = plan(&case).unwrap().velocity_nodes.iter().product();
    let run = solve(&case).unwrap();
    assert!(2 * run.velocities(0).len() * run.velocities(1).len() < fitted, "{:?} of {fitted}", run.levels());
}
