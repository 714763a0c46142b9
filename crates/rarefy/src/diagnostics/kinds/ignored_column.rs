//! A column of the initial table that is not read, and may hold something that should be.

use crate::Case;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::setup::TableDoubts;

pub(crate) const KIND: Kind = Kind::new("ignored-column", &[Check::Table(check)]);

fn check(_: &Case, table: &TableDoubts) -> Option<Finding> {
    let sentence = table.unknown_columns.as_ref()?;
    Some(Finding::without_fix(format!("{sentence}; {}", table.known_columns)))
}

pub(super) fn example() -> Example {
    Example::run("sod")
        .table("x,rho,T,swirl\n0,1,1,0\n1,1,1,0\n")
        .by_hand(|example| example.table("x,rho,T\n0,1,1\n1,1,1\n"))
}
