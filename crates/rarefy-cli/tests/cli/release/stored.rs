//! The release's case files still load, and its output folder still resumes.

use std::fs;

use rarefy::{Case, Simulation};

use super::released;
use crate::sandbox::Sandbox;

const SAVED_TIME: f64 = 0.2;
const LATER_END: f64 = 0.6;
/// Another plan of third order moves the fields by 1e-6, and a Prandtl number of 0.7 for 2/3 by 1e-3.
const TIME_ERROR: f64 = 1e-4;

/// A sandbox with the release's `box.toml`, `continued.csv` and whole output folder `box`.
fn with_stored_run() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("box")).unwrap();
    for entry in fs::read_dir(released("box")).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), sandbox.path("box").join(entry.file_name())).unwrap();
    }
    for name in ["box.toml", "continued.csv"] {
        fs::copy(released(name), sandbox.path(name)).unwrap();
    }
    sandbox
}

/// Resumes the stored folder, whose only fault must be that six cells do not resolve its walls.
fn resume(sandbox: &Sandbox, case: &str) {
    let line = format!("run {case} --out box --no-plots --resume --set time.end={LATER_END}");
    let output = sandbox.command(&line).output().unwrap();
    let [report, warnings] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success() && warnings.lines().all(|line| line.contains("at the walls")),
        "{warnings}"
    );
    assert!(report.contains(&format!("resumed from t = {SAVED_TIME}")), "{report}");
}

/// Compares each column of a stored table with the one that `column` gives for its name.
#[track_caller]
fn assert_matches_table(sandbox: &Sandbox, table: &str, tolerance: f64, column: impl Fn(&str) -> Vec<f64>) {
    let text = sandbox.read(table);
    let header = text.lines().next().unwrap();
    for name in header.split(',') {
        let stored = sandbox.column(table, name);
        let found = column(name);
        assert_eq!(found.len(), stored.len(), "{name}");
        for (found, stored) in found.iter().zip(&stored) {
            assert!((found - stored).abs() <= tolerance, "{name} is {found}, but {stored} in {table}");
        }
    }
}

#[test]
fn the_checkpoint_holds_the_stored_state() {
    let sandbox = with_stored_run();
    let case = Case::load(sandbox.path("box.toml")).unwrap();
    let simulation = Simulation::resume(&case, sandbox.path("box/checkpoint.rarefy")).unwrap();
    assert_eq!(simulation.time(), SAVED_TIME);
    let fields = simulation.fields();
    assert_matches_table(&sandbox, "box/final.csv", 1e-13, |name| fields[name].to_vec());
}

#[test]
fn the_run_goes_on_as_the_release_did() {
    // The first leaves the velocity grid to the checkpoint, and the second spells it out.
    for case in ["box.toml", "box/case.toml"] {
        let sandbox = with_stored_run();
        resume(&sandbox, case);
        let final_column = |name: &str| sandbox.column("box/final.csv", name);
        assert_matches_table(&sandbox, "continued.csv", TIME_ERROR, final_column);
    }
}

#[test]
fn the_old_frames_survive_and_new_ones_count_on() {
    let sandbox = with_stored_run();
    resume(&sandbox, "box.toml");
    let series = sandbox.read("box/series.pvd");
    for frame in 0..=6 {
        assert!(series.contains(&format!("frame_{frame:04}.vti")), "{series}");
    }
    for frame in 0..=2 {
        for extension in ["csv", "vti"] {
            let name = format!("box/frame_{frame:04}.{extension}");
            let stored = fs::read(released(&name)).unwrap();
            assert!(fs::read(sandbox.path(&name)).unwrap() == stored, "{name} has changed");
        }
    }
    // A file that the manifest does not vouch for would be set aside under such a name.
    let files = sandbox.files("box");
    assert!(!files.iter().any(|name| name.contains(".kept-")), "{files:?}");
}

#[test]
fn the_old_history_survives_and_grows() {
    let sandbox = with_stored_run();
    sandbox.write("old.csv", &sandbox.read("box/history.csv"));
    let old_rows = sandbox.column("old.csv", "time").len();
    resume(&sandbox, "box.toml");
    let history = |name: &str| sandbox.column("box/history.csv", name);
    assert_matches_table(&sandbox, "old.csv", 0.0, |name| history(name)[..old_rows].to_vec());
    let times = history("time");
    assert!(times.is_sorted_by(|earlier, later| earlier < later), "{times:?}");
    assert_eq!(times.last(), Some(&LATER_END));
}

#[test]
fn the_built_in_case_files_are_planned_without_a_warning() {
    let files: Vec<_> = fs::read_dir(released("cases")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 13);
    let sandbox = Sandbox::new();
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        fs::copy(&file, sandbox.path(name)).unwrap();
        sandbox.succeeds(&format!("plan {name}"));
    }
}
