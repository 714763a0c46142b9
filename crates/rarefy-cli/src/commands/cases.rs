//! `rarefy cases`.

use clap::Args;
use clap::builder::PossibleValuesParser;
use rarefy::{BuiltinCase, builtin_cases};

use crate::console;
use crate::failure::Result;

#[derive(Args)]
pub(crate) struct Arguments {
    /// The case to print
    #[arg(value_parser = PossibleValuesParser::new(builtin_cases().iter().map(BuiltinCase::name)))]
    name: Option<String>,
}

pub(super) fn execute(arguments: &Arguments) -> Result {
    let cases = builtin_cases();
    if let Some(case) = cases.iter().find(|case| Some(case.name()) == arguments.name.as_deref()) {
        return console::print(case.text());
    }
    let width = cases.iter().map(|case| case.name().len()).max().unwrap_or(0);
    let lines = cases.iter().map(|case| format!("{:width$}  {}\n", case.name(), case.summary()));
    console::print(&lines.collect::<String>())
}
