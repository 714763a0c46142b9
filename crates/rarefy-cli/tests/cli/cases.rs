//! `rarefy cases`.

use std::io;

use crate::sandbox::Sandbox;

#[test]
fn the_list_names_each_case_and_each_runs() {
    let sandbox = Sandbox::new();
    let list = sandbox.succeeds("cases");
    let names: Vec<_> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(names.contains(&"sod") && names.contains(&"shock-bubble"), "{list}");
    for name in names {
        let warnings =
            sandbox.warns(&format!("run {name} --set space.x.cells=10 --set time.end=0.01 --no-plots"));
        // Ten cells and so short a time may well be too few.
        let is_earned = |line: &str| {
            line.contains("came before the steady state") || line.contains("the scheme dissipates")
        };
        assert!(warnings.lines().all(is_earned), "{name}: {warnings}");
    }
}

#[test]
fn a_printed_case_runs_like_the_built_in_one() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", &sandbox.succeeds("cases sod"));
    sandbox.succeeds("run mine.toml --no-plots");
    sandbox.succeeds("run sod --no-plots");
    assert_eq!(sandbox.read("out/mine/final.csv"), sandbox.read("out/sod/final.csv"));
}

#[test]
fn an_unknown_name_gets_the_known_ones() {
    assert!(Sandbox::new().fails(2, "cases sood").contains("shock-bubble"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::new();
    for line in ["cases", "run sod --no-plots"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}
