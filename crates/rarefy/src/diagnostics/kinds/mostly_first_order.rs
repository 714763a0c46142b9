//! A steady state that was reached only with first order on much of the mesh.

use rarefy_grid::SpaceAxis;

use crate::Warning;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::velocity_advice::percent;
use crate::solution::Solution;

pub(crate) const KIND: Kind = Kind::new("mostly-first-order", &[Check::Incident]);

/// With more of the faces at first order, the errors are those of that order.
const MOST_SHARE: f64 = 1.0 / 3.0;

/// For a scheme that has failed, and then converged with first order on so many `faces`.
pub(crate) fn warning(solution: &Solution, faces: usize) -> Option<Warning> {
    let equation = solution.equation();
    let space = &equation.space;
    let cells = space.region().cells().filter(|&cell| !space.is_solid(cell)).count();
    let count_along = |axis: &SpaceAxis| cells + cells / axis.cells;
    let share = faces as f64 / space.axes().iter().map(count_along).sum::<usize>() as f64;
    (share > MOST_SHARE).then(|| {
        KIND.warning(Finding::without_fix(format!(
            "{} did not converge until {}% of the faces had first order, so the results are about as accurate as \
             those of upwind1; use more cells where the gas changes fast",
            equation.scheme.name(),
            percent(share.min(1.0))
        )))
    })
}

pub(super) fn example() -> Example {
    let block = "body.cylinder={ solid = 'abs(x) < 0.3 and y < 1' }";
    Example::run("cylinder")
        .set(&[
            block,
            "collision={ epsilon = 10 }",
            "space.x.cells=12",
            "space.y.cells=6",
            "time.steady=1e-3",
        ])
        .by_hand(|example| example.set(&["space.x.cells=32", "space.y.cells=16"]))
}
