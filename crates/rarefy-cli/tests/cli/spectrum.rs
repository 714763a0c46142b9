//! `rarefy spectrum`.

use std::f64::consts::PI;

use crate::plan::{entry, with_automatic_sod};
use crate::sandbox::Sandbox;

const TABLE: &str = "out/sod/eigenvalues.csv";
const COARSE: &str = "--set velocity.x.nodes=32";

fn number(text: &str) -> f64 {
    text.split(' ').find_map(|word| word.parse().ok()).expect(text)
}

#[test]
fn long_waves_in_the_table_are_the_sound_of_the_given_state() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds("spectrum sod --state ux=0.5,T=1.5 --no-plots");
    assert!(entry(&text, "slow").starts_with("3 ") && entry(&text, "fast").starts_with("77 "));
    assert_eq!(sandbox.files("out/sod"), ["eigenvalues.csv", "parameters.csv"]);
    let [theta, re, im] = ["theta_x", "re", "im"].map(|name| sandbox.column(TABLE, name));
    assert_eq!([theta[0], theta[79], theta[theta.len() - 1]], [0.0, 0.0, PI]);
    let mut speeds: Vec<f64> = im[80..83].iter().map(|im| -im * 0.01 / theta[80]).collect();
    speeds.sort_by(f64::total_cmp);
    for (speed, sign) in speeds.iter().zip([-1.0, 0.0, 1.0]) {
        assert!((speed - 0.5 - sign * 4.5f64.sqrt()).abs() < 1e-5, "{speeds:?}");
    }
    assert!(re[83..160].iter().all(|re| (re + 1e5).abs() < 1.0));
}

#[test]
fn every_family_of_methods_is_drawn_and_its_plan_is_stable() {
    let sandbox = with_automatic_sod();
    for method in ["rk4", "prk4", "telescopic", "imex3"] {
        let settings = format!("{COARSE} --set collision.frequency=rho --set time.method={method}");
        let text = sandbox.succeeds(&format!("spectrum auto.toml {settings}"));
        assert_eq!(number(entry(&text, "amplification")), 1.0, "{method}");
        assert!(sandbox.is_png("out/auto/spectrum.png") && sandbox.is_png("out/auto/stability.png"));
    }
}

#[test]
fn the_chart_has_the_limit_of_the_plan_and_names_its_cheapest_row() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds(&format!("spectrum sod {COARSE}"));
    assert!(sandbox.is_png("out/sod/parameters.png"));
    let [inner_step, k, largest_step, evaluations] = ["inner_step", "k", "largest_step", "evaluations"]
        .map(|name| sandbox.column("out/sod/parameters.csv", name));
    let plan = sandbox.succeeds(&format!("plan sod {COARSE} --json"));
    let plan: serde_json::Value = serde_json::from_str(&plan).unwrap();
    let own = (0..k.len()).find(|&row| inner_step[row] == 1e-5 && k[row] == 2.0).unwrap();
    let linear = sandbox.column("out/sod/parameters.csv", "largest_linear_step");
    assert!((linear[own] / plan["largest_linear_step"].as_f64().unwrap() - 1.0).abs() < 1e-12);
    // The gas behind the shock is 1.4 times as fast as any at the start.
    assert!(largest_step[own] < linear[own] / 1.4);
    assert_eq!(evaluations[own], 12.0 * (0.15 / largest_step[own]).ceil());
    assert_eq!((largest_step.last(), evaluations.last()), (Some(&0.0), Some(&f64::INFINITY)));
    let least = evaluations.into_iter().fold(f64::INFINITY, f64::min);
    assert!(entry(&text, "cheapest").contains(&format!(": {least} evaluations")), "{text}");
}

#[test]
fn a_missing_gap_and_a_growing_mode_are_reported() {
    let sandbox = with_automatic_sod();
    for settings in ["collision.epsilon=0.1", "collision.model=none"] {
        let text = sandbox.succeeds(&format!("spectrum auto.toml {COARSE} --set {settings}"));
        assert!(entry(&text, "gap").starts_with("none"), "{text}");
    }
    let text = sandbox.succeeds(&format!("spectrum auto.toml {COARSE} --state ux=3 --no-plots"));
    assert!(number(entry(&text, "amplification")) > 1.5, "{text}");
}

#[test]
fn two_dimensions_have_two_angles_and_four_slow_modes() {
    let sandbox = Sandbox::new();
    let axis = "{from=-5,to=5,nodes=12}";
    let grid = format!("--set velocity.x={axis} --set velocity.y={axis}");
    let text = sandbox.succeeds(&format!("spectrum shock-bubble {grid} --out . --no-plots"));
    assert!(entry(&text, "slow").starts_with("4 "));
    assert!(sandbox.read("eigenvalues.csv").starts_with("theta_x,theta_y,re,im\n"));
}

#[test]
fn a_state_takes_any_two_of_density_pressure_and_temperature() {
    for state in ["p=3,T=1.5", "rho=2,p=3"] {
        let text = Sandbox::new().succeeds(&format!("spectrum density-wave --state {state} --no-plots"));
        assert!(text.contains("rho=2,ux=0,T=1.5"), "{text}");
    }
}

#[test]
fn bad_states_and_huge_grids_are_refused() {
    let sandbox = Sandbox::new();
    for (arguments, hint) in [
        ("--state T=-1", "T = -1"),
        ("--state rho=nan", "rho = NaN"),
        ("--state T=hot", "must be a number"),
        ("--state p=1", "not one of"),
        ("--state p=1,T=-2", "T = -2"),
        ("--state p=-1,rho=2", "p = -1"),
        ("--state p=1,rho=1,T=1", "keep two"),
        ("--state T=1,T=2", "twice"),
        ("--state uy=1", "velocity.y"),
        ("--state ux=20", "cannot represent"),
        ("--state T=2 --set collision.model=linearized-bgk", "always about"),
        ("--set velocity.x.nodes=100000", "fewer nodes"),
    ] {
        let error = sandbox.fails(2, &format!("spectrum sod {arguments}"));
        assert!(error.contains(hint), "{error}");
    }
    assert!(sandbox.files(".").is_empty());
}

#[test]
fn a_run_and_the_files_of_the_user_are_kept() {
    let sandbox = Sandbox::new();
    sandbox.succeeds(&format!("run sod {COARSE} --no-plots"));
    sandbox.succeeds(&format!("spectrum sod {COARSE} --no-plots"));
    assert!(sandbox.path("out/sod/final.csv").exists() && sandbox.path(TABLE).exists());
    sandbox.write("eigenvalues.csv", "mine");
    sandbox.fails(2, &format!("spectrum sod {COARSE} --out ."));
    assert_eq!(sandbox.read("eigenvalues.csv"), "mine");
}
