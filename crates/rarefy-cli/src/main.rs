//! The `rarefy` command.

mod arguments;
mod cluster;
mod commands;
mod console;
mod failure;
mod loads;
mod notation;
mod progress;
mod settling;
mod signals;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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
    cluster::run_once(|| match Cli::try_parse() {
        Ok(cli) => execute(cli.command),
        // Help and mistakes return too, since other ranks may be waiting to be dismissed.
        Err(message) => {
            let _ = message.print();
            if message.use_stderr() { failure::BAD_INPUT.into() } else { ExitCode::SUCCESS }
        }
    })
}

fn execute(command: commands::Command) -> ExitCode {
    let Err(failure) = command.execute(Cli::command) else { return ExitCode::SUCCESS };
    console::note(&failure.text(console::has_colour()));
    failure.status()
}
