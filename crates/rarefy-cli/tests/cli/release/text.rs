//! Snapshots of what users read. The text may change, but never unseen.

use insta::assert_snapshot;
use regex::{Captures, Regex};

use super::commands;
use crate::sandbox::Sandbox;

const FAILED_RUN: i32 = 1;
const BAD_INPUT: i32 = 2;

/// The smallest case, which leaves the velocity grid and the method open.
const TUBE: &str = r#"[space]
x = { from = 0, to = 1, cells = 20 }

[collision]
epsilon = 1e-3

[initial]
rho = "if(x < 0.5, 1, 0.125)"
T = 1

[time]
end = 0.15
"#;

fn with_tube() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tube.toml", TUBE);
    sandbox
}

/// `text` without what depends on the machine.
fn portable(text: &str) -> String {
    // The last digits of a computed number depend on the SIMD width.
    let long_number = Regex::new(r"[0-9]+\.[0-9]{9,}(e-?[0-9]+)?").unwrap();
    let shorten = |found: &Captures| format!("≈{:.3e}", found[0].parse::<f64>().unwrap());
    let text = long_number.replace_all(text, shorten);
    // So does the padding of a cell, and with it the memory.
    let memory = Regex::new(r"[0-9.]+ [KMG]iB").unwrap();
    memory.replace_all(&text, "[size]").into_owned()
}

/// The messages of command lines that must each end with `status`.
fn failures<S: AsRef<str>>(sandbox: &Sandbox, status: i32, lines: &[S]) -> String {
    portable(&transcript(lines, |line| sandbox.fails(status, line)))
}

/// Each command line, followed by the text that `call` gets from it.
fn transcript<S: AsRef<str>>(lines: &[S], call: impl Fn(&str) -> String) -> String {
    let entry = |line: &str| format!("$ rarefy {line}\n{}\n", call(line));
    lines.iter().map(S::as_ref).map(entry).collect()
}

#[test]
fn help() {
    let sandbox = Sandbox::new();
    let mut lines = vec!["--help".to_owned(), "cases".to_owned()];
    lines.extend(commands(&sandbox).iter().map(|command| format!("{command} --help")));
    assert_snapshot!(transcript(&lines, |line| sandbox.succeeds(line)));
}

#[test]
fn mistakes_in_arguments() {
    let sandbox = with_tube();
    let lines = [
        "rnu sod",
        "run",
        "run sdo",
        "run missing.toml",
        "run sod --threads 0",
        "run sod --set time.end",
        "converge sod --refine mesh",
        "converge sod --refine space --levels 1",
        "spectrum sod --state T=-1",
    ];
    assert_snapshot!(failures(&sandbox, BAD_INPUT, &lines));
}

#[test]
fn mistakes_in_files() {
    let sandbox = Sandbox::new();
    let mistakes = [
        ("syntax", "cells = 20 }", "cells = 20"),
        ("unknown-section", "[collision]", "[colision]"),
        ("unknown-key", "epsilon", "epsilom"),
        ("misplaced-key", "end = 0.15", "end = 0.15\nscheme = \"weno3\""),
        ("repeated-key", "T = 1", "T = 1\nT = 2"),
        ("missing-key", "end = 0.15", ""),
        ("wrong-type", "1e-3", "true"),
        ("fractional-count", "cells = 20", "cells = 20.5"),
        ("empty-axis", "to = 1", "to = 0"),
        ("both-T-and-p", "T = 1", "T = 1\np = 1"),
        ("open-bracket", "0.125)", "0.125"),
        ("unknown-variable", "x < 0.5", "y < 0.5"),
    ];
    let lines = mistakes.map(|(name, right, wrong)| {
        sandbox.write(&format!("{name}.toml"), &TUBE.replace(right, wrong));
        format!("run {name}.toml")
    });
    assert_snapshot!(failures(&sandbox, BAD_INPUT, &lines));
}

#[test]
fn mistakes_in_overrides() {
    let sandbox = with_tube();
    let lines = [
        "run tube.toml --set collision.epsilom=1",
        "run tube.toml --set collision.epsilon=0",
        "run tube.toml --set collision.model=shakov",
        "run tube.toml --set collision.prandtl=0.7",
        "run tube.toml --set collision.frequency=2x",
        "run tube.toml --set time.method=rk4 --set time.k=2",
        "run tube.toml --set boundary.x_lower=periodic",
        "run tube.toml --set boundary.x={type='wall',accommodation=2}",
        "run tube.toml --set boundary.y=wall",
        "run sod --set force.y=1",
        "run tube.toml --set velocity.reduced=3",
        "run tube.toml --set output.probes=[2]",
    ];
    assert_snapshot!(failures(&sandbox, BAD_INPUT, &lines));
}

#[test]
fn cases_that_cannot_be_set_up() {
    let sandbox = with_tube();
    let lines = [
        "run tube.toml --set initial.rho=0.5-x",
        "run tube.toml --set collision.model=es-bgk",
        "run tube.toml --set collision.frequency=rho-0.5",
        "run tube.toml --set boundary.x={type='wall',ux=1}",
        "run tube.toml --set boundary.x={type='wall',T='x-0.5'}",
        "run tube.toml --set velocity.x={from=-7,to=8,nodes=32} --set boundary.x=specular",
        "run tube.toml --set velocity.x={from=-8,to=8,nodes=32} --set initial.ux=20",
        "run tube.toml --set time.method=prk4 --set time.step=0.004 --set time.inner_step=0.002 --set time.k=2",
        "run tube.toml --set time.method=rk4 --set collision.epsilon=1e-12",
        "euler tube.toml --set initial.T=x-0.5",
    ];
    assert_snapshot!(failures(&sandbox, BAD_INPUT, &lines));
}

#[test]
fn refused_checkpoints() {
    let sandbox = with_tube();
    sandbox.succeeds("run tube.toml --no-plots --out .");
    let resume = "run tube.toml --out . --resume";
    let changed = ["space.x.to=2", "time.end=0.1"].map(|setting| format!("{resume} --set {setting}"));
    let mut text = failures(&sandbox, BAD_INPUT, &changed);
    sandbox.write("checkpoint.rarefy", "This is not a checkpoint of any release.");
    text += &failures(&sandbox, BAD_INPUT, &[resume]);
    assert_snapshot!(text);
}

#[test]
fn failed_runs() {
    let sandbox = Sandbox::new();
    // Each fails in its first step, before round-off can grow and choose the cell.
    let lines = ["run sod --set time.cfl=2", "run sod --set time.method=rk4 --set time.cfl=0.4"];
    assert_snapshot!(failures(&sandbox, FAILED_RUN, &lines));
}

#[test]
fn cases_as_run() {
    let sandbox = with_tube();
    let lines = [
        "run tube.toml",
        "run sod",
        "run couette",
        "run poiseuille",
        "run shock-structure",
        "run two-beams",
        "run cavity",
        "run shock-bubble --set space.x.cells=8 --set space.y.cells=2",
        "run blast-3d --set space.x.cells=2 --set space.y.cells=2 --set space.z.cells=2",
        "run tube.toml --set collision.model=ES_BGK --set velocity.reduced=2 --set initial.p=2*pi",
        "run tube.toml --set collision.model=none --set output.every=0.05 --set output.formats=npz",
        "run sod --set collision.equilibrium=sampled --set time.corrected=true --set output.checkpoint_every=5",
        "euler tube.toml",
    ];
    let case_as_run = |line: &str| {
        sandbox.warns(&format!("{line} --set time.end=0 --no-plots --out ."));
        sandbox.read("case.toml")
    };
    assert_snapshot!(transcript(&lines, case_as_run));
}

#[test]
fn plans() {
    let sandbox = with_tube();
    let lines = [
        "plan sod",
        "plan couette",
        "plan shock-bubble",
        "plan tube.toml --set collision.epsilon=1",
        "plan tube.toml --set collision.epsilon=1e-8",
        "plan tube.toml --set collision.epsilon=1e-5 --set collision.frequency=rho",
        "plan tube.toml --set collision.epsilon=1e-5 --set collision.frequency=rho --set time.method=telescopic",
        "plan tube.toml --set collision.epsilon=1e-5 --set collision.model=shakhov --set velocity.reduced=2",
        "plan tube.toml --set collision.model=none",
    ];
    let mut text = transcript(&lines, |line| sandbox.succeeds(line));
    text += &transcript(&["plan sod --set collision.epsilon=1e-6"], |line| sandbox.warns(line));
    assert_snapshot!(portable(&text));
}
