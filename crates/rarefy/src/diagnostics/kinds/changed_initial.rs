//! A resumed run whose `[initial]` has changed, to no effect.

use std::path::Path;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("changed-initial", &[]);

pub(crate) fn warning(checkpoint: &Path) -> Warning {
    KIND.warning(Finding::without_fix(format!(
        "[initial] has changed, but the run goes on from the state in {}",
        checkpoint.display()
    )))
}

pub(super) fn example() -> Example {
    Example::resume("sod").set(&["initial.T=1"]).by_hand(|_| Example::resume("sod"))
}
