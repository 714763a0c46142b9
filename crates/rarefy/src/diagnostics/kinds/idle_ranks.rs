//! A cluster with more ranks than the mesh has blocks.

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};

pub(crate) const KIND: Kind = Kind::new("idle-ranks", &[]);

pub(crate) fn warning(blocks: usize, ranks: usize) -> Option<Warning> {
    (blocks < ranks).then(|| {
        KIND.warning(Finding::without_fix(format!(
        "only {blocks} of the {ranks} ranks have work, since a block must be as thick as its stencil's reach"
    )))
    })
}

pub(super) fn example() -> Example {
    Example::on_ranks("density-wave", 4)
        .set(&["space.x.cells=6"])
        .by_hand(|example| example.set(&["space.x.cells=16"]))
}
