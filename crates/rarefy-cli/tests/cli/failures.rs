//! Bad input and failed runs.

use crate::sandbox::Sandbox;

#[test]
fn bad_input_is_named_before_anything_is_written() {
    let sandbox = Sandbox::new();
    for (arguments, named) in [
        ("sod --set collision.epsilom=1", "collision.epsilom"),
        ("sod --set colision.epsilon=1", "colision"),
        ("sod --set collision.epsilon=0", "collision.epsilon"),
        ("sod --set collision.epsilon=-1e-3", "collision.epsilon"),
        ("sod --set initial.rho=0.5-x", "initial.rho"),
        ("sod --set initial.T=0", "initial.T"),
        ("sod --set initial.rho=1+exp(x", "initial.rho"),
        ("sod --set initial.ux=20", "velocity"),
        ("sod --set initial.T=1e-4", "velocity"),
        ("sod --set time.end", "time.end"),
        ("sod --threads 0", "--threads"),
        ("missing.toml", "missing.toml"),
    ] {
        let message = sandbox.fails(2, &format!("run {arguments}"));
        assert!(message.contains(named), "{arguments}: {message}");
        assert!(sandbox.files(".").is_empty(), "{arguments}");
    }
}

#[test]
fn a_mistake_in_a_file_is_shown_in_its_line() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds("cases sod").replace("scheme =", "sceme =");
    let line = 1 + text.lines().position(|line| line.starts_with("sceme")).unwrap();
    sandbox.write("typo.toml", &text);
    let message = sandbox.fails(2, "run typo.toml");
    for part in [&format!("typo.toml:{line}"), "sceme = \"weno5\"", "scheme"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn an_unstable_run_names_the_time_and_the_cell_and_keeps_its_history() {
    let sandbox = Sandbox::new();
    let message = sandbox.fails(1, "run sod --set time.cfl=2");
    for part in ["t = ", "cell", "x = ", "help"] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(sandbox.files("out/sod"), ["case.toml", "history.csv"]);
    assert_eq!(sandbox.column("out/sod/history.csv", "time")[0], 0.0);
}
