//! An ε or a ν that varies in space: its refusals, its ranks, its checkpoints and its spectrum.

use rarefy::{Case, Simulation, SpectrumOptions};

use crate::cluster::on_cluster;

const BOX: &str = r#"
space.x = { from = 0, to = 1, cells = 12 }
space.y = { from = 0, to = 1, cells = 10 }
velocity.x = { from = -5, to = 5, nodes = 12 }
velocity.y = { from = -5, to = 5, nodes = 12 }
collision = { epsilon = "10^(-4*x*y)", frequency = "rho*(1 + y)" }
initial = { rho = "1 + 0.3*sin(5*x + 3*y)", T = 1 }
boundary = { x = "specular", y = "specular" }
body.disc = { solid = "hypot(x - 0.4, y - 0.55) < 0.2", T = 1.2 }
time.end = 0.05
"#;

fn in_box(overrides: &[(&str, &str)]) -> rarefy::Result<Case> {
    Case::from_toml_with(BOX, overrides.iter().copied())
}

#[test]
fn a_value_that_is_not_positive_is_refused_with_its_place() {
    for (key, value, words) in [
        ("collision.epsilon", "0.9 - x", "at x = 0.9583, y = 0.05"),
        ("collision.epsilon", "if(y > 0.9, 0, 1)", "is 0 at x = 0.04167, y = 0.95"),
        ("collision.epsilon", "sqrt(x - 0.05)", "at x = 0.04167, y = 0.05"),
        ("collision.frequency", "0.9 - x", "at x = 0.9583, y = 0.05"),
        ("collision.frequency", "rho*(0.9 - x)", "at x = 0.9583, y = 0.05"),
        ("collision.epsilon", "1 + z", "z"),
        ("collision.epsilon", "1 + t", "only on the place"),
    ] {
        let error = in_box(&[(key, value)]).and_then(|case| Simulation::new(&case)).err().unwrap();
        assert!(error.key() == Some(key) && error.to_string().contains(words), "{value}: {error}");
    }
    // A solid has no collisions.
    let inside = in_box(&[("collision.epsilon", "hypot(x - 0.4, y - 0.55) - 0.15")]).unwrap();
    assert!(Simulation::new(&inside).is_ok());
}

#[test]
fn ranks_and_a_checkpoint_give_the_bits_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    for method in ["rk4", "telescopic", "imex3"] {
        let case = in_box(&[("time.method", method)]).unwrap();
        let whole = rarefy::solve(&case).unwrap().distribution();
        let (path, mut first) = (folder.path().join(method), Simulation::new(&case).unwrap());
        first.step().unwrap();
        first.save(&path).unwrap();
        let mut resumed = Simulation::resume(&case, &path).unwrap();
        resumed.run().unwrap();
        assert!(resumed.distribution() == whole, "{method}");
        let fields =
            on_cluster(&case, 4, |simulation, _| simulation.run().map(|()| simulation.fields()).unwrap());
        let bits =
            |fields: &rarefy::Fields| fields["qx"].iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        assert!(bits(&fields) == bits(&resumed.fields()), "{method}");
    }
}

#[test]
fn the_spectrum_spans_the_rates_of_the_places_and_of_the_states() {
    let options = SpectrumOptions::new().thetas(vec![[0.0; 3]]);
    // The wave's density runs from 0.8 to 1.2.
    for (key, value, ends) in [
        ("collision.epsilon", "if(x < 0.5, 1e-4, 0.1)", [10.0, 1e4]),
        ("collision.frequency", "rho^4", [100.0 * 0.8_f64.powi(4), 100.0 * 1.2_f64.powi(4)]),
    ] {
        let spectrum =
            rarefy::spectrum(&Case::load_with("density-wave", [(key, value)]).unwrap(), &options).unwrap();
        let samples = spectrum.rate_range();
        for (sample, end) in [&samples[0], &samples[samples.len() - 1]].into_iter().zip(ends) {
            // Without transport, BGK has the eigenvalues 0 and −ν/ε.
            let fastest = sample.eigenvalues[0].last().unwrap();
            assert!((fastest.re / end + 1.0).abs() < 0.01, "{value}: {fastest}");
        }
    }
    assert!(
        rarefy::spectrum(&Case::load("density-wave").unwrap(), &options).unwrap().rate_range().is_empty()
    );
}

#[test]
fn each_row_of_the_chart_of_levels_runs_stably_at_its_cost() {
    let wide = [
        ("collision.epsilon", "10^(-5.5 + sin(2*pi*x))"),
        ("time.method", "telescopic"),
        ("time.end", "0.05"),
    ];
    let case = Case::load_with("density-wave", wide).unwrap();
    let spectrum = rarefy::spectrum(&case, &SpectrumOptions::new().thetas(vec![[0.0; 3]])).unwrap();
    let rows: Vec<_> =
        spectrum.telescopic().iter().filter(|row| row.depth > 0 && row.evaluations < 20_000).collect();
    assert!(rows.iter().any(|row| row.depth > 1) && rows.iter().any(|row| row.level_k > 1));
    let planned = rarefy::plan(&case).unwrap().rhs_evaluations;
    assert!(rows.iter().any(|row| row.evaluations.abs_diff(planned) * 10 < planned));
    let exact = rarefy::solve(&case.set("time.method", "imex4").unwrap()).unwrap().fields();
    for row in rows {
        let levels: Vec<String> = row.levels.iter().map(|(k, m)| format!("[{k}, {m}]")).collect();
        let given = [
            ("time.levels", format!("[{}]", levels.join(", "))),
            ("time.inner_step", row.inner_step.to_string()),
            ("time.k", row.k.to_string()),
            ("time.step", row.step.to_string()),
        ];
        let run = rarefy::solve(&case.set_all(given).unwrap()).unwrap();
        let fields = run.fields();
        let error = fields["rho"].iter().zip(&exact["rho"]).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        assert!(run.warnings().is_empty() && error < 1e-4, "{row:?}: {error:e}, {:?}", run.warnings());
        assert!(run.summary().rhs_evaluations.abs_diff(row.evaluations) * 5 < row.evaluations, "{row:?}");
    }
}

const GAP: &str = r#"
space.x = { from = 0, to = 1 }
velocity.dimensions = 3
collision.epsilon = 1
initial = { rho = 1, T = 1 }
boundary = { x_lower = "wall", x_upper = { type = "wall", T = 1.5, uy = 1 } }
time.method = "steady"
"#;

fn gap(overrides: &[(&str, &str)]) -> Simulation {
    rarefy::solve(&Case::from_toml_with(GAP, overrides.iter().copied()).unwrap()).unwrap()
}

/// With ν = 1, the coordinate ∫dx/ε turns any medium into a uniform one, with the same shear over pressure.
#[test]
fn a_designed_mesh_finds_layers_and_jumps_and_a_given_one_warns_of_them() {
    let ratio = |run: &Simulation| {
        let results = run.results();
        let (shear, pressure) = (&results["wall.x_lower.shear_y"], results["wall.x_lower.pressure"].value);
        (shear.value / pressure, shear.error.unwrap() / pressure)
    };
    for (epsilon, depth, is_thin) in [
        ("if(x < 0.03, 0.001, 1)", 30.97, true),
        ("if(abs(x - 0.43) < 0.004, 0.001, 1)", 8.992, true),
        ("1/(1 + 100*exp(-x/0.005))", 1.5, true),
        ("if(x < 0.3, 0.1, 1)", 3.7, false),
        ("0.001*exp(7*x)", 142.73, false),
    ] {
        let (exact, _) =
            ratio(&gap(&[("collision.epsilon", &format!("1/{depth}")), ("accuracy.tolerance", "2e-3")]));
        let designed = gap(&[("collision.epsilon", epsilon)]);
        let (value, error) = ratio(&designed);
        assert!(
            (value - exact).abs() < error && designed.warnings().is_empty(),
            "{epsilon}: {value} ± {error}, not {exact}"
        );
        let given = gap(&[("collision.epsilon", epsilon), ("space.x.cells", "32")]);
        assert_eq!(
            given.warnings().iter().any(|warning| warning.code == "unresolved-rate"),
            is_thin,
            "{epsilon}"
        );
    }
}

#[test]
fn a_periodic_axis_along_which_only_the_rate_varies_gets_cells() {
    let shear = |key: &str, value: &str| {
        let along = [("space.y", "{ from = 0, to = 1 }"), ("boundary.y", "periodic"), (key, value)];
        gap(&along).results()["wall.x_lower.shear_y"].value
    };
    // A shift along the walls changes no mean.
    let (one, shifted) = (
        shear("collision.epsilon", "10^(-1 + sin(2*pi*y))"),
        shear("collision.frequency", "10^(1 - cos(2*pi*y))"),
    );
    assert!((one / shifted - 1.0).abs() < 0.02, "{one} against {shifted}");
}

const WAVE: &str = r#"
space.x = { from = 0, to = 1, cells = 64 }
collision.epsilon = "10^(-7 + sin(2*pi*x))"
initial = { rho = "1 + 0.2*sin(2*pi*x)", T = "1 + 0.2*cos(2*pi*x)" }
boundary.x = "periodic"
time.end = 0.1
"#;

#[test]
fn the_spectrum_judges_a_plan_only_at_rates_that_the_flow_has() {
    // The gas with the fastest waves is the densest, and lies where ε is not least.
    let crossed = [
        ("collision", "{ epsilon = '10^(-4 + 2*sin(2*pi*x))', frequency = 'rho' }"),
        ("initial", "{ rho = '1 + 0.4*cos(2*pi*x)', T = 1 }"),
        ("time", "{ end = 0.15, method = 'telescopic' }"),
    ];
    let spectrum =
        rarefy::spectrum(&Case::from_toml_with(WAVE, crossed).unwrap(), &SpectrumOptions::new()).unwrap();
    assert!(spectrum.largest_amplification() < 1.001, "{}", spectrum.largest_amplification());
}

#[test]
fn telescopic_levels_leave_no_rate_undamped() {
    let case = Case::from_toml_with(WAVE, [("velocity.dimensions", 3)]).unwrap();
    let heat_flux = |method| {
        rarefy::solve(&case.set("time.method", method).unwrap().set("time.step", 0.002).unwrap())
            .unwrap()
            .fields()["qx"]
            .to_vec()
    };
    let (telescopic, exact) = (heat_flux("telescopic"), heat_flux("imex4"));
    let peak = exact.iter().fold(0.0, |most, q| q.abs().max(most));
    assert!(telescopic.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 0.005 * peak));
}

#[test]
fn a_layer_on_a_body_gets_the_warning_and_a_smooth_rate_does_not() {
    let warns = |epsilon: &str| {
        let plan = rarefy::plan(&in_box(&[("collision.epsilon", epsilon)]).unwrap()).unwrap();
        plan.typed_warnings.iter().any(|warning| warning.code == "unresolved-rate")
    };
    assert!(warns("if(hypot(x - 0.4, y - 0.55) < 0.202, 1e-4, 1)"));
    assert!(!warns("if(hypot(x - 0.4, y - 0.55) < 0.19, 1e-4, 1)") && !warns("10^(-4*x*y)"));
    assert!(gap(&[("collision.epsilon", "10^(-3 + 6*x)")]).warnings().is_empty());
}

/// One of its solves on other grids has a matrix of wall modes with complex pairs of equal size.
#[test]
fn the_planner_ends_for_a_march_with_a_jump_in_epsilon() {
    let march = [
        ("collision.epsilon", "if(x < 0.109, 1e-2, 1)"),
        ("boundary.x_upper.T", "2"),
        ("time", "{ end = 3 }"),
    ];
    let mut simulation = Simulation::new(&Case::from_toml_with(GAP, march).unwrap()).unwrap();
    simulation.step().unwrap();
    assert!(!simulation.is_finished());
}
