//! `rarefy run --resume` after a finished run.

use std::fs;

use crate::sandbox::Sandbox;

/// Its velocity grid is fitted, and its method is planned.
const TUBE: &str = "space.x = { from = 0, to = 1, cells = 40 }
collision.epsilon = 1e-6
initial = { rho = 'if(x < 0.5, 1, 0.125)', T = 1 }
boundary.x = 'outflow'
force.x = 1
time.end = 0.15
output.every = 0.05";
const RUN: &str = "run tube.toml --no-plots --out tube";

fn finished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tube.toml", TUBE);
    sandbox.succeeds(RUN);
    sandbox
}

fn frames(sandbox: &Sandbox) -> Vec<String> {
    let names = sandbox.files("tube").into_iter();
    let names = names.filter(|name| name.starts_with("frame") && name.ends_with(".csv"));
    names.map(|name| sandbox.read(&format!("tube/{name}"))).collect()
}

#[test]
fn a_later_end_keeps_the_grid_the_frames_and_their_numbers() {
    let sandbox = finished();
    let grid = || sandbox.read("tube/case.toml").split("[collision]").next().unwrap().to_owned();
    let (before, history, fitted) = (frames(&sandbox), sandbox.read("tube/history.csv"), grid());
    // 3 × 0.05 is not quite 0.15, and must not become a second frame.
    assert!(sandbox.succeeds(&format!("{RUN} --resume --set time.end=1")).contains("resumed from t = 0.15"));
    let after = frames(&sandbox);
    assert!(after.len() == 21 && after[..4] == before && grid() == fitted);
    assert!(sandbox.read("tube/history.csv").starts_with(&history));
    assert!(sandbox.column("tube/history.csv", "time").is_sorted_by(|a, b| b - a > 1e-9));

    sandbox.succeeds(&format!("{RUN} --resume --set time.end=1.5 --set output.times=[0.01,1.2]"));
    assert!(frames(&sandbox).len() == 22 && frames(&sandbox)[..21] == after);
}

#[test]
fn an_earlier_checkpoint_cuts_the_history_and_the_frames_back() {
    let sandbox = finished();
    let state = || (frames(&sandbox), sandbox.read("tube/history.csv"), sandbox.files("tube"));
    let (before, saved) = (state(), fs::read(sandbox.path("tube/checkpoint.rarefy")).unwrap());
    sandbox.succeeds(&format!("{RUN} --resume --set time.end=0.3"));
    fs::write(sandbox.path("tube/checkpoint.rarefy"), &saved).unwrap();
    sandbox.write("tube/.rarefy-1-0.tmp", "of a killed run");
    sandbox.succeeds(&format!("{RUN} --resume"));
    assert!(state() == before && !sandbox.path("tube/.rarefy-1-0.tmp").exists());

    sandbox.succeeds(&format!("{RUN} --set collision.epsilon=1e-3"));
    fs::write(sandbox.path("tube/checkpoint.rarefy"), &saved).unwrap();
    assert!(sandbox.fails(2, &format!("{RUN} --resume")).contains("history.csv"));
}

#[test]
fn another_epsilon_is_planned_for() {
    let sandbox = finished();
    sandbox.succeeds(&format!("{RUN} --resume --set time.end=0.2 --set collision.epsilon=1e-9"));
    let summary: serde_json::Value = serde_json::from_str(&sandbox.read("tube/summary.json")).unwrap();
    assert!((summary["inner_step"].as_f64().unwrap() / 1e-9 - 1.0).abs() < 0.1, "{summary}");

    // Only a rarefied gas conducts heat.
    let conducts = || sandbox.column("tube/final.csv", "qx").iter().any(|q| q.abs() > 1e-3);
    assert!(!conducts());
    sandbox.succeeds(&format!("{RUN} --resume --set time.end=0.3 --set collision.epsilon=0.1"));
    assert!(conducts() && sandbox.read("tube/summary.json").contains("\"inner_step\": null"));
}

#[test]
fn other_grids_and_an_earlier_end_are_refused_by_key() {
    let sandbox = finished();
    let before = sandbox.files("tube");
    for (setting, key) in [
        ("space.x.to=2", "space.x"),
        ("velocity.reduced=2", "velocity.reduced"),
        ("time.end=0.1", "time.end"),
    ] {
        let message = sandbox.fails(2, &format!("{RUN} --resume --set {setting}"));
        assert!(message.contains(key) && message.contains("checkpoint.rarefy"), "{message}");
    }
    assert_eq!(sandbox.files("tube"), before);
}

#[test]
fn finer_grids_go_on_in_the_same_folder_with_the_same_mass() {
    let sandbox = finished();
    let mass = || {
        let rho = sandbox.column("tube/final.csv", "rho");
        rho.iter().sum::<f64>() / rho.len() as f64
    };
    let before = mass();
    let finer = format!("{RUN} --resume --set space.x.cells=90 --set velocity.x={{from=-9,to=9,nodes=50}}");
    assert!(sandbox.succeeds(&finer).contains("f is interpolated"));
    assert_eq!(sandbox.column("tube/final.csv", "rho").len(), 90);
    assert!((mass() / before - 1.0).abs() < 1e-13);
    assert!(!sandbox.succeeds(&format!("{finer} --set time.end=0.3")).contains("interpolated"));
}

#[test]
fn a_frame_that_a_crash_has_emptied_is_named() {
    let sandbox = Sandbox::new();
    let run = "run sod --no-plots --out . --set output.every=0.05";
    sandbox.succeeds(run);
    sandbox.write("frame_0001.npz", "");
    sandbox.write("history.csv", "");
    let warnings = sandbox.warns(&format!("{run} --resume --set time.end=0.2"));
    assert!(warnings.contains("frame_0001.npz was emptied") && warnings.contains("history.csv was emptied"));
}

#[test]
fn a_fitted_grid_resumes_with_the_axes_that_space_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("shear.csv", "x,rho,uy,T\n0,1,0,1\n1,1,0.5,1\n");
    let shear = "space.x = { from = 0, to = 1, cells = 8 }\nvelocity.reduced = 2\ncollision.epsilon = 0.1\n";
    sandbox.write("shear.toml", &format!("{shear}initial.file = 'shear.csv'\ntime.end = 1\n"));
    for case in ["sod-boltzmann", "shear.toml"] {
        let run = format!("run {case} --no-plots --set space.x.cells=12");
        sandbox.succeeds(&format!("{run} --set time.end=0.01"));
        assert!(sandbox.succeeds(&format!("{run} --set time.end=0.02 --resume")).contains("resumed from"));
    }
}

#[test]
fn a_fitted_grid_is_fitted_again_for_a_wall_that_it_cannot_carry() {
    let sandbox = Sandbox::new();
    let run = "run argon-gap --no-plots --set time.steady=1e-6 --set boundary.x_upper.T=2000";
    let heat = |folder: &str| {
        let summary: serde_json::Value =
            serde_json::from_str(&sandbox.read(&format!("{folder}/summary.json"))).unwrap();
        summary["walls"][0]["heat_flux"].as_f64().unwrap()
    };
    sandbox.succeeds("run argon-gap --no-plots --out resumed");
    sandbox.succeeds(&format!("{run} --out resumed --resume"));
    sandbox.succeeds(&format!("{run} --out fresh"));
    assert!((heat("resumed") / heat("fresh") - 1.0).abs() < 1e-4);
}

#[test]
fn without_a_checkpoint_the_run_starts_and_says_so() {
    assert!(Sandbox::new().warns("run sod --no-plots --resume").contains("starts from the beginning"));
}
