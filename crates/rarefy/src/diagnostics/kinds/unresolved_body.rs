//! A body with a feature that the mesh does not resolve.

use rarefy_grid::cut::{Flaw, FlawKind};

use crate::Case;
use crate::diagnostics::example::Example;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::diagnostics::mesh_advice::{mesh_fix, split_case};
use crate::notation::describe_point;
use crate::setup::{FINER, Problem, flaws};

pub(crate) const KIND: Kind = Kind::new("unresolved-body", &[Check::Mesh(check)]);

/// Cutting a larger mesh on trial would keep the user waiting.
const MOST_CELLS: usize = 1 << 18;

fn check(problem: &Problem) -> Vec<Finding> {
    let Problem { case, equation, .. } = problem;
    let found = flaws(case, &equation.space);
    if found.is_empty() {
        return Vec::new();
    }
    let fix = resolving_mesh(case).map(|finer| mesh_fix(case, &finer)).unwrap_or_default();
    let finer = format!("{FINER}{}", fix.as_example());
    let finding = |Flaw { kind, body, place: [x, y] }| {
        let key = case.spec().bodies[body].key();
        let place = describe_point(&equation.space, [x, y, 0.0]);
        let message = match kind {
            FlawKind::Unseen => format!(
                "{key} has a feature at {place} that is too fine for the mesh, and is left out; {finer}"
            ),
            FlawKind::Small => {
                format!("{key} at {place} is under two cells across, so its loads are rough; {finer}")
            }
            FlawKind::Thin => format!(
                "{key} is thinner than the cell at {place}, so gas leaks through it; {finer}, or move one of its faces \
                 onto a face of the cells"
            ),
            FlawKind::Narrow => format!(
                "{key} leaves a passage at {place} that is under two cells wide, so the flow through it is rough; {finer}"
            ),
        };
        Finding::new(message, fix.clone())
    };
    found.into_iter().map(finding).collect()
}

/// The first mesh of halved cells that shows no flaw, if that comes soon.
fn resolving_mesh(case: &Case) -> Option<Case> {
    let finer = (1..).map_while(|times| split_case(case, times));
    let is_affordable = |finer: &Case| {
        (case.shape() != finer.shape()) && finer.shape().iter().product::<usize>() <= MOST_CELLS
    };
    finer.take_while(is_affordable).find(|finer| flaws(finer, &finer.space_grid()).is_empty())
}

pub(super) fn example() -> Example {
    Example::plan("cylinder").set(&["body.cylinder.solid=x^2 + (y - 1)^2 < 0.005"])
}
