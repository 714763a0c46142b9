//! A resumed run whose earlier frames are no longer what was written.

use std::path::Path;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("damaged-frames", &[]);

pub(crate) fn warning(first: &Path, count: usize) -> Warning {
    let others = match count {
        1 => " was".into(),
        count => format!(" and {} more of the earlier frames' files were", count - 1),
    };
    KIND.warning(Finding::without_fix(format!(
        "{}{others} emptied or changed after being written; the checkpoint is from a later time, so only a run \
         without --resume can write that again",
        first.display()
    )))
}

pub(super) fn example() -> Example {
    Example::resume("sod").overwriting("frame_0000.csv", "").by_hand(|_| Example::resume("sod"))
}
