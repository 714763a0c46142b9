//! The steady method.

use crate::sandbox::Sandbox;

const COUETTE: &str = "couette --set time.method=steady --set space.x.cells=12";

fn summary(sandbox: &Sandbox) -> serde_json::Value {
    serde_json::from_str(&sandbox.read("out/couette/summary.json")).unwrap()
}

#[test]
fn a_run_writes_the_residual_of_each_cycle() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds(&format!("run {COUETTE}"));
    assert!(text.contains("cycles of the steady method") && text.contains("steady:  reached"), "{text}");
    assert!(text.contains("balance: mass to 0, momentum to") && !text.contains("NOT CONVERGED"), "{text}");
    let summary = summary(&sandbox);
    assert!(summary["balance"]["residual"].as_f64() < summary["residual"].as_f64());
    let [cycles, residuals] =
        ["cycle", "residual"].map(|name| sandbox.column("out/couette/history.csv", name));
    assert_eq!(cycles.last().copied(), summary["cycles"].as_f64());
    assert_eq!(residuals.last().copied(), summary["residual"].as_f64());
    assert!(sandbox.is_png("out/couette/residual.png"));

    sandbox.succeeds("run out/couette/case.toml --out again --no-plots");
    assert_eq!(sandbox.read("again/final.csv"), sandbox.read("out/couette/final.csv"));
}

#[test]
fn a_run_that_gives_up_writes_everything_and_can_go_on() {
    let sandbox = Sandbox::new();
    let message = sandbox.fails(1, &format!("run {COUETTE} --set time.max_cycles=2"));
    assert!(message.contains("raise time.max_cycles") && message.contains("out"), "{message}");
    assert_eq!(summary(&sandbox)["steady"], false);
    let files = sandbox.files("out/couette");

    let text = sandbox.succeeds(&format!("run {COUETTE} --resume"));
    assert!(text.contains("resumed after cycle 2"), "{text}");
    assert_eq!(sandbox.files("out/couette"), files);
}

#[test]
fn a_run_that_gives_up_prints_its_best_state_as_such() {
    let text = Sandbox::new().fails(1, &format!("run {COUETTE} --set time.max_cycles=1 --no-plots"));
    let (_, table) = text.split_once("NOT CONVERGED").expect(&text);
    assert!(text.contains("steady:  not reached") && table.contains("wall.x_lower.shear_y"), "{text}");
}

#[test]
fn a_tolerance_below_round_off_stalls_and_the_advice_works() {
    let sandbox = Sandbox::new();
    let message = sandbox.fails(1, &format!("run {COUETTE} --set time.steady=1e-30 --no-plots"));
    let advice = message.split("so set time.steady = ").nth(1).expect(&message);
    sandbox.succeeds(&format!("run {COUETTE} --set time.steady={advice} --no-plots"));
}

#[test]
fn it_takes_over_from_a_march_and_hands_back() {
    let sandbox = Sandbox::new();
    let marching = "run couette --set space.x.cells=12 --set output.times=0.1 --no-plots --resume";
    assert!(sandbox.warns(&format!("{marching} --set time.end=0.2")).contains("time.method = \"steady\""));
    assert!(sandbox.warns(&format!("run {COUETTE} --resume --no-plots")).contains("history.kept-1.csv"));
    let answer = sandbox.column("out/couette/final.csv", "uy");
    assert!(sandbox.warns(marching).contains("history.kept-2.csv"));
    let marched = sandbox.column("out/couette/final.csv", "uy");
    assert!(answer.iter().zip(marched).all(|(answer, marched)| (answer - marched).abs() < 1e-6));
    assert!(sandbox.path("out/couette/frame_0000.csv").exists());
}

#[test]
fn plan_and_converge_count_cycles() {
    let sandbox = Sandbox::new();
    assert!(sandbox.succeeds(&format!("plan {COUETTE}")).contains("at most 500 cycles"));
    let text = sandbox.succeeds(&format!("converge {COUETTE} --refine space --levels 2 --no-plots"));
    assert!(text.contains("cycles") && !text.contains("Δt"), "{text}");
    let huge = "run cavity --set time.method=steady --set space.x.cells=60000 --set space.y.cells=60000";
    assert!(sandbox.fails(2, huge).contains("of memory"));
}
