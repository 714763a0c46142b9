//! One module per command.

mod cases;
mod paper;
mod run;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve a case, and write its fields, history and plots
    Run(run::Arguments),
    /// List the built-in cases, or print one to edit
    Cases(cases::Arguments),
    /// Redraw the two result figures of Melis, Rey and Samaey's paper
    Paper(paper::Arguments),
}

impl Command {
    pub(crate) fn execute(self) -> Result {
        match self {
            Self::Run(arguments) => run::execute(&arguments),
            Self::Cases(arguments) => cases::execute(&arguments),
            Self::Paper(arguments) => paper::execute(&arguments),
        }
    }
}
