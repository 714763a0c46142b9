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
