//! A plan that this machine could not run.

use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Finding, Kind};
use crate::setup::{Ranks, check_memory_for};
use crate::{Case, Warning};

pub(crate) const KIND: Kind = Kind::new("too-little-memory", &[]);

/// For a method that holds this many copies of f, and this many `bytes` of its own for each cell.
pub(crate) fn warning(case: &Case, copies: u64, bytes: u64) -> Option<Warning> {
    let refusal = check_memory_for(case, Some(Ranks::ONE), copies, bytes).err()?;
    let message = format!("a run here would be refused: {}", refusal.to_string().replace("\nhelp: ", "; "));
    Some(KIND.warning(Finding::without_fix(message)))
}

pub(super) fn example() -> Example {
    let nodes = "{ from = -6, to = 6, nodes = 512 }";
    let size = ["x", "y"].map(|axis| [format!("space.{axis}.cells=400"), format!("velocity.{axis}={nodes}")]);
    Example::plan("cavity")
        .set(&["time={ method = 'steady' }"])
        .set(size.as_flattened())
        .by_hand(|example| example.set(&["space.x.cells=2", "space.y.cells=2"]))
}
