//! `rarefy plan`.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// A sandbox with `auto.toml`: Sod's tube with nothing set in `[time]` but the end.
pub(crate) fn with_automatic_sod() -> Sandbox {
    let sandbox = Sandbox::new();
    let sod = sandbox.succeeds("cases sod");
    sandbox.write("auto.toml", &format!("{}\n[time]\nend = 0.15\n", sod.split("\n[time]").next().unwrap()));
    sandbox
}

/// The text after `label:`.
#[track_caller]
pub(crate) fn entry<'a>(text: &'a str, label: &str) -> &'a str {
    text.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix(':')).expect(text).trim()
}

#[test]
fn predicts_the_cost_of_a_run_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let plan: Value = serde_json::from_str(&sandbox.succeeds("plan sod --json")).unwrap();
    assert!(sandbox.files(".").is_empty());
    sandbox.succeeds("run sod --no-plots");
    let summary: Value = serde_json::from_str(&sandbox.read("out/sod/summary.json")).unwrap();
    for key in ["method", "step", "inner_step", "k", "steps", "rhs_evaluations"] {
        assert!(!plan[key].is_null() && plan[key] == summary[key], "{key}");
    }
}

#[test]
fn the_method_follows_the_stiffness() {
    let sandbox = with_automatic_sod();
    for (settings, method) in [
        ("collision.epsilon=1", "rk4"),
        ("collision.epsilon=1e-8", "prk4, corrected"),
        ("collision.frequency=rho", "imex3"),
    ] {
        let text = sandbox.succeeds(&format!("plan auto.toml --set {settings}"));
        assert_eq!(entry(&text, "method"), method);
        assert!(entry(&text, "alternative").contains("evaluations") && !entry(&text, "why").is_empty());
    }
}

#[test]
fn printed_parameters_are_stable_when_pasted_back() {
    let (sandbox, plan) = (with_automatic_sod(), "plan auto.toml --set collision.epsilon=1.23456789e-11");
    let text = sandbox.succeeds(plan);
    let pasted = ["step", "inner_step", "k"]
        .map(|key| format!("--set time.{key}={}", entry(&text, key).split(' ').next().unwrap()));
    // An unstable plan would warn, which is no success.
    let again = sandbox.succeeds(&format!("{plan} --set time.method=prk4 {}", pasted.join(" ")));
    assert_eq!(entry(&again, "inner_step"), entry(&text, "inner_step"));
}

#[test]
fn unstable_parameters_warn_and_impossible_ones_fail() {
    let sandbox = Sandbox::new();
    let output = sandbox.command("plan sod --json --set collision.epsilon=1e-6").output().unwrap();
    let plan: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && plan["inner_step"] == 1e-5);
    assert!(String::from_utf8_lossy(&output.stderr).contains("unstable"));
    assert!(sandbox.fails(2, "plan sod --set time.inner_step=0.002").contains("inner_step"));
}

#[test]
fn the_values_that_a_warning_suggests_finish_the_run() {
    let sandbox = Sandbox::new();
    for epsilon in ["1e-3", "1e-6"] {
        let case = format!("sod --set collision.epsilon={epsilon}");
        let warning =
            String::from_utf8(sandbox.command(&format!("plan {case}")).output().unwrap().stderr).unwrap();
        let values = warning
            .rsplit_once(" with ")
            .and_then(|(_, rest)| rest.split_once(" is stable"))
            .expect(&warning);
        let settings = values.0.replace(" = ", "=").replace(", ", " --set time.");
        sandbox.succeeds(&format!("run {case} --no-plots --set time.{settings}"));
    }
}
