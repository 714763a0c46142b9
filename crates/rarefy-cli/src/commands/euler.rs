//! `rarefy euler`.

use std::ops::ControlFlow;

use clap::Args;

use super::run::report;
use crate::arguments::{CaseArgs, OutputArgs};
use crate::console;
use crate::failure::Result;
use crate::progress::Meter;

#[derive(Args)]
#[command(mut_arg("out", |out| out.help("The output folder [default: out/NAME-euler]")))]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn execute(arguments: &Arguments) -> Result {
    let (name, case) = (arguments.case.name(), arguments.case.load()?);
    console::warn(&rarefy::euler_warnings(&case));
    let run = arguments.output.run_into(arguments.output.folder(format!("{}-euler", name.display())));
    let (written, summary) = {
        let meter = Meter::new(name);
        run.solve_euler(&case, |time| {
            meter.show_time(time, case.end_time());
            ControlFlow::Continue(())
        })?
    };
    report(name, &case, &summary, &written)
}
