//! Every command on a mesh with stretched axes.

use std::fs;

use rarefy::{Case, ConvergenceOptions, Refine};
use serde_json::Value;

use crate::sandbox::Sandbox;

const BOX: &str = r#"
space.x = { from = 0, to = 2, cells = 9, spacing = "1 + x" }
space.y.faces = [0, 0.1, 0.22, 0.4, 0.6, 0.8, 1]
velocity.x = { rule = "half-range-hermite", nodes = 12 }
velocity.y = { rule = "half-range-hermite", nodes = 12 }
collision.epsilon = 0.3
initial = { rho = "1 + 0.1*x*y", T = 1 }
boundary.x_lower = { type = "inflow", rho = "1.1 + 0.1*y", T = 1 }
boundary.x_upper = "specular"
boundary.y = { type = "wall", T = "1 + 0.1*x" }
time = { end = 0.1, method = "rk4", step = 0.005 }
output.times = [0.05]
"#;

fn with_box() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("box.toml", BOX);
    sandbox
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn totals_and_mean_loads_are_integrals_of_the_tables() {
    let sandbox = with_box();
    sandbox.succeeds("run box.toml --out run");
    let files = sandbox.files("run");
    assert!(files.contains(&"frame_0000.vtr".into()) && !files.iter().any(|name| name.ends_with(".vti")));
    assert!(sandbox.read("run/series.pvd").contains("final.vtr") && sandbox.is_png("run/maps.png"));

    let volumes = sandbox.column("run/final.csv", "volume");
    let masses = sandbox.column("run/history.csv", "mass");
    assert!((volumes.iter().sum::<f64>() - 2.0).abs() < 1e-13);
    assert!((dot(&volumes, &sandbox.column("run/final.csv", "rho")) - masses[20]).abs() < 1e-13);

    let summary: Value = serde_json::from_str(&sandbox.read("run/summary.json")).unwrap();
    let [areas, heat] = ["area", "heat_flux"].map(|name| sandbox.column("run/wall_y_lower.csv", name));
    assert!((dot(&areas, &heat) / 2.0 - summary["walls"][0]["heat_flux"].as_f64().unwrap()).abs() < 1e-15);
    let gain = (3.0 * masses[20] - 4.0 * masses[19] + masses[18]) / (2.0 * 0.005);
    assert!((summary["flows"][0]["mass"].as_f64().unwrap() / gain + 1.0).abs() < 1e-3, "{gain}");
}

#[test]
fn a_run_resumes_bit_for_bit_on_other_threads() {
    let sandbox = with_box();
    let version = |folder: &str| fs::read(sandbox.path(folder).join("checkpoint.rarefy")).unwrap()[8];
    sandbox.succeeds("run box.toml --no-plots --out whole --threads 1");
    sandbox.succeeds("run box.toml --no-plots --out parts --threads 2 --set time.end=0.05");
    let resume = "run box.toml --no-plots --out parts --threads 3 --resume";
    sandbox.succeeds(&format!("{resume} --set space.x.spacing=x+1"));
    for file in ["final.csv", "final.vtr", "frame_0000.vtr", "series.pvd", "history.csv"] {
        assert!(sandbox.read(&format!("whole/{file}")) == sandbox.read(&format!("parts/{file}")), "{file}");
    }
    sandbox.succeeds("run sod --no-plots --out plain");
    assert_eq!([version("parts"), version("plain")], [2, 1]);
}

#[test]
fn a_final_table_starts_a_run_on_its_own_mesh_or_another() {
    let sandbox = with_box();
    sandbox.succeeds("run box.toml --no-plots --out first");
    let again = "run box.toml --no-plots --out again --set initial.file=first/final.csv --set time.end=0";
    sandbox.succeeds(again);
    let [first, second] = ["first/final.csv", "again/final.csv"].map(|file| sandbox.column(file, "T"));
    assert!(first.iter().zip(second).all(|(a, b)| (a - b).abs() < 1e-12));
    assert!(sandbox.succeeds(&format!("{again} --set space.x.spacing=1")).contains("interpolated"));
}

#[test]
fn the_plan_and_the_spectrum_are_those_of_the_narrowest_cell() {
    let step = |axis: &str| {
        let case =
            Case::load_with("sod", [("space.x", axis), ("time", "{ end = 0.1, method = 'prk4' }")]).unwrap();
        let fastest =
            rarefy::spectrum(&case, &rarefy::SpectrumOptions::new()).unwrap().slow().unwrap().frequency;
        [rarefy::plan(&case).unwrap().largest_step.unwrap(), fastest]
    };
    let stretched = step("{ faces = [0, 0.25, 0.4375, 0.5, 0.625, 1] }");
    assert_eq!(stretched, step("{ from = 0, to = 1, cells = 16 }"));
}

#[test]
fn euler_gives_the_drifting_wave_at_the_centres_of_the_case() {
    let case =
        Case::load_with("density-wave", [("space.x.spacing", "2 + sin(2*pi*x)"), ("space.x.cells", "64")])
            .unwrap();
    let fields = rarefy::euler(&case).unwrap();
    for (x, rho) in fields["x"].iter().zip(&fields["rho"]) {
        assert!((rho - 1.0 - 0.2 * (std::f64::consts::TAU * (x - 0.05)).sin()).abs() < 1e-6, "{x}: {rho}");
    }
}

#[test]
fn a_study_finds_the_order_of_the_scheme_with_a_spacing_and_with_faces() {
    let spaced = Case::load_with("density-wave", [("space.x.spacing", "2 + sin(2*pi*x)")]).unwrap();
    let faces = rarefy::Simulation::new(&spaced).unwrap().fields().faces(0);
    let listed = spaced.set("space.x.faces", format!("{faces:?}")).unwrap();
    for (case, scheme, order) in [(spaced, "upwind5", 5.0), (listed, "upwind3", 3.0)] {
        let case = case.set("space.scheme", scheme).unwrap();
        let study = rarefy::converge(&case, &ConvergenceOptions::new(Refine::Space).levels(2)).unwrap();
        let found = study.levels()[1].order("rho").unwrap().l1;
        assert!((found - order).abs() < 0.25, "{scheme}: {found}");
    }
}

#[test]
fn a_jump_in_width_at_periodic_ends_gets_a_warning_only_where_the_gas_varies() {
    let sandbox = Sandbox::new();
    let wave =
        "run density-wave --no-plots --out wave --set collision.epsilon=1e-8 --set space.x.spacing=0.1+x";
    let warning = sandbox.warns(&format!("{wave} --set time.end=0.05"));
    assert!(warning.contains("where the periodic ends of space.x meet"), "{warning}");
    let drifted = |x: &f64| 1.0 + 0.2 * (std::f64::consts::TAU * (x - 0.025)).sin();
    let [x, rho] = ["x", "rho"].map(|name| sandbox.column("wave/final.csv", name));
    assert!(x.iter().map(drifted).zip(rho).any(|(exact, rho)| (rho - exact).abs() > 0.004));
    sandbox.succeeds(&format!("{wave} --set time.end=0.05 --set initial.rho=1"));
}
