//! Runs that cannot fit in memory, or would never end, are refused before they start.

use rarefy_case::Method as Name;
use rarefy_grid::simd::MAX_LANES;
use sysinfo::System;

use crate::plan::{Pilot, cheapest_method};
use crate::setup::{Problem, rounded};
use crate::{Case, Result};

/// The moments, readings and output columns of a cell, which the leader holds for the whole grid.
const BYTES_PER_CELL: f64 = 700.0;
/// The planner and the threads work in about as much memory as this many cells.
const WORKING_CELLS: f64 = 150.0;
/// Any machine has this much, so small runs do not spend time on asking.
const SURE_BYTES: f64 = 2.5e8;
const MOST_STEPS: f64 = 1e9;

/// Fails unless this process has room for the moments of the case, and for its share of f.
///
/// `processes` is the number that share f, or `None` if f is not needed. A velocity grid that is still to
/// be fitted counts as the smallest that it can be.
pub(crate) fn check_memory(case: &Case, processes: Option<usize>) -> Result<()> {
    let spec = case.spec();
    let nodes: Vec<usize> = match spec.velocity.axes[..] {
        [] => vec![MAX_LANES; spec.space.axes.len()],
        ref axes => axes.iter().map(|axis| axis.nodes()).collect(),
    };
    let rows = nodes[1..].iter().product::<usize>() * if spec.velocity.reduced > 0 { 2 } else { 1 };
    let cell_bytes = (nodes[0].next_multiple_of(MAX_LANES) * rows * size_of::<f64>()) as f64;
    let cells: f64 = spec.space.axes.iter().map(|axis| axis.cells as f64).product();
    let share = processes.map_or(0.0, |processes| copies(spec.time.method) * cells / processes as f64);
    let needed = BYTES_PER_CELL * cells + cell_bytes * (share + WORKING_CELLS);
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
    Err(case.error(
        if cells >= WORKING_CELLS { "space.x.cells" } else { "velocity.x.nodes" },
        format!("{cells} cells{count} need {at_least} {} of memory, but {limit}", gigabytes(needed)),
        "use fewer cells or nodes, integrate velocity axes out with velocity.reduced, or run on more machines",
    ))
}

/// The most copies of f that a method holds. What the planner may pick counts as the dearest choice.
pub(crate) fn copies(method: Name) -> f64 {
    match method {
        Name::Fe => 2.0,
        Name::Rk2 | Name::Pfe => 3.0,
        Name::Rk3 | Name::Rk4 | Name::Prk2 | Name::Imex2 => 4.0,
        Name::Prk3 | Name::Prk4 => 5.0,
        Name::Imex3 | Name::Auto => 6.0,
        Name::Telescopic => 9.0,
    }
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

/// What is wrong, and the fix, if the run would take more steps than anyone can wait for.
pub(crate) fn too_many_steps(problem: &Problem, pilot: &Pilot) -> Option<(String, String)> {
    let (choice, span) = (pilot.choice(), problem.case.end_time());
    let steps = span / choice.step;
    (steps > MOST_STEPS).then(|| {
        let message = format!(
            "the run would take {} steps of {}, with Δt = {}, and the limit is 1e9",
            rounded(steps),
            choice.name.name(),
            rounded(choice.step)
        );
        let help =
            match cheapest_method(problem, pilot.envelope()).filter(|best| span / best.step <= MOST_STEPS) {
                Some(best) => format!(
                    "{} would take {}: set time.method = \"auto\", and leave the step to be planned",
                    best.name.name(),
                    rounded((span / best.step).ceil())
                ),
                None => "no method takes fewer than 1e9; lower time.end, use fewer cells, or set time.steady"
                    .into(),
            };
        (message, help)
    })
}

/// Fails if the run would take too many steps. One that stops at a steady state only gets a warning.
pub(crate) fn check_steps(problem: &Problem, pilot: &Pilot) -> Result<Option<String>> {
    let Some((message, help)) = too_many_steps(problem, pilot) else { return Ok(None) };
    let spec = &problem.case.spec().time;
    if spec.steady.is_some() {
        return Ok(Some(format!("unless the flow settles first, {message}; {help}")));
    }
    let key = spec.step.map_or(if spec.method == Name::Auto { "end" } else { "method" }, |step| step.name());
    Err(problem.case.error(&format!("time.{key}"), message, help))
}
