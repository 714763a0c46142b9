//! Runs that cannot fit in memory are refused before they start.

use rarefy_grid::simd::MAX_LANES;
use rarefy_steady::COPIES;
use rarefy_time::MethodName;
use sysinfo::System;

use crate::notation::rounded;
use crate::{Case, Result};

/// The moments, states and output columns of a cell, which the leader holds for the whole grid.
const BYTES_PER_CELL: f64 = 700.0;
/// The planner and the threads work in about as much memory as this many cells.
const WORKING_CELLS: f64 = 150.0;
/// Any machine has this much, so small runs do not spend time on asking.
const SURE_BYTES: f64 = 2.5e8;

/// Fails unless this process has room for the moments of the case, and for its share of f.
///
/// `processes` is the number that share f, or `None` if f is not needed. A velocity grid that is still to
/// be fitted counts as the smallest that it can be.
pub(crate) fn check_memory(case: &Case, processes: Option<usize>) -> Result<()> {
    // Of the methods that the planner picks, this one holds the fewest copies of f.
    let marching = case.spec().time.method.unwrap_or(MethodName::Rk4).storage();
    check_memory_for(case, processes, if case.uses_steady_method() { COPIES } else { marching }, 0)
}

/// The same for a method that holds this many copies of f, and this many `bytes` of its own for each cell.
pub(crate) fn check_memory_for(case: &Case, processes: Option<usize>, copies: u64, bytes: u64) -> Result<()> {
    let spec = case.spec();
    let nodes: Vec<usize> = match spec.velocity.axes[..] {
        [] => vec![MAX_LANES; spec.space.axes.len()],
        ref axes => axes.iter().map(|axis| axis.nodes()).collect(),
    };
    let rows = nodes[1..].iter().product::<usize>() * if spec.velocity.unresolved() > 0 { 2 } else { 1 };
    let cell_bytes = (nodes[0].next_multiple_of(MAX_LANES) * rows * size_of::<f64>()) as f64;
    let cells: f64 = spec.space.axes.iter().map(|axis| axis.cells as f64).product();
    let share = processes.map_or(0.0, |processes| copies as f64 * cells / processes as f64);
    // A spectral operator has two multipliers for each direction.
    let multipliers = 2.0 * spec.collision.directions.unwrap_or(0) as f64;
    let needed = (BYTES_PER_CELL + bytes as f64) * cells + cell_bytes * (share + WORKING_CELLS + multipliers);
    if needed < SURE_BYTES {
        return Ok(());
    }
    let limit = match machine_bytes() {
        Some(total) if needed > total => format!("this machine has {}", gigabytes(total)),
        // Reserving touches nothing, and finds any limit on the address space.
        _ if Vec::<u8>::new().try_reserve_exact(needed as usize).is_err() => {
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
    Err(case.error(
        if cells >= WORKING_CELLS { "space.x.cells" } else { "velocity.x.nodes" },
        format!("{cells} cells{count} need {at_least} {} of memory, but {limit}", gigabytes(needed)),
        format!("use fewer cells or nodes, {fewer_axes}, or run on more machines"),
    ))
}

fn machine_bytes() -> Option<f64> {
    let mut system = System::new();
    system.refresh_memory();
    let total =
        system.total_memory().min(system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory));
    (total > 0).then_some(total as f64)
}

fn gigabytes(bytes: f64) -> String {
    format!("{} GB", rounded(bytes / 1e9))
}
