//! An initial table in kelvin, for a case without units.

use crate::Case;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::setup::{NO_UNITS, TableDoubts};

pub(crate) const KIND: Kind = Kind::new("kelvin-table", &[Check::Table(check)]);

fn check(case: &Case, table: &TableDoubts) -> Option<Finding> {
    (table.is_in_kelvin && !case.is_in_si_units())
        .then(|| Finding::without_fix(format!("{} has T in kelvin, but {NO_UNITS}", table.file)))
}

pub(super) fn example() -> Example {
    Example::run("sod")
        .table("x,rho,T [K]\n0,1,1\n1,1,1\n")
        .by_hand(|example| example.table("x,rho,T\n0,1,1\n1,1,1\n"))
}
