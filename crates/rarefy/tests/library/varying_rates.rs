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
