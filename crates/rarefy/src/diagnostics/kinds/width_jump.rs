//! A periodic axis whose widths are not periodic.
//!
//! The schemes difference as on equal cells, so a jump in width costs them their order. Any other jump is there to
//! see in the case, but a smooth `spacing` hides this one.

use rarefy_kinetic::GasScales;

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{AXES, rounded};
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("width-jump", &[Check::End(check)]);

/// Neighbours whose widths differ by no more than this factor, with room for round-off, make no jump.
const MOST_RATIO: f64 = 2.001;
/// A gas that differs by less across the ends, relatively, is uniform there.
const ROUND_OFF: f64 = 1e-9;

fn check(solution: &Solution) -> Option<Finding> {
    let equation = solution.equation();
    let mut axes = equation.space.axes().iter().enumerate();
    axes.find_map(|(axis, mesh)| {
        let [first, last] = [0, mesh.cells - 1].map(|cell| mesh.width(cell));
        let ratio = (first / last).max(last / first);
        (equation.is_periodic(axis) && ratio > MOST_RATIO && varies_across_ends(solution, axis)).then(|| {
            let equal = format!("{{ from = {:?}, to = {:?}, cells = {} }}", mesh.from, mesh.to, mesh.cells);
            let fix = Fix::set(format!("space.{}", AXES[axis]), equal);
            let message = format!(
                "the width of the cells jumps by a factor of {} where the periodic ends of space.{} meet, so the \
                 scheme has only first order there; give both ends the same width{}",
                rounded(ratio),
                AXES[axis],
                fix.as_example()
            );
            Finding::new(message, fix)
        })
    })
}

fn varies_across_ends(solution: &Solution, axis: usize) -> bool {
    let space = &solution.equation().space;
    let region = space.region();
    let [first, last] = [0, region.upper[axis] - 1].map(|layer| region.with(axis, layer..layer + 1).cells());
    let mut open = first.zip(last).filter(|&(cell, _)| space.face_area(axis, cell) > 0.0);
    open.any(|(a, b)| {
        let pair = [a, b].map(|cell| solution.cells().at(cell));
        GasScales::of(pair.into_iter()).range > ROUND_OFF
    })
}

pub(super) fn example() -> Example {
    Example::run("density-wave")
        .set(&["space.x={ from = 0, to = 1, cells = 16, spacing = '1 + 3*x' }", "time={ end = 0.05 }"])
}
