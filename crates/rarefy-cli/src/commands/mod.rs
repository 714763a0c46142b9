//! One module per command.

mod cases;
mod completions;
mod converge;
mod euler;
mod paper;
mod plan;
mod run;
mod spectrum;
mod sweep;

use clap::Subcommand;

use crate::cluster::Job;
use crate::console;
use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve a case, and write its fields, history and plots
    Run(run::Arguments),
    /// Show the method, δt, K, Δt, cost and memory of a case, and why
    Plan(plan::Arguments),
    /// Find, write and draw the eigenvalues of the linearized equation
    Spectrum(spectrum::Arguments),
    /// Solve the Euler limit of a case, with a separate finite-volume solver
    Euler(euler::Arguments),
    /// Measure errors and orders as the mesh, the step, the velocity grid or ε is refined
    Converge(converge::Arguments),
    /// Solve a case for every combination of some values, and write one table and one plot
    Sweep(sweep::Arguments),
    /// List the built-in cases, or print one to edit
    Cases(cases::Arguments),
    /// Redraw the two result figures of Melis, Rey and Samaey's paper
    Paper(paper::Arguments),
    /// Print a JSON schema of the case file, for editors
    Schema,
    /// Print a script that completes commands, options and case names in a shell
    Completions(completions::Arguments),
}

impl Command {
    /// What it means for several tasks to be given this command.
    pub(crate) fn job(&self) -> Job {
        let shared =
            |arguments: String| Job::Shared(format!("{arguments} {:?}", std::env::current_dir().ok()));
        match self {
            Self::Run(arguments) => shared(arguments.job()),
            Self::Sweep(arguments) => shared(arguments.job()),
            Self::Spectrum(_) | Self::Euler(_) | Self::Converge(_) | Self::Paper(_) => Job::Writes,
            Self::Plan(_) | Self::Cases(_) | Self::Schema | Self::Completions(_) => Job::Prints,
        }
    }

    /// `interface` describes the whole command line, for the shell's completions.
    pub(crate) fn execute(self, interface: fn() -> clap::Command) -> Result {
        match self {
            Self::Run(arguments) => run::execute(&arguments),
            Self::Plan(arguments) => plan::execute(&arguments),
            Self::Spectrum(arguments) => spectrum::execute(&arguments),
            Self::Euler(arguments) => euler::execute(&arguments),
            Self::Converge(arguments) => converge::execute(&arguments),
            Self::Sweep(arguments) => sweep::execute(&arguments),
            Self::Cases(arguments) => cases::execute(&arguments),
            Self::Paper(arguments) => paper::execute(&arguments),
            Self::Schema => console::print(&rarefy::Case::schema()),
            Self::Completions(arguments) => completions::execute(&arguments, interface()),
        }
    }
}
