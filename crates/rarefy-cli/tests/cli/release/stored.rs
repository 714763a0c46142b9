//! The case files of each release still load, and its output folders still resume.

use std::fs;

use rarefy::{Case, Simulation};
use serde_json::Value;

use super::runs::{ALL, BODY, BOX, MARCHES, STRETCHED, StoredRun, TUBE, Tolerance};
use super::{RELEASE_0_1_0, RELEASE_51CD215};
use crate::sandbox::Sandbox;

/// Compares each column of a stored `table` with the one that `column` gives for its name and its length.
#[track_caller]
fn assert_matches_table(
    run: &StoredRun,
    table: &str,
    tolerance: Tolerance,
    column: impl Fn(&str, usize) -> Vec<f64>,
) {
    let text = run.stored(table);
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let (header, rows) = rows.split_first().unwrap();
    for (index, &name) in header.iter().enumerate() {
        let stored: Vec<f64> = rows.iter().map(|row| row[index].parse().unwrap()).collect();
        tolerance.assert_close(&column(name, stored.len()), &stored, &format!("{name} of {table}"));
    }
}

/// Compares the loads, the flows and the conductance in a summary with those of the `stored` one.
fn assert_matches_summary(run: &StoredRun, stored: &str, tolerance: Tolerance, found: &str) {
    let released: Value = serde_json::from_str(&run.stored(stored)).unwrap();
    let found: Value = serde_json::from_str(found).unwrap();
    assert!(released["walls"][0].is_object(), "{stored} has no wall");
    for key in ["walls", "bodies", "flows", "conductance"] {
        if let Some(value) = released.get(key) {
            assert_keeps(&found[key], value, tolerance, &format!("{stored}: {key}"));
        }
    }
}

/// Compares each value in `stored` with the one at its place in `found`, which may have more keys.
fn assert_keeps(found: &Value, stored: &Value, tolerance: Tolerance, place: &str) {
    let number = |value: &Value| value.as_f64().expect(place);
    let vector = |value: &Value| value.as_array().expect(place).iter().map(number).collect::<Vec<_>>();
    match stored {
        Value::Number(_) => tolerance.assert_close(&[number(found)], &[number(stored)], place),
        Value::Array(items) if items.iter().all(Value::is_number) => {
            tolerance.assert_close(&vector(found), &vector(stored), place);
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (index, item) in items.iter().enumerate() {
                assert_keeps(&found[index], item, tolerance, &format!("{place}[{index}]"));
            }
        }
        Value::Object(entries) => {
            for (key, entry) in entries {
                assert_keeps(&found[key], entry, tolerance, &format!("{place}.{key}"));
            }
        }
        _ => assert_eq!(found, stored, "{place}"),
    }
}

#[test]
fn the_checkpoint_holds_the_stored_state() {
    for run in ALL {
        let sandbox = run.in_sandbox();
        let case = Case::load(sandbox.path(&run.case())).unwrap();
        let simulation = Simulation::resume(&case, sandbox.path(&run.file("checkpoint.rarefy"))).unwrap();
        assert_eq!(simulation.time(), run.time, "{}", run.name);
        let fields = simulation.fields();
        assert_matches_table(&run, &run.file("final.csv"), run.round_off, |name, _| fields[name].to_vec());
    }
}

#[test]
fn a_finished_run_reports_its_stored_loads_and_flows_again() {
    for run in ALL {
        let sandbox = run.in_sandbox();
        let summary = run.file("summary.json");
        fs::remove_file(sandbox.path(&summary)).unwrap();
        run.resume(&sandbox, &run.case());
        assert_matches_summary(&run, &summary, run.round_off, &sandbox.read(&summary));
    }
}

#[test]
fn the_run_goes_on_as_the_release_did() {
    for run in ALL {
        // The first leaves any fitted velocity grid to the checkpoint, and the second spells it out.
        for case in [run.case(), run.file("case.toml")] {
            let sandbox = run.in_sandbox();
            run.go_on(&sandbox, &case);
            let table = run.file("final.csv");
            assert_matches_table(&run, run.continued, run.solver_error, |name, _| {
                sandbox.column(&table, name)
            });
        }
    }
}

#[test]
fn the_loads_and_flows_go_on_as_the_release_did() {
    for run in [BODY, STRETCHED, TUBE] {
        let sandbox = run.in_sandbox();
        run.go_on(&sandbox, &run.case());
        let summary = sandbox.read(&run.file("summary.json"));
        assert_matches_summary(&run, &format!("{}-continued.json", run.name), run.solver_error, &summary);
    }
}

#[test]
fn the_only_fault_of_the_box_is_that_six_cells_do_not_resolve_its_walls() {
    for case in ["box.toml", "box/case.toml"] {
        let warnings = BOX.go_on(&BOX.in_sandbox(), case);
        assert!(warnings.lines().all(|line| line.contains("at the walls")), "{warnings}");
    }
}

#[test]
fn the_old_frames_survive_and_new_ones_count_on() {
    for (run, vtk) in [(BOX, "vti"), (BODY, "vti"), (STRETCHED, "vtr")] {
        let sandbox = run.in_sandbox();
        run.go_on(&sandbox, &run.case());
        let series = sandbox.read(&run.file("series.pvd"));
        for frame in 0..=6 {
            assert!(series.contains(&format!("frame_{frame:04}.{vtk}")), "{series}");
        }
        for frame in 0..=2 {
            for extension in ["csv", vtk] {
                let name = run.file(&format!("frame_{frame:04}.{extension}"));
                assert!(sandbox.read(&name) == run.stored(&name), "{name} has changed");
            }
        }
    }
}

#[test]
fn the_old_manifest_vouches_for_every_file() {
    for run in ALL {
        let sandbox = run.in_sandbox();
        run.go_on(&sandbox, &run.case());
        // Any other file would be set aside under such a name.
        let files = sandbox.files(run.name);
        assert!(!files.iter().any(|name| name.contains(".kept-")), "{}: {files:?}", run.name);
    }
}

/// Goes on, and returns the column `counter` of a history that has kept its old rows and gained new ones.
fn grown_history(run: &StoredRun, counter: &str) -> Vec<f64> {
    let sandbox = run.in_sandbox();
    run.go_on(&sandbox, &run.case());
    let history = run.file("history.csv");
    let first_rows = |name: &str, rows: usize| sandbox.column(&history, name)[..rows].to_vec();
    assert_matches_table(run, &history, Tolerance::Absolute(0.0), first_rows);
    let counts = sandbox.column(&history, counter);
    let old_rows = run.stored(&history).lines().count() - 1;
    assert!(counts.len() > old_rows, "{history} has not grown");
    assert!(counts.is_sorted_by(|earlier, later| earlier < later), "{history}: {counts:?}");
    counts
}

#[test]
fn the_old_history_survives_and_grows() {
    for run in MARCHES {
        assert_eq!(grown_history(&run, "time").pop(), run.later_end, "{}", run.name);
    }
    let cycles = grown_history(&TUBE, "cycle");
    assert_eq!(cycles.last(), Some(&((cycles.len() - 1) as f64)));
}

#[test]
fn the_built_in_case_files_are_planned_without_a_warning() {
    // A release keeps only those that are new or changed.
    for (release, count) in [(RELEASE_0_1_0, 13), (RELEASE_51CD215, 12)] {
        let entries = fs::read_dir(release.path("cases")).unwrap();
        let files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        assert_eq!(files.len(), count);
        let sandbox = Sandbox::new();
        for file in files {
            let name = file.file_name().unwrap().to_str().unwrap();
            fs::copy(&file, sandbox.path(name)).unwrap();
            sandbox.succeeds(&format!("plan {name}"));
        }
    }
}
