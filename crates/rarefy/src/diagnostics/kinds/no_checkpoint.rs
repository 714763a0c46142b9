//! A run that is to be resumed, and has no checkpoint.

use std::path::Path;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("no-checkpoint", &[]);

pub(crate) fn warning(checkpoint: &Path) -> Warning {
    KIND.warning(Finding::without_fix(format!(
        "there is no {} yet, so the run starts from the beginning",
        checkpoint.display()
    )))
}

pub(super) fn example() -> Example {
    Example::resume("sod").removing("checkpoint.rarefy").by_hand(|_| Example::resume("sod"))
}
