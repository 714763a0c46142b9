//! The smallest runs work, and those too large to finish are refused.

use rarefy::{Case, ErrorKind, Simulation, solve};

const METHODS: [&str; 5] = ["auto", "rk4", "prk4", "telescopic", "imex3"];

fn sod(overrides: &[(&str, &str)]) -> Case {
    Case::load_with("sod", overrides.iter().copied()).unwrap()
}

/// Until a wave reaches an end, the gas gains momentum at the rate of the difference in pressure.
fn assert_pushed_until(simulation: &Simulation, time: f64) {
    assert_eq!(simulation.time(), time);
    let expected = (1.0 - 0.125 * 0.25) * time;
    assert!(
        (simulation.record().momentum[0] - expected).abs() <= 1e-9 * expected + 1e-15,
        "{}",
        simulation.case().to_toml()
    );
}

#[test]
fn end_times_of_zero_and_of_less_than_an_inner_step_are_met() {
    for end in ["0", "1e-9", "7e-6", "2.5e-5"] {
        assert_pushed_until(&solve(&sod(&[("time.end", end)])).unwrap(), end.parse().unwrap());
        for method in METHODS {
            let time = format!("{{ end = {end}, method = '{method}' }}");
            assert_pushed_until(&solve(&sod(&[("time", &time)])).unwrap(), end.parse().unwrap());
        }
    }
}

#[test]
fn output_times_closer_than_an_inner_step_are_each_met() {
    let times = [0.004, 0.004000001, 0.004002, 0.0040020000001];
    for method in ["prk4", "auto", "telescopic", "imex3"] {
        let case =
            sod(&[("time.method", method), ("time.end", "0.01"), ("output.times", &format!("{times:?}"))]);
        let (mut simulation, mut reached) = (Simulation::new(&case).unwrap(), Vec::new());
        while !simulation.is_finished() {
            simulation.step().unwrap();
            reached.push(simulation.time());
        }
        assert!(times.iter().all(|time| reached.contains(time)), "{method}: {reached:?}");
        assert_pushed_until(&simulation, 0.01);
    }
}

#[test]
fn meshes_narrower_than_the_stencil_keep_their_mass() {
    for cells in ["1", "2", "3", "4"] {
        for boundary in ["periodic", "specular", "{ type = 'wall', T = 0.8 }"] {
            for epsilon in ["1", "1e-8"] {
                let overrides = [
                    ("space.x.cells", cells),
                    ("boundary.x", boundary),
                    ("collision.epsilon", epsilon),
                    ("time", "{ end = 3 }"),
                ];
                let summary = solve(&sod(&overrides)).unwrap().summary();
                assert!(summary.drift.mass < 1e-13 && summary.time == 3.0, "{overrides:?}: {summary:?}");
            }
        }
    }
}

#[test]
fn a_single_open_cell_stays_as_it_is() {
    let fields = solve(&sod(&[("space.x.cells", "1"), ("initial.ux", "0.3")])).unwrap().fields();
    assert!(
        (fields["rho"][0] - 0.125).abs() + (fields["ux"][0] - 0.3).abs() + (fields["T"][0] - 0.25).abs()
            < 1e-14
    );
}

fn refusal(case: &Case) -> String {
    let error = Simulation::new(case).err().expect("a refusal");
    assert_eq!(error.kind(), ErrorKind::BadInput);
    error.to_string()
}

#[test]
fn a_grid_that_cannot_fit_is_refused_with_its_size() {
    // 5 copies of 8 bytes for 3e9 cells of 8000 nodes make 960,000 GB, and the moments add 2,100.
    let message =
        refusal(&sod(&[("space.x.cells", "3e9"), ("velocity.x.nodes", "8000"), ("time.cfl", "1e6")]));
    assert!(message.contains("space.x.cells") && message.contains("962100 GB"), "{message}");
    let fitted = sod(&[("space.x.cells", "4e9"), ("velocity", "{}"), ("time.method", "auto")]);
    assert!(refusal(&fitted).contains("at least"));
    assert!(rarefy::plan(&fitted).is_err() && rarefy::euler(&fitted).is_err());
}

#[test]
fn a_run_of_over_a_billion_steps_is_refused_with_the_cheaper_method() {
    let case = sod(&[("time.method", "rk4"), ("collision.epsilon", "1e-12")]);
    let message = refusal(&case);
    assert!(message.contains("time.method") && message.contains("prk4 would take"), "{message}");
    assert!(rarefy::plan(&case).unwrap().warnings[0].contains("prk4 would take"));
    assert!(refusal(&sod(&[("time", "{ end = 1e12 }")])).contains("lower time.end"));

    let mut steady = Simulation::new(&case.set("time.steady", 1e-6).unwrap()).unwrap();
    assert!(steady.take_warnings()[0].contains("unless the flow settles first"));
}

#[test]
fn a_fall_back_keeps_a_linear_scheme_positive_and_is_counted() {
    let thin = [
        ("initial.rho", "if(x < 0.5, 1, 1e-6)"),
        ("space.scheme", "upwind5"),
        ("boundary.x", "periodic"),
        ("time", "{ end = 0.05 }"),
    ];
    let simulation = solve(&sod(&thin)).unwrap();
    let summary = simulation.summary();
    assert!(summary.fallbacks > 0 && summary.retries > 0 && simulation.record().min_rho > 0.0);
    assert!(summary.drift.mass + summary.drift.energy < 1e-14);
    assert_eq!(solve(&sod(&[])).unwrap().summary().fallbacks, 0);
}

#[test]
fn a_set_step_that_the_flow_outruns_gets_a_cure_that_works() {
    let case = sod(&[("initial.rho", "if(x < 0.5, 1, 1e-3)"), ("initial.T", "1")]);
    let message = solve(&case).err().expect("a failed run").to_string();
    let value = |key: &str| message.split(key).nth(1).unwrap().split([',', ' ']).next().unwrap();
    let cure = [
        ("time.step", value("with step = ")),
        ("time.inner_step", value("inner_step = ")),
        ("time.k", value(" k = ")),
    ];
    assert_eq!(solve(&case.set_all(cure).unwrap()).unwrap().time(), 0.15, "{message}");
}

#[test]
fn a_frequency_that_fails_for_a_later_state_is_named() {
    for frequency in ["sqrt(abs(rho - 0.5) - 0.1)", "abs(rho - 0.5) - 0.1"] {
        let error =
            solve(&sod(&[("time.method", "auto"), ("collision.frequency", frequency)])).err().unwrap();
        assert!(
            error.kind() == ErrorKind::RunFailed && error.to_string().contains("collision.frequency"),
            "{error}"
        );
    }
}
