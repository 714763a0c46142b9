//! A column `t` of the initial table that is read as the temperature, and looks like the time.

use crate::Case;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::setup::TableDoubts;

pub(crate) const KIND: Kind = Kind::new("time-column", &[Check::Table(check)]);

fn check(_: &Case, table: &TableDoubts) -> Option<Finding> {
    table.may_hold_time.then(|| Finding::without_fix(format!(
        "the column `t` of {} is read as the temperature; call it `time` if it is the time, and `T` if it is not",
        table.file
    )))
}

pub(super) fn example() -> Example {
    Example::run("sod")
        .table("x,t,rho\n0,1,1\n1,1,1\n")
        .by_hand(|example| example.table("x,rho,T\n0,1,1\n1,1,1\n"))
}
