//! A run that goes on with another collision model of a program's own, or without one.

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("changed-model", &[]);

pub(crate) fn warning(old: Option<&str>, new: Option<&str>) -> Warning {
    let [old, new] = [old, new].map(|name| name.map_or("a built-in one".into(), |name| format!("{name:?}")));
    KIND.warning(Finding::without_fix(format!(
        "the collision model was {old}, but the run goes on with {new}"
    )))
}

pub(super) fn example() -> Example {
    Example::resume("sod").with_own_model().by_hand(|_| Example::resume("sod"))
}
