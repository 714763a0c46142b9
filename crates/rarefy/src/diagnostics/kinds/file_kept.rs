//! A file in the output folder that is not replaced, since it was edited or is open in another program.

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("file-kept", &[]);

pub(crate) fn warning(notice: String) -> Warning {
    KIND.warning(Finding::without_fix(notice))
}

pub(super) fn example() -> Example {
    Example::resume("sod").overwriting("final.csv", "mine").by_hand(|_| Example::resume("sod"))
}
