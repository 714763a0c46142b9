//! The steady method, as programs call it.

use std::ops::ControlFlow;

use rarefy::{
    Case, Cell, CollisionModel, ConvergenceOptions, ErrorKind, Fields, Refine, Run, Simulation,
    builtin_cases, converge, solve,
};

/// Heat conduction between plates, with no method and no end.
const PLATES: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity.reduced = 2
collision.epsilon = 0.1
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "wall", T = 1 }, x_upper = { type = "wall", T = 1.2 } }
time.steady = 1e-9
"#;

fn plates(overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(PLATES, overrides.iter().copied()).unwrap()
}

/// A run that must converge, and have nothing to warn of.
#[track_caller]
fn converged(case: &Case) -> Simulation {
    let mut simulation = solve(case).unwrap();
    assert_eq!(simulation.take_warnings(), [""; 0]);
    assert_eq!(simulation.summary().steady, Some(true));
    simulation
}

fn distance(first: &Fields, second: &Fields) -> f64 {
    let pairs = ["rho", "ux", "T"].into_iter().flat_map(|name| first[name].iter().zip(&second[name]));
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn steady_without_an_end_selects_it_and_gives_the_answer_of_marching() {
    let direct = converged(&plates(&[]));
    let summary = direct.summary();
    assert_eq!((summary.method.as_str(), summary.steps, summary.time), ("steady", 0, 0.0));
    assert!(summary.cycles.unwrap() > 1 && summary.residual.unwrap() <= 1e-9);
    let marching =
        [("space.scheme", "upwind3"), ("time.end", "500"), ("time.steady", "1e-11"), ("time.method", "rk4")];
    let marched = converged(&direct.case().set_all(marching).unwrap());
    assert_eq!(marched.summary().cycles, None);
    assert!(distance(&direct.fields(), &marched.fields()) < 1e-8);
}

#[test]
fn it_has_defaults_of_its_own_and_ignores_the_end() {
    let case = plates(&[("time", "{ method = 'steady' }")]);
    let text = case.to_toml();
    for line in ["scheme = \"upwind3\"", "steady = 1e-8", "max_cycles = 500"] {
        assert!(text.contains(line), "{text}");
    }
    assert_eq!(Case::from_toml(&text).unwrap().to_toml(), text);
    assert_eq!(case.end_time(), f64::INFINITY);
    let fields = converged(&case).fields();
    assert!(
        ["0", "1e300"].iter().all(|end| converged(&case.set("time.end", end).unwrap()).fields() == fields)
    );
}

#[test]
fn every_built_in_case_can_be_switched_to_it() {
    for builtin in builtin_cases() {
        let case = Case::load(builtin.name()).unwrap();
        let steady = case.set("time.method", "steady");
        // A boundary that moves in time is the one thing to refuse.
        let plan = steady.and_then(|case| rarefy::plan(&case));
        match plan {
            Ok(plan) => assert_eq!((plan.method.as_str(), plan.max_cycles), ("steady", Some(500))),
            Err(error) => assert!(error.key().unwrap().starts_with("boundary."), "{error}"),
        }
    }
}

#[test]
fn keys_of_the_other_method_are_refused_by_name() {
    let marching = ["step", "cfl", "inner_step", "k", "tolerance"].map(|key| (format!("time.{key}"), "1"));
    let others = [("time.corrected", "true"), ("output.times", "[1]"), ("output.every", "1")];
    for (key, value) in marching.into_iter().chain(others.map(|(key, value)| (key.into(), value))) {
        let error = Case::from_toml_with(PLATES, [(&key, value)]).unwrap_err();
        assert_eq!(error.key(), Some(key.as_str()));
    }
    let error = Case::load_with("sod", [("time.max_cycles", "9")]).unwrap_err();
    assert_eq!(error.key(), Some("time.max_cycles"));
}

#[test]
fn what_needs_a_time_is_refused_by_name() {
    let case = plates(&[]);
    let errors = [
        Simulation::new(&case).unwrap().advance_to(1.0).unwrap_err(),
        converge(&case, &ConvergenceOptions::new(Refine::Time)).unwrap_err(),
        rarefy::spectrum(&case, &rarefy::SpectrumOptions::new()).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.key() == Some("time.method")));
    assert_eq!(rarefy::euler(&case).unwrap_err().key(), Some("time.end"));
}

#[test]
fn fouriers_law_holds_where_marching_cannot_reach_it() {
    let stiff = [("collision.epsilon", "1e-6"), ("boundary.x_upper.T", "1.01"), ("space.x.cells", "32")];
    let summary = solve(&plates(&stiff)).unwrap().summary();
    for (wall, sign) in summary.walls.iter().zip([1.0, -1.0]) {
        assert!((sign * wall.heat_flux / 2.5e-8 - 1.0).abs() < 0.02, "{wall:?}");
    }
}

#[test]
fn every_weno_scheme_finds_fouriers_law_between_walls_far_apart_in_temperature() {
    // T is linear, so a unit mass has p = ΔT/ln 4. The conductivity is 5εp/2.
    let exact = 2.5e-4 * (1.5 / 4f64.ln()) * 1.5;
    let schemes =
        [("weno3", 0.1), ("weno3-shared", 0.02), ("weno5", 2e-3), ("weno5-z", 2e-3), ("weno5-shared", 2e-3)];
    for ((scheme, allowed), estimates) in schemes.into_iter().flat_map(|row| [(row, "true"), (row, "false")])
    {
        let dense = [
            ("collision.epsilon", "1e-4"),
            ("boundary.x_lower.T", "0.5"),
            ("boundary.x_upper.T", "2"),
            ("space.x.cells", "60"),
            ("space.scheme", scheme),
            ("accuracy.estimate", estimates),
        ];
        let heat_flux = solve(&plates(&dense)).unwrap().summary().walls[0].heat_flux;
        assert!((heat_flux / exact - 1.0).abs() < allowed, "{scheme}: {heat_flux}");
    }
}

#[test]
fn a_gas_that_ends_at_rest_gets_no_warning() {
    for epsilon in ["1e-5", "1e-2", "10"] {
        let overrides =
            [("collision.epsilon", epsilon), ("boundary.x_upper.T", "1"), ("initial.T", "1.3 - 0.2*x")];
        let fields = converged(&plates(&overrides)).fields();
        assert!(fields["T"].iter().all(|temperature| (temperature - 1.0).abs() < 1e-8));
    }
}

#[test]
fn the_velocity_grid_is_judged_by_the_answer_and_not_by_the_start() {
    let case = plates(&[("collision.model", "none"), ("initial.rho", "1 + 0.5*cos(3*pi*x)")]);
    let fine = converged(&case.set("velocity.x", "{ rule = 'half-range-hermite', nodes = 24 }").unwrap());
    assert!(fine.accuracy().velocity < 1e-4);
    let coarse = solve(&case.set("velocity.x", "{ from = -7, to = 7, nodes = 12 }").unwrap()).unwrap();
    let error =
        |run: &Simulation| (run.summary().walls[0].heat_flux / fine.summary().walls[0].heat_flux - 1.0).abs();
    assert!(error(&coarse) > 0.05);
    let heat = coarse.results()["wall.x_lower.heat_flux"].clone();
    assert!((1.0..4.0).contains(&(heat.velocity_error.unwrap() / (error(&coarse) * heat.value))), "{heat:?}");
}

#[test]
fn running_out_of_cycles_is_an_error_that_keeps_the_state() {
    let mut simulation = Simulation::new(&plates(&[("time.max_cycles", "3")])).unwrap();
    let start = simulation.fields();
    let error = simulation.run().unwrap_err();
    assert!(error.kind() == ErrorKind::RunFailed && error.to_string().contains("time.max_cycles"), "{error}");
    assert!(simulation.is_finished() && simulation.step().is_err() && simulation.run().is_err());
    assert_eq!((simulation.cycles(), simulation.summary().steady), (Some(3), Some(false)));
    let answer = converged(&plates(&[])).fields();
    assert!(distance(&simulation.fields(), &answer) < 0.2 * distance(&start, &answer));
}

#[test]
fn a_flow_with_no_steady_state_is_told_why_by_every_method() {
    let case = plates(&[("boundary", "{ x = 'periodic' }"), ("force.x", "1e-7")]);
    let error = solve(&case).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::RunFailed);
    let mut marched = solve(&case.set_all([("time.end", 1.0), ("time.steady", 1e-5)]).unwrap()).unwrap();
    let warnings = [rarefy::plan(&case).unwrap().warnings, marched.take_warnings()];
    for text in warnings.concat().into_iter().chain([error.to_string()]) {
        assert!(text.contains("no steady state: force.x"), "{text}");
    }
    assert!(warnings.iter().all(|warnings| warnings.len() == 1));
}

#[test]
fn a_new_distribution_starts_the_search_again() {
    let mut simulation = converged(&plates(&[]));
    let mass = simulation.record().mass;
    let doubled = 2.0 * simulation.distribution();
    simulation.set_distribution((doubled.clone() + 0.01 * doubled.mapv(f64::sqrt)).view()).unwrap();
    assert!(!simulation.is_finished());
    simulation.run().unwrap();
    assert!(simulation.record().mass > 2.0 * mass && simulation.summary().drift.mass < 1e-13);
}

#[test]
fn a_stopped_run_goes_on_to_the_same_answer() {
    let case = plates(&[]);
    let folder = tempfile::tempdir().unwrap();
    let run = Run::new(folder.path()).plots(false);
    let stop = |progress: &mut rarefy::Progress<'_>| match progress.simulation().cycles() {
        Some(4) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let error = run.solve_with(&mut Simulation::new(&case).unwrap(), stop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);

    let resume = |case: &Case| {
        let mut simulation = Simulation::new(case).unwrap();
        run.clone().resume(true).solve(&mut simulation).unwrap();
        simulation
    };
    let resumed = resume(&case);
    assert!(distance(&resumed.fields(), &converged(&case).fields()) < 3e-9);
    let history = std::fs::read_to_string(folder.path().join("history.csv")).unwrap();
    assert_eq!(history.lines().count() as u64, resumed.cycles().unwrap() + 2);

    // An answer stands until the case asks for a better one, or for another flow.
    assert_eq!(resume(&case.set("time.max_cycles", 1).unwrap()).cycles(), resumed.cycles());
    let closer = resume(&case.set("time.steady", 1e-12).unwrap());
    assert!(closer.residual().unwrap() <= 1e-12);
    let rarefied = case.set("collision.epsilon", 0.2).unwrap();
    assert!(distance(&resume(&rarefied).fields(), &closer.fields()) > 1e-3);
}

/// BGK at twice the rate.
struct Faster;

impl CollisionModel for Faster {
    fn name(&self) -> &str {
        "faster"
    }

    fn rates(&self) -> [f64; 2] {
        [2.0, 2.0]
    }

    fn collide(&self, cell: &Cell, q: &mut [f64]) {
        for (q, (target, f)) in q.iter_mut().zip(cell.maxwellian().iter().zip(cell.f())) {
            *q = 2.0 * (target - f);
        }
    }
}

#[test]
fn a_programs_own_model_has_its_steady_state() {
    let built_in = converged(&plates(&[]));
    let own = built_in.case().set("collision.epsilon", 0.2).unwrap().with_collision(Faster);
    assert!(distance(&converged(&own).fields(), &built_in.fields()) < 1e-8);
}

#[test]
fn studies_compare_steady_states_whichever_method_finds_them() {
    let direct = plates(&[("space.x.cells", "8"), ("space.scheme", "upwind3")]);
    let marching = direct.set_all([("time.end", "1e6"), ("time.steady", "1e-9")]).unwrap();
    let [direct, marching] = [direct, marching].map(|case| {
        let study = converge(&case, &ConvergenceOptions::new(Refine::Space).levels(2)).unwrap();
        assert!(study.levels().iter().all(|level| level.summary.steady == Some(true)));
        study.levels()[1].error("T").unwrap().l1
    });
    assert!((direct / marching - 1.0).abs() < 1e-2, "{direct} and {marching}");

    let study = converge(&plates(&[]), &ConvergenceOptions::new(Refine::Velocity).levels(2)).unwrap();
    assert!(study.levels()[1].order("T").unwrap().l1 > 1.0);
}

#[test]
fn a_study_that_meets_the_end_first_says_what_it_compares() {
    let study = converge(&plates(&[("time.end", "0.2")]), &ConvergenceOptions::new(Refine::Space).levels(2));
    assert!(study.unwrap().notes()[0].contains("did not reach the steady state by t = 0.2"));
}

#[test]
fn a_heat_flux_that_the_mesh_decides_gets_a_warning() {
    let hot = [("boundary.x_upper.T", "2"), ("collision.frequency", "rho"), ("space.x.cells", "32")];
    let warnings =
        |epsilon| solve(&plates(&hot).set("collision.epsilon", epsilon).unwrap()).unwrap().take_warnings();
    assert!(warnings("1e-7").concat().contains("the mesh affects the shear and the heat flux"));
    assert_eq!(warnings("1e-3"), [""; 0]);
}

#[test]
fn a_flow_between_two_pressures_runs_downhill() {
    let ends =
        "{ x_lower = { type = 'pressure', p = 1.01, T = 1 }, x_upper = { type = 'pressure', p = 1, T = 1 } }";
    for start in ["0", "-0.5", "0.5"] {
        let case = plates(&[("boundary", ends), ("collision.epsilon", "0.01"), ("initial.ux", start)]);
        assert!(converged(&case).fields()["ux"].iter().all(|&u| u > 0.5), "{start}");
    }
}

#[test]
fn an_annulus_of_one_cell_without_ends_keeps_its_mass() {
    let annulus = r#"
        gas.name = "helium"
        space = { geometry = "axisymmetric", x = { from = 0, to = 0.5, cells = 1 }, y = { from = 0.01, to = 0.02, cells = 20 } }
        initial = { p = 200, T = 300 }
        boundary = { y_lower = { type = "wall", T = 300, uz = 100 }, y_upper = { type = "wall", T = 300 } }
        time.method = "steady"
    "#;
    let summary = solve(&Case::from_toml(annulus).unwrap()).unwrap().summary();
    assert!(summary.steady == Some(true) && summary.drift.mass < 1e-12, "{summary:?}");
}
