//! Runs that cannot fit in memory are refused before they start.

use std::path::Path;

use rarefy_case::Initial;
use rarefy_grid::simd::MAX_LANES;
use rarefy_kinetic::Link;
use rarefy_steady::COPIES;
use rarefy_time::MethodName;
use sysinfo::System;

use crate::machine::cgroup;
use crate::notation::rounded;
use crate::{Case, Result};

/// The states and the moments of a cell, in the process that holds it.
const BYTES_PER_OWN_CELL: f64 = 500.0;
/// What the leader holds for every cell of a mesh with bodies, or whose gas does not start from expressions.
const BYTES_PER_ANY_CELL: f64 = 200.0;
/// The planner and the threads work in about as much memory as this many cells.
const WORKING_CELLS: f64 = 150.0;
/// Any machine has this much, so small runs do not spend time on asking.
const SURE_BYTES: f64 = 2.5e8;
const USABLE_SHARE: f64 = 0.7;

/// The processes that share f, as one of them sees them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranks {
    pub(crate) all: usize,
    on_this_machine: usize,
    is_leader: bool,
}

impl Ranks {
    pub(crate) const ONE: Self = Self { all: 1, on_this_machine: 1, is_leader: true };

    pub(crate) fn of(link: &dyn Link) -> Self {
        Self { all: link.size(), on_this_machine: link.local_size(), is_leader: link.rank() == 0 }
    }

    /// The bytes of this process and of its machine, if each process needs `each` and the leader `more` besides.
    fn bytes(self, each: f64, more: f64) -> [f64; 2] {
        let more = if self.is_leader { more } else { 0.0 };
        [each + more, self.on_this_machine as f64 * each + more]
    }
}

/// Fails unless this machine has room for the moments of the case, and for its share of f.
///
/// `ranks` is `None` if f is not needed. A velocity grid that is still to be fitted counts as the smallest that it can be.
pub(crate) fn check_memory(case: &Case, ranks: Option<Ranks>) -> Result<()> {
    // Of the methods that the planner picks, this one holds the fewest copies of f.
    let marching = case.spec().time.method.as_ref().unwrap_or(&MethodName::Rk4).storage();
    check_memory_for(case, ranks, if case.uses_steady_method() { COPIES } else { marching }, 0)
}

/// The same for a method that holds this many copies of f, and this many `bytes` of its own for each cell.
pub(crate) fn check_memory_for(case: &Case, ranks: Option<Ranks>, copies: u64, bytes: u64) -> Result<()> {
    let spec = case.spec();
    let nodes: Vec<usize> = match spec.velocity.axes[..] {
        [] => vec![MAX_LANES; spec.space.axes.len()],
        ref axes => axes.iter().map(|axis| axis.nodes()).collect(),
    };
    let rows = nodes[1..].iter().product::<usize>() * if spec.velocity.unresolved() > 0 { 2 } else { 1 };
    let cell_bytes = (nodes[0].next_multiple_of(MAX_LANES) * rows * size_of::<f64>()) as f64;
    let cells: f64 = spec.space.axes.iter().map(|axis| axis.cells as f64).product();
    let own_bytes = BYTES_PER_OWN_CELL + ranks.map_or(0.0, |_| copies as f64 * cell_bytes);
    let ranks = ranks.unwrap_or(Ranks::ONE);
    // A spectral operator has two multipliers for each direction.
    let multipliers = 2.0 * spec.collision.directions.unwrap_or(0) as f64;
    let each = own_bytes * cells / ranks.all as f64 + cell_bytes * (WORKING_CELLS + multipliers);
    let is_held_whole =
        ranks.all == 1 || !spec.bodies.is_empty() || !matches!(spec.initial, Initial::Moments { .. });
    let for_any_cell = if is_held_whole { BYTES_PER_ANY_CELL } else { 0.0 };
    let [own, needed] = ranks.bytes(each, (for_any_cell + bytes as f64) * cells);
    if needed < SURE_BYTES {
        return Ok(());
    }
    let limit = match (machine_bytes(), cgroup::memory_limit(Path::new("/"))) {
        (Some(total), _) if needed > total => format!("this machine has {}", gigabytes(total)),
        (_, Some(limit)) if needed > limit => format!("this job may use {}", gigabytes(limit)),
        // Reserving touches nothing, and finds any limit on the address space.
        _ if Vec::<u8>::new().try_reserve_exact(own as usize).is_err() => {
            "this process may not have that".into()
        }
        _ => return Ok(()),
    };
    let (at_least, count) = if spec.velocity.axes.is_empty() {
        ("at least", String::new())
    } else {
        ("about", format!(" of {} nodes", nodes.iter().product::<usize>()))
    };
    let fewer_axes = if spec.collision.model.is_spectral() {
        "use the model shakhov, which needs far fewer nodes"
    } else {
        "integrate velocity axes out with velocity.reduced"
    };
    let here =
        if ranks.all > 1 { format!(" for the {} ranks here", ranks.on_this_machine) } else { String::new() };
    Err(case.error(
        if cells >= WORKING_CELLS { "space.x.cells" } else { "velocity.x.nodes" },
        format!("{cells} cells{count} need {at_least} {} of memory{here}, but {limit}", gigabytes(needed)),
        format!("use fewer cells or nodes, {fewer_axes}, or run on more machines"),
    ))
}

/// The memory that runs side by side may take together. The rest is left for what their estimates miss.
pub(crate) fn usable_bytes() -> f64 {
    let limits = machine_bytes().into_iter().chain(cgroup::memory_limit(Path::new("/")));
    USABLE_SHARE * limits.fold(f64::INFINITY, f64::min)
}

fn machine_bytes() -> Option<f64> {
    let mut system = System::new();
    system.refresh_memory();
    let total = system.total_memory();
    (total > 0).then_some(total as f64)
}

fn gigabytes(bytes: f64) -> String {
    format!("{} GB", rounded(bytes / 1e9))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ranks_of_one_machine_share_its_memory() {
        // A thousand ranks need a two-hundredth of the machine each.
        let cells = (machine_bytes().unwrap() / (8.0 * 80_000.0)) as usize;
        let sizes = [("space.x.cells", cells.to_string()), ("velocity.x.nodes", "80000".into())];
        let case = Case::load("sod").unwrap().set("time.method", "rk4").unwrap().set_all(sizes).unwrap();
        let ranks = |on_this_machine| Some(Ranks { all: 1000, on_this_machine, is_leader: false });
        assert!(check_memory(&case, ranks(1)).is_ok());
        let error = check_memory(&case, ranks(1000)).unwrap_err().to_string();
        assert!(error.contains("for the 1000 ranks here"), "{error}");
    }
}
