//! What a run does to the files that are in its folder already.

use crate::sandbox::Sandbox;

#[test]
fn a_run_replaces_the_files_of_an_earlier_one_and_no_others() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("run sod --set output.every=0.05");
    sandbox.write("out/sod/frame_0009.csv", "mine");
    sandbox.succeeds("run sod --set output.times=[0.1] --no-plots");
    let mut files = sandbox.files("out/sod");
    files.retain(|name| name.ends_with(".csv") || name.ends_with(".png"));
    assert_eq!(files, ["final.csv", "frame_0000.csv", "frame_0009.csv", "history.csv"]);
    assert_eq!(sandbox.read("out/sod/frame_0009.csv"), "mine");
}

#[test]
fn a_file_of_the_user_is_not_replaced() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds("cases sod");
    sandbox.write("case.toml", &text);
    assert!(sandbox.fails(2, "run case.toml --out .").contains("case.toml"));
    assert_eq!((sandbox.read("case.toml"), sandbox.files(".").len()), (text, 1));
}

#[test]
fn an_unusable_folder_is_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.write("taken", "");
    assert!(sandbox.fails(2, "run sod --out taken/sod").contains("taken/sod"));
}

#[test]
fn files_that_the_user_has_changed_are_kept_under_another_name() {
    let sandbox = Sandbox::new();
    sandbox.succeeds("run sod --no-plots");
    let edited = sandbox.read("out/sod/case.toml").replace("end = 0.15", "end = 0.05");
    sandbox.write("out/sod/case.toml", &edited);
    sandbox.write("out/sod/history.csv", "mine");
    let warnings = sandbox.warns("run out/sod/case.toml --out out/sod --no-plots");
    for (name, text) in [("case.kept-1.toml", edited.as_str()), ("history.kept-1.csv", "mine")] {
        assert!(warnings.contains(name) && sandbox.read(&format!("out/sod/{name}")) == text, "{warnings}");
    }
    assert_eq!(warnings.lines().count(), 2, "{warnings}");
}

#[test]
fn other_commands_check_their_folder_before_they_work() {
    let sandbox = Sandbox::new();
    for (command, file) in [
        ("converge sod --refine space", "convergence.csv"),
        ("spectrum sod", "eigenvalues.csv"),
        ("paper", "sod.png"),
    ] {
        sandbox.write(file, "mine");
        assert!(sandbox.fails(2, &format!("{command} --out .")).contains(file));
        assert!(sandbox.fails(2, &format!("{command} --out {file}/below")).contains("cannot write"));
        assert_eq!(sandbox.read(file), "mine");
    }
}
