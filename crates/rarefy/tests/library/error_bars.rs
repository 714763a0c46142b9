//! Errors that are measured by solving on other grids.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use rarefy::{Case, ErrorKind, Run, Simulation, State, solve};

use crate::cluster::on_cluster;

/// Conduction through a closed gap, whose gas starts with a mass that each mesh sums in its own way.
const GAP: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity.reduced = 2
collision = { epsilon = 0.05, frequency = "rho" }
initial = { rho = "exp(-3*x)", T = 1 }
boundary = { x_lower = { type = "wall", T = 1 }, x_upper = { type = "wall", T = 2 } }
time.method = "steady"
"#;
const HEAT: &str = "wall.x_lower.heat_flux";

/// A wave of density that streams freely, and decays as exp(−(2πt)²/2).
const WAVE: &str = r#"
space = { x = { from = 0, to = 1, cells = 16 }, scheme = "upwind3" }
collision.model = "none"
initial = { rho = "1 + 0.5*sin(2*pi*x)", T = 1 }
boundary.x = "periodic"
time.end = 0.2
accuracy.estimate = true
"#;

fn case(text: &str, overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(text, overrides.iter().copied()).unwrap()
}

fn unknown(simulation: &Simulation) -> String {
    assert!(simulation.results().iter().all(|result| result.error.is_none()));
    simulation.summary().error_estimate.unwrap().unknown.unwrap()
}

#[test]
fn error_bars_change_neither_the_answer_nor_what_is_counted() {
    let plain = solve(&case(GAP, &[("accuracy.estimate", "false")])).unwrap();
    let mut measured = Simulation::new(&case(GAP, &[])).unwrap();
    let mut steps = 0;
    while !measured.is_finished() {
        measured.step().unwrap();
        steps += 1;
    }
    let summary = measured.summary();
    assert_eq!((summary.cycles, measured.case().shape()), (Some(steps), vec![16]));
    assert!(summary.rhs_evaluations <= plain.summary().rhs_evaluations && summary.drift.mass < 1e-12);
    assert!((summary.results[HEAT].value / plain.results()[HEAT].value - 1.0).abs() < 1e-7);
    assert!(plain.results()[HEAT].error.is_none() && plain.summary().error_estimate.is_none());
    assert_eq!(summary.error_estimate.unwrap().coarser_cells, [[8], [12]]);
}

#[test]
fn each_part_of_a_bar_covers_its_own_grid() {
    let fine_mesh = ("space.x.cells", "256");
    let fine_nodes = ("velocity.x", "{ rule = 'half-range-hermite', nodes = 64, T = 1.4 }");
    let few_nodes = ("velocity.x", "{ from = -7, to = 7, nodes = 14 }");
    let heat = |overrides: &[_]| solve(&case(GAP, overrides)).unwrap().results()[HEAT].clone();
    let truth = heat(&[fine_mesh, fine_nodes]).value;
    let [of_mesh, of_nodes] = [heat(&[fine_nodes]), heat(&[fine_mesh, few_nodes])];
    for (result, part, other) in [
        (&of_mesh, of_mesh.mesh_error, of_mesh.velocity_error),
        (&of_nodes, of_nodes.velocity_error, of_nodes.mesh_error),
    ] {
        let error = (result.value - truth).abs();
        assert!(
            (error..6.0 * error).contains(&part.unwrap()) && other.unwrap() < 0.1 * error,
            "{result:?}: {error}"
        );
    }
}

#[test]
fn meshes_that_agree_by_chance_claim_no_more_than_their_fields() {
    // The throat has three cells, and the flow is within 1% on 8, 12 and 16 cells along x.
    let nozzle = r#"
        space = { geometry = "axisymmetric", x = { from = 0, to = 4, cells = 16 }, y = { from = 0, to = 1, cells = 8 } }
        collision = { epsilon = 0.0173, omega = 0.5 }
        initial = { p = 1, T = 1 }
        body.throat = { solid = "y > 0.4 + 0.2*(x - 1.5)^2", T = 1 }
        boundary.x_lower = { type = "pressure", p = 1, T = 1 }
        boundary.x_upper = "vacuum"
        boundary.y_upper = { type = "wall", T = 1, accommodation = 0.3 }
        time.method = "steady"
    "#;
    let flow = |overrides| solve(&case(nozzle, overrides)).unwrap().results()["flow.x_upper.mass"].clone();
    let coarse = flow(&[]);
    let fine = flow(&[("space.x.cells", "48"), ("space.y.cells", "24"), ("accuracy.estimate", "false")]);
    let change = fine.value - coarse.value;
    assert!(0.08 * fine.value < change && change < 1.5 * coarse.error.unwrap(), "{coarse:?} {fine:?}");
}

#[test]
fn a_short_axis_shows_in_the_bar_though_its_spacing_is_fine() {
    let heat = |ends: &str| {
        solve(&case(GAP, &[("velocity.x", ends), ("force.x", "1e-9")])).unwrap().results()[HEAT].clone()
    };
    let short = heat("{ from = -4.4, to = 4.4, nodes = 220 }");
    let error = (short.value - heat("{ from = -10, to = 10, nodes = 500 }").value).abs();
    assert!(error > 0.01 * short.value && short.velocity_error.unwrap() > error, "{short:?}: {error}");
}

#[test]
fn a_wall_at_the_far_end_of_a_slender_domain_gets_its_heat() {
    let facing = r#"
        space = { x = { from = 0, to = 30, cells = 12 }, y = { from = 0, to = 1, cells = 8 } }
        velocity.dimensions = 3
        collision.model = "none"
        initial = { rho = 1, T = 1 }
        boundary = { x_lower = { type = "wall", T = 2 }, x_upper = "wall", y = { type = "inflow", rho = 1, T = 1 } }
        time = { method = "steady", steady = 1e-6 }
    "#;
    // The area times the view factor: by crossed strings for two strips, and in closed form for two discs.
    let strips = 30_f64.hypot(1.0) - 30.0;
    for (geometry, exchange) in
        [("planar", strips), ("axisymmetric", 0.5 * TAU * (15_f64.hypot(1.0) - 15.0).powi(2))]
    {
        let heat =
            solve(&case(facing, &[("space.geometry", geometry)])).unwrap().results()["wall.x_upper.heat"]
                .clone();
        let exact = exchange * 2.0 / TAU.sqrt();
        assert!(
            (heat.value - exact).abs() < heat.error.unwrap().min(0.3 * exact),
            "{heat:?} against {exact}"
        );
    }
}

#[test]
fn the_fields_of_a_march_lie_within_their_bars() {
    let run = solve(&case(WAVE, &[])).unwrap();
    let fields = run.fields();
    let exact = |x: f64| 1.0 + 0.5 * (-0.5 * (TAU * 0.2).powi(2)).exp() * (TAU * x).sin();
    let error =
        fields["x"].iter().zip(&fields["rho"]).map(|(&x, rho)| (rho - exact(x)).abs()).sum::<f64>() / 16.0;
    let bar = run.summary().error_estimate.unwrap().fields["rho"].error;
    assert!((error..10.0 * error).contains(&bar), "{bar} against {error}");
    assert_eq!(fields, solve(&case(WAVE, &[("accuracy", "{}")])).unwrap().fields());
}

#[test]
fn a_start_that_a_program_gives_is_that_of_the_coarser_solves_too() {
    let doubled = |text: &str| {
        let mut run = Simulation::new(&case(text, &[])).unwrap();
        run.set_distribution((2.0 * run.distribution()).view()).unwrap();
        run.run().unwrap();
        run.results()["mean.rho"].clone()
    };
    let sampled = case(GAP, &[]).with_initial(|[x, _, _]| State::new(1.0 + x, [0.0; 3], 1.0)).unwrap();
    for density in [doubled(GAP), doubled(WAVE), solve(&sampled).unwrap().results()["mean.rho"].clone()] {
        assert!(density.error.unwrap() < 1e-6 * density.value, "{density:?}");
    }
}

#[test]
fn errors_that_cannot_be_measured_are_unknown_with_the_reason() {
    let few = solve(&case(GAP, &[("space.x.cells", "3")])).unwrap();
    assert!(unknown(&few).contains("space.x has too few cells"));

    let first = solve(&case(WAVE, &[("time.end", "0.1")])).unwrap();
    let mut second = Simulation::start_from(&case(WAVE, &[("space.x.cells", "32")]), &first).unwrap();
    second.run().unwrap();
    assert!(unknown(&second).contains("did not come from [initial]"));

    let needle = [
        ("body.cylinder", "{ points = [[0, 0.5], [1, 1.5], [1, 1.52], [0, 0.52]] }"),
        ("time.steady", "1e-3"),
    ];
    let coarse = [("space.x.cells", "16"), ("space.y.cells", "8")];
    let leaky = solve(&Case::load_with("cylinder", needle.into_iter().chain(coarse)).unwrap()).unwrap();
    assert!(unknown(&leaky).contains("too few to show body.cylinder"));
}

#[test]
fn a_bar_goes_with_its_state_into_a_checkpoint_and_no_further() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    for text in [GAP, WAVE] {
        let run = solve(&case(text, &[])).unwrap();
        run.save(&path).unwrap();
        let resumed = Simulation::resume(&case(text, &[]), &path).unwrap();
        assert!(resumed.is_finished() && resumed.results()["mean.T"].error.is_some());
        assert_eq!(resumed.results(), run.results());
    }
    let mut later = Simulation::resume(&case(WAVE, &[]), &path).unwrap();
    later.advance_to(0.3).unwrap();
    assert_eq!(later.results()["mean.T"].error, None);
}

#[test]
fn the_solves_aside_can_be_stopped_and_leave_the_history_alone() {
    let folder = tempfile::tempdir().unwrap();
    let run = Run::new(folder.path()).plots(false);
    let mut stopped = Simulation::new(&case(GAP, &[])).unwrap();
    let go_on = |_: &mut rarefy::Progress| ControlFlow::Continue(());
    let error = run.solve_watching(&mut stopped, go_on, |_| ControlFlow::Break(())).unwrap_err();
    assert_eq!((error.kind(), stopped.cycles()), (ErrorKind::Interrupted, Some(0)));

    let mut resumed = Simulation::new(&case(GAP, &[])).unwrap();
    run.resume(true).solve(&mut resumed).unwrap();
    let history = std::fs::read_to_string(folder.path().join("history.csv")).unwrap();
    assert_eq!(history.lines().count() as u64, resumed.cycles().unwrap() + 2);
    assert_eq!(resumed.results(), solve(&case(GAP, &[])).unwrap().results());
}

#[test]
fn a_cluster_measures_the_same_errors() {
    // A steady state on several blocks is that of one to within its tolerance, and a march is the same.
    let cases =
        [(case(GAP, &[("space.x.cells", "32")]), 2e-8), (case(WAVE, &[("accuracy.tolerance", "1e-3")]), 0.0)];
    for (case, tolerance) in cases {
        let shared =
            on_cluster(&case, 2, |simulation, _| simulation.run().map(|()| simulation.results()).unwrap());
        assert!(shared["mean.T"].error.is_some());
        let serial = solve(&case).unwrap().results();
        assert_eq!(shared.iter().count(), serial.iter().count());
        for own in serial.iter() {
            let name = own.name.as_str();
            let is_close = |shared: f64, serial: f64| (shared - serial).abs() <= tolerance;
            let error = |result: &rarefy::NamedResult| result.error.unwrap_or(-1.0);
            assert!(
                is_close(shared[name].value, own.value) && is_close(error(&shared[name]), error(own)),
                "{name}"
            );
        }
    }
}
