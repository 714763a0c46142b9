//! `cargo xtask bench ranks`: the shock-bubble on two MPI ranks against two threads.

use std::process::{Command, ExitCode};

use crate::cargo::{self, Outcome};

const ROUNDS: usize = 5;
const RUN: [&str; 7] =
    ["run", "shock-bubble", "--set", "time.end=0.2", "--no-plots", "--out", "out/bench-ranks"];

pub(crate) fn run() -> Outcome {
    cargo::run(&["build", "--release", "--features", "rarefy-cli/mpi", "--bin", "rarefy"], &[])?;
    let rarefy = std::env::current_exe().map_err(|_| ExitCode::FAILURE)?.with_file_name("rarefy");
    let (mut threads, mut ranks) = (Command::new(&rarefy), Command::new("mpirun"));
    threads.args(RUN).args(["--threads", "2"]);
    ranks.args(["-n", "2"]).arg(&rarefy).args(RUN).args(["--threads", "1"]);
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        best = [best[0].min(solve_seconds(&mut threads)?), best[1].min(solve_seconds(&mut ranks)?)];
    }
    let [threads, ranks] = best;
    println!(
        "2 threads: {threads:.2} s; 2 ranks: {ranks:.2} s, which is {:.0}% of their speed",
        100.0 * threads / ranks
    );
    Ok(())
}

/// The seconds at the end of a run's first line.
fn solve_seconds(command: &mut Command) -> Result<f64, ExitCode> {
    let output = command.stderr(std::process::Stdio::inherit()).output().ok();
    let text = output.and_then(|output| String::from_utf8(output.stdout).ok()).unwrap_or_default();
    let seconds = text.lines().next().and_then(|line| line.rsplit(' ').nth(1)?.parse().ok());
    seconds.ok_or_else(|| {
        eprintln!("error: {command:?} did not finish; is MPI installed?");
        ExitCode::FAILURE
    })
}
