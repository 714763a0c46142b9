//! A resumed run whose history has been emptied.

use std::path::Path;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("emptied-history", &[]);

pub(crate) fn warning(history: &Path) -> Warning {
    KIND.warning(Finding::without_fix(format!(
        "{} was emptied, so it starts anew at the checkpoint",
        history.display()
    )))
}

pub(super) fn example() -> Example {
    Example::resume("sod").overwriting("history.csv", "").by_hand(|_| Example::resume("sod"))
}
