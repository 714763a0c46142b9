//! Runs that are stopped, killed or out of room.
#![cfg(unix)]

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::sandbox::Sandbox;

/// The method is planned, and planned again as the waves and the collision rate change.
const TUBE: &str = "space.x = { from = 0, to = 1, cells = 200 }
collision = { epsilon = 1e-6, frequency = 'rho' }
initial = { rho = 'if(x < 0.5, 1, 0.25)', T = 1 }
boundary.x = 'specular'
time.end = 0.4
output = { every = 0.013, probes = [0.6] }";
/// It takes far longer than any test waits.
const ENDLESS: &str = "run sod --no-plots --out stopped --set time.end=1e5";

fn start(sandbox: &Sandbox, line: &str) -> Child {
    sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

fn wait_for(child: &mut Child, is_ready: impl Fn() -> bool) {
    while !is_ready() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_micros(200));
    }
}

fn history_length(sandbox: &Sandbox, folder: &str) -> u64 {
    fs::metadata(sandbox.path(folder).join("history.csv")).map_or(0, |file| file.len())
}

/// Starts an endless run, and returns once it has taken some steps.
fn under_way(sandbox: &Sandbox) -> Child {
    let mut child = start(sandbox, ENDLESS);
    wait_for(&mut child, || history_length(sandbox, "stopped") > 1000);
    child
}

fn stop(child: Child, signal: &str) -> String {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

/// Compares every file, but for the seconds spent.
#[track_caller]
fn assert_same(sandbox: &Sandbox, a: &str, b: &str) {
    assert_eq!(sandbox.files(a), sandbox.files(b));
    for name in sandbox.files(a) {
        let [a, b] = [a, b].map(|folder| {
            let mut bytes = fs::read(sandbox.path(folder).join(&name)).unwrap();
            if name == "checkpoint.rarefy" {
                let cells = 20 + u64::from_le_bytes(bytes[12..20].try_into().unwrap()) as usize;
                bytes = bytes[cells..bytes.len() - 4].to_vec();
            } else if name == "summary.json" {
                let text = String::from_utf8(bytes).unwrap();
                bytes = text.lines().filter(|line| !line.contains("seconds")).flat_map(str::bytes).collect();
            }
            bytes
        });
        assert!(a == b, "{name} differs");
    }
}

#[test]
fn a_run_killed_at_random_moments_ends_like_an_unbroken_one() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for case in ["tube.toml", "sod --set space.x.cells=400 --set output.every=0.007"] {
        let sandbox = Sandbox::new();
        sandbox.write("tube.toml", TUBE);
        let run = format!("run {case} --no-plots --set output.checkpoint_every=7");
        sandbox.succeeds(&format!("{run} --out whole"));
        assert_eq!(sandbox.read("whole/summary.json").contains("\"replans\": 0"), case != "tube.toml");

        let (length, mut kills) = (history_length(&sandbox, "whole"), 0);
        let resume = format!("{run} --out broken --resume");
        for attempt in 0..24 {
            let mut child = start(&sandbox, &resume);
            // Every other kill falls in the start, while the folder is being cut back.
            if attempt % 2 == 0 {
                wait_for(&mut child, || history_length(&sandbox, "broken") > length * attempt / 24);
            }
            sleep(Duration::from_micros(random.random_range(0..6000)));
            child.kill().unwrap();
            let output = child.wait_with_output().unwrap();
            assert!(matches!(output.status.code(), None | Some(0)), "{output:?}");
            kills += usize::from(output.status.code().is_none());
        }
        assert!(kills > 0);
        sandbox.succeeds(&resume);
        assert_same(&sandbox, "whole", "broken");
    }
}

#[test]
fn a_signal_writes_a_checkpoint_that_loses_no_step() {
    for signal in ["INT", "TERM", "USR1", "USR2"] {
        let sandbox = Sandbox::new();
        assert!(stop(under_way(&sandbox), signal).contains("--resume"));
        let time = sandbox.column("stopped/history.csv", "time").pop().unwrap();
        let run = format!("run sod --no-plots --set time.end={}", time + 0.05);
        let stdout = sandbox.succeeds(&format!("{run} --out stopped --resume"));
        let printed = stdout.lines().next().and_then(|line| line.strip_prefix("resumed from t = "));
        assert!((printed.unwrap().parse::<f64>().unwrap() / time - 1.0).abs() < 1e-5, "{stdout}");
        sandbox.succeeds(&format!("{run} --out whole"));
        assert_same(&sandbox, "whole", "stopped");
    }
}

#[test]
fn a_new_run_neither_joins_a_running_one_nor_destroys_its_checkpoint() {
    let sandbox = Sandbox::new();
    let (child, again) = (under_way(&sandbox), "run sod --no-plots --out stopped");
    let refused = sandbox.command(again).output().unwrap();
    stop(child, "TERM");
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("another run"));

    let saved = fs::read(sandbox.path("stopped/checkpoint.rarefy")).unwrap();
    assert!(sandbox.warns(again).contains("checkpoint.kept-1.rarefy"));
    assert_eq!(fs::read(sandbox.path("stopped/checkpoint.kept-1.rarefy")).unwrap(), saved);
}

#[test]
fn a_write_that_fails_leaves_earlier_output_whole() {
    let sandbox = Sandbox::new();
    let run = "run sod --no-plots --out full --resume";
    sandbox.warns(run);
    let saved = fs::read(sandbox.path("full/checkpoint.rarefy")).unwrap();
    // No file may grow past 40 blocks, of 512 or 1024 bytes.
    for (end, victim) in [(0.2, "checkpoint.rarefy"), (10.0, "history.csv")] {
        let script = format!("ulimit -f 40; exec \"$0\" {run} --set time.end={end}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_rarefy")]).current_dir(sandbox.path("."));
        let output = shell.output().unwrap();
        assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(victim));
        assert_eq!(fs::read(sandbox.path("full/checkpoint.rarefy")).unwrap(), saved);
        assert!(sandbox.read("full/history.csv").ends_with('\n'));
    }
    sandbox.succeeds(run);
    sandbox.succeeds("run sod --no-plots --out whole");
    assert_same(&sandbox, "whole", "full");
}
