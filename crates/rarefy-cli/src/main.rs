//! The `rarefy` command.

mod arguments;
mod commands;
mod console;
mod failure;
mod notation;
mod progress;
mod settling;
mod signals;

use std::process::ExitCode;

use clap::Parser;

/// Solves the BGK kinetic equation, from rarefied gas to the fluid limit
#[derive(Parser)]
#[command(
    name = "rarefy",
    version,
    after_help = "Start with `rarefy run sod`.\n\
                  The exit status is 0 for success, 1 for a failed run and 2 for bad input."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
