//! A run says when it is wrong, says nothing when it is right, and keeps its estimates through a checkpoint.

use rarefy::{Case, ErrorKind, Simulation, solve};

const PUFF: &str = r#"
space.x = { from = 0, to = 1, cells = 32 }
velocity = { x = { from = -7, to = 7, nodes = 32 }, reduced = 2 }
collision.epsilon = 0.1
initial = { rho = "1 + exp(-100*(x - 0.5)^2)", T = 1 }
time.end = 12
"#;

fn warnings_about(topic: &str, case: &Case) -> Vec<String> {
    solve(case).unwrap().take_warnings().into_iter().filter(|warning| warning.contains(topic)).collect()
}

#[test]
fn an_outflow_that_drifts_is_named_with_an_inflow_that_holds_the_gas() {
    let puff = Case::from_toml(PUFF).unwrap();
    let warning = solve(&puff).unwrap().take_typed_warnings().remove(0);
    assert_eq!(warning.code, "drifting-outflow");
    let held = solve(&puff.set_all(warning.overrides()).unwrap()).unwrap().fields();
    assert!(held["rho"].iter().chain(&held["T"]).all(|value| (value - 1.0).abs() < 1e-3), "{warning}");
}

#[test]
fn waves_that_leave_through_an_outflow_get_no_warning() {
    for overrides in [
        &[
            ("time", "{ end = 2 }"),
            ("initial", "{ rho = '1 + 0.1*exp(-100*(x - 0.5)^2)', p = '(1 + 0.1*exp(-100*(x - 0.5)^2))^3' }"),
        ][..],
        &[("time", "{ end = 0.4 }"), ("collision.epsilon", "0.05")],
        &[("time", "{ end = 3 }"), ("initial.ux", "3"), ("velocity", "{}"), ("space.x.cells", "30")],
    ] {
        let case = Case::load_with("sod", overrides.iter().copied()).unwrap();
        assert_eq!(warnings_about("outflow", &case), [""; 0], "{overrides:?}");
    }
}

#[test]
fn wall_loads_that_the_mesh_sets_get_a_warning() {
    let couette = |epsilon| {
        let overrides = [("collision.epsilon", epsilon), ("space.x.cells", "12"), ("time", "{ end = 2 }")];
        warnings_about("at the walls", &Case::load_with("couette", overrides).unwrap()).len()
    };
    assert_eq!((couette("1e-5"), couette("0.1")), (1, 0));
}

#[test]
fn a_tolerance_replaces_a_set_step_and_says_when_it_cannot_be_met() {
    let wave = Case::load_with("density-wave", [("time.cfl", "0.01"), ("space.x.cells", "12")]).unwrap();
    let tight = wave.set("time.tolerance", 1e-9).unwrap();
    assert!(
        !tight.to_toml().contains("cfl")
            && !tight.set("time.cfl", 0.1).unwrap().to_toml().contains("tolerance")
    );
    assert_eq!(warnings_about("tolerance", &tight), [""; 0]);

    let inner =
        "{ end = 0.1, method = 'prk3', inner_step = 1e-4, k = 2, corrected = false, tolerance = 1e-7 }";
    for (epsilon, time) in [("0.1", "{ end = 0.02, method = 'fe', tolerance = 1e-9 }"), ("1e-4", inner)] {
        let case = wave.set_all([("collision.epsilon", epsilon), ("time", time)]).unwrap();
        assert_eq!(warnings_about("tolerance", &case).len(), 1, "{time}");
    }
    for time in ["{ end = 1, tolerance = 1e-6, step = 0.1 }", "{ end = 1, tolerance = 1e-20 }"] {
        assert_eq!(wave.set("time", time).unwrap_err().kind(), ErrorKind::BadInput, "{time}");
    }
}

#[test]
fn a_resumed_run_ends_with_the_same_bits_and_estimates() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.rarefy");
    let vacuum = [
        ("initial.rho", "if(x < 0.5, 1, 1e-20)"),
        ("collision.frequency", "rho"),
        ("time", "{ end = 0.02 }"),
    ];
    for overrides in [&[("time.tolerance", "1e-3"), ("time.end", "0.01")][..], &vacuum, &[]] {
        let case = Case::load_with("sod", overrides.iter().copied()).unwrap();
        let mut whole = Simulation::new(&case).unwrap();
        (0..2).for_each(|_| whole.step().unwrap());
        whole.save(&path).unwrap();
        whole.run().unwrap();
        let mut resumed = Simulation::resume(&case, &path).unwrap();
        resumed.run().unwrap();
        assert_eq!(
            (resumed.fields(), resumed.accuracy()),
            (whole.fields(), whole.accuracy()),
            "{overrides:?}"
        );
        whole.save(&path).unwrap();
        assert_eq!(Simulation::resume(&case, &path).unwrap().fields(), whole.fields(), "{overrides:?}");
    }
}

#[test]
fn a_step_that_only_a_wall_breaks_is_known_to_the_plan_and_the_spectrum() {
    let text = "
        space = { x = { from = 0, to = 1, cells = 400 }, scheme = 'upwind3' }
        velocity.reduced = 2
        collision.epsilon = 1e-8
        initial = { rho = '1 + 1e-7*sin(12345*x^2)', T = 1 }
        boundary.x = 'wall'
        time = { end = 0.5, method = 'imex3', step = 0.00224 }";
    let walled = Case::from_toml(text).unwrap();
    for (case, is_limited) in [(walled.set("boundary.x", "specular").unwrap(), false), (walled, true)] {
        let plan = rarefy::plan(&case).unwrap();
        let spectrum = rarefy::spectrum(&case, &rarefy::SpectrumOptions::new()).unwrap();
        assert_eq!((plan.limited_by_boundary, !plan.warnings.is_empty()), (is_limited, is_limited));
        assert_eq!(spectrum.largest_amplification() > 1.01, is_limited);
        assert_eq!(spectrum.boundary_modes().count(), 2 * usize::from(is_limited));
        assert_eq!(solve(&case).is_err(), is_limited);
    }
}

#[test]
fn conduction_that_the_mesh_spoils_gets_a_warning_though_its_errors_have_both_signs() {
    let plates = "gas.name = 'nitrogen'
        space.x = { from = 0, to = 0.1, cells = 32 }
        initial = { p = 1e5, T = 310 }
        boundary = { x_lower = { type = 'wall', T = 300 }, x_upper = { type = 'wall', T = 320 } }
        time.method = 'steady'";
    let stretched = [("space.x.spacing", "0.05 + 10*x*(1 - 10*x)")];
    let hot = [("space.x.to", "0.01"), ("boundary.x_upper.T", "1000"), ("initial.T", "650")];
    // Fourier's law with the conductivity cₚμ/Pr, which goes as T to the power 0.74.
    let potential =
        |temperature: f64| 3.5 * 296.8 / 0.72 * 1.656e-5 * 273.0 * (temperature / 273.0).powf(1.74) / 1.74;
    for (changes, gap, top, is_spoilt) in
        [(&[][..], 0.1, 320.0, false), (&stretched, 0.1, 320.0, true), (&hot, 0.01, 1000.0, true)]
    {
        let mut simulation = solve(&Case::from_toml_with(plates, changes.iter().copied()).unwrap()).unwrap();
        let error = simulation.summary().walls[0].heat_flux * gap / (potential(top) - potential(300.0)) - 1.0;
        let is_warned = simulation.take_warnings().concat().contains("dissipates");
        assert_eq!([error.abs() > 0.05, is_warned], [is_spoilt; 2], "{changes:?}: {error}");
    }
}
