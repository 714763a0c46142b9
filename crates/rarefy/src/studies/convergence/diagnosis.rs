//! What has ended the convergence of a study.

use rarefy_case::Initial;
use rarefy_time::{Family, InnerMethod, InnerSteps, MethodName};
use rarefy_transport::Scheme;

use super::field::symbol;
use super::refinement::{Refinement, with_split_cells};
use super::runner::{LevelRun, Runner};
use super::{Level, Reference, Refine};
use crate::notation::rounded;
use crate::setup::initial_gas;
use crate::studies::norms::{is_periodic, scale};
use crate::{Case, Fields, Result};

/// An order below this share of the design order calls for a reason.
const FULL_ORDER: f64 = 0.85;
/// A velocity grid converges faster than any power on smooth data. An order below this is not that.
const SPECTRAL_ORDER: usize = 3;
/// Rings allow about second order. Less than this has another cause.
const RING_ORDER: f64 = 1.7;
/// An error that hardly falls has an order below this.
const STALLED_ORDER: f64 = 0.25;
/// A relative error that stalls below this is round-off, which a run may amplify.
const AMPLIFIED_ROUND_OFF: f64 = 1e-12;

pub(super) fn explain(
    refinement: &Refinement,
    levels: &[Level],
    solutions: &[LevelRun],
    corrected: Option<&Fields>,
) -> Result<Vec<String>> {
    let (last, solution) = (&levels[levels.len() - 1], &solutions[levels.len() - 1]);
    let error = last.error(solution.field).map_or(0.0, |error| error.l1);
    let order = last.order(solution.field).map_or(0.0, |order| order.l1);
    let is_slow = order < FULL_ORDER * refinement.design_order().unwrap_or(SPECTRAL_ORDER) as f64;
    let mut notes = Vec::new();
    if error <= solution.round_off() || (is_slow && error <= AMPLIFIED_ROUND_OFF * solution.scale()) {
        notes.push(format!(
            "round-off has ended the convergence of {}, at an error of {}",
            symbol(solution.field),
            rounded(error)
        ));
    }
    notes.extend(corrected.and_then(|corrected| inner_step_error(solution, corrected, error)));
    if is_slow && notes.is_empty() {
        notes.push(cause(refinement, solutions, error, order)?);
        notes.extend(unsettled_error(solutions, error));
    }
    if refinement.refine == Refine::Time {
        notes.extend(inner_step_terms(solution));
    }
    if refinement.refine == Refine::Velocity {
        notes.push(
            "the ends of a midpoint axis stay in place, so what lies beyond them is not measured".into(),
        );
    }
    Ok(notes)
}

/// The note, if the last levels differ by less than what they may lack of their steady states.
fn unsettled_error(solutions: &[LevelRun], error: f64) -> Option<String> {
    let finest = solutions.last()?;
    let distance = finest.distance_from_steady? * finest.scale();
    (error < distance).then(|| {
        format!(
            "the runs stop up to {} from their steady states, which is more than the last error; lower time.steady to rule that out",
            rounded(distance)
        )
    })
}

/// What inner steps add to the error of a projective method, and the orders that those terms show.
fn inner_step_terms(solution: &LevelRun) -> Option<String> {
    let inner_step = rounded(solution.summary.inner_step?);
    let (name, time) = (solution.method.as_ref()?, &solution.case.spec().time);
    let method = name.method(InnerSteps {
        method: time.inner,
        corrected: time.corrected != Some(false),
        levels: time.levels.clone().unwrap_or_default(),
        ..InnerSteps::default()
    });
    let method = method.projective()?;
    let terms = if method.is_corrected_to_third_order() {
        "δt·Δt², which shows as order 2, and δt², which hardly changes from level to level"
    } else if method.is_corrected() {
        "δt·Δt, which shows as order 1, and δt², which is the same at every level"
    } else if time.inner == InnerMethod::ForwardEuler {
        "(K − 1)δt/2, which is the same at every level, δt·Δt, which shows as order 1, and K(K + 1)δt²/2Δt, \
         which shows as order −1"
    } else {
        "Kδt/2, which is the same at every level, δt·Δt, which shows as order 1, and K(K + 1)δt²/2Δt, \
         which shows as order −1"
    };
    Some(format!("with δt = {inner_step}, the error of {} also has terms in {terms}", name.name()))
}

/// The O(δt) error of the paper's PRK is the same at every level, so only a corrected run reveals it.
pub(super) fn corrected_fields(
    level: usize,
    solution: &LevelRun,
    runner: &mut Runner,
) -> Result<Option<Fields>> {
    if solution.case.spec().time.corrected != Some(false) || solution.summary.inner_step.is_none() {
        return Ok(None);
    }
    let mut case = solution.case.clone();
    case.spec_mut().time.corrected = Some(true);
    Ok(Some(runner.solve(level, &case)?.fields))
}

fn inner_step_error(solution: &LevelRun, corrected: &Fields, error: f64) -> Option<String> {
    let term = solution.error(corrected);
    (term > error.max(solution.round_off())).then(|| {
        format!(
            "the O(δt) term has ended the convergence: it leaves an error of {} in {} at any Δt, which \
             differences between levels do not show; time.corrected = true removes it",
            rounded(term),
            symbol(solution.field)
        )
    })
}

/// Why the order is below design.
fn cause(refinement: &Refinement, solutions: &[LevelRun], error: f64, order: f64) -> Result<String> {
    let [.., coarse, fine] = solutions else { unreachable!("a study has two levels or more") };
    let (case, spec) = (&fine.case, fine.case.spec());
    let is_bounded = refinement.axes.iter().any(|&axis| !is_periodic(case, axis));
    let keeps_its_start = !refinement.seeks_steady_state;
    let is_discontinuous = (keeps_its_start && starts_with_jump(&refinement.cases[0], &refinement.axes)?)
        || (refinement.refine == Refine::Space && has_jump(case, &coarse.fields, &fine.fields));
    // The flow changes by O(1) over the run at most, so the term in δt is no larger than this.
    let inner_term = fine.summary.inner_step.map_or(0.0, |step| step / case.end_time() * fine.scale());
    Ok(match refinement.refine {
        Refine::Epsilon if order < STALLED_ORDER && refinement.reference == Reference::Riemann => {
            return Ok(format!(
                "the grid's own error, about {}, has ended the convergence; use more cells or start from a larger ε",
                rounded(error)
            ));
        }
        Refine::Epsilon if order < STALLED_ORDER => {
            "the levels do not approach each other: either ε is still large, or the grid's own error, \
             which changes with the time method and its step, has ended the convergence"
        }
        Refine::Time if error < inner_term => "the terms in δt have ended the convergence; they fall with ε",
        Refine::Time if spec.time.method.as_ref().map(MethodName::family) == Some(Family::Imex) && !is_discontinuous => {
            "the order is below design, as is usual for IMEX methods while Δt is from 1 to a few hundred times ε/ν"
        }
        Refine::Velocity => {
            "the order is low: either the error of the mesh, which is not smooth in v, is all that is left, \
             and more cells lower it; or f jumps in v, as it does at a wall"
        }
        _ if is_discontinuous => "a discontinuity, or a layer thinner than the cells, limits the order",
        Refine::Space if fine.fields.space().cuts().is_some() => {
            "the order is below design: the cells that bodies cut or merge limit it; compare the loads on the bodies too"
        }
        Refine::Space if fine.fields.space().is_axisymmetric() && order > RING_ORDER => {
            "the order is below design: the rings of an axisymmetric mesh limit it"
        }
        Refine::Space if matches!(spec.space.scheme, Scheme::Weno3 | Scheme::Weno3Shared) => {
            "weno3 loses order at smooth extrema, which its weights take for jumps; compare with upwind3"
        }
        Refine::Space if spec.space.axes.iter().any(|axis| !axis.is_uniform()) => {
            "the order is below design: a kink or a jump in the widths of the cells limits it, also where the ends \
             of a periodic axis meet; or the boundaries do, or the meshes are still too coarse"
        }
        Refine::Space if is_bounded => {
            "the order is below design: the boundaries limit it, or the meshes are still too coarse"
        }
        _ => "the order is below design, and the levels may still be too coarse; add some",
    }
    .into())
}

fn starts_with_jump(case: &Case, axes: &[usize]) -> Result<bool> {
    if matches!(case.spec().initial, Initial::File(_)) {
        return Ok(false);
    }
    let finer = with_split_cells(case, axes, 1)?;
    let start =
        |case: &Case| initial_gas(case).map(|gas| Fields::of_gas(0.0, &case.space_grid(), case, &gas));
    Ok(has_jump(case, &start(case)?, &start(&finer)?))
}

/// In a smooth field the largest difference between neighbours halves with Δx. At a jump it stays.
fn has_jump(case: &Case, coarse: &Fields, fine: &Fields) -> bool {
    ["rho", "ux", "uy", "uz", "T"].into_iter().any(|name| {
        let jump = largest_difference(case, fine, name);
        jump > 1e-6 * scale(fine, name) && jump > 0.75 * largest_difference(case, coarse, name)
    })
}

fn largest_difference(case: &Case, fields: &Fields, name: &str) -> f64 {
    let Some(values) = fields.column(name) else { return 0.0 };
    let space = fields.space();
    let region = space.region();
    let mut largest = 0.0_f64;
    for (axis, &cells) in fields.shape().iter().enumerate() {
        let faces = if is_periodic(case, axis) { cells } else { cells - 1 };
        for cell in region.with(axis, 0..faces).cells() {
            let mut next = cell;
            next[axis] = (cell[axis] + 1) % cells;
            if !space.is_solid(cell) && !space.is_solid(next) {
                largest = largest.max((values[region.index(next)] - values[region.index(cell)]).abs());
            }
        }
    }
    largest
}
