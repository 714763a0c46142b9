//! One study: the runs of its levels, and what it has found.

use std::ops::ControlFlow;

use rarefy_case::Units;

use super::refinement::Refinement;
use super::runner::Runner;
use super::{ConvergenceOptions, Level, Reference, Refine, ResultTrend, diagnosis, space, steady};
use crate::warning::{Warning, WarningList};
use crate::{Case, Fields, Norms, Result, Simulation};

/// The errors and observed orders of a study.
#[derive(Clone, Debug)]
pub struct Convergence {
    pub(super) name: String,
    pub(super) refine: Refine,
    pub(super) reference: Reference,
    pub(super) field: &'static str,
    pub(super) design_order: Option<usize>,
    pub(super) levels: Vec<Level>,
    inner_step_errors: Vec<(String, Norms)>,
    notes: Vec<String>,
    warnings: WarningList,
    pub(super) results: Vec<ResultTrend>,
    pub(super) units: Units,
}

/// Runs a case at several levels of refinement, of which the case itself is the coarsest.
///
/// A case that asks for its steady state is compared there, unless it is Δt that is refined.
///
/// ```
/// use rarefy::{Case, ConvergenceOptions, Refine};
///
/// let case = Case::load("density-wave")?.set("space.scheme", "upwind3")?;
/// let study = rarefy::converge(&case, &ConvergenceOptions::new(Refine::Space).levels(2))?;
/// assert!((study.levels()[1].order("rho").unwrap().l1 - 3.0).abs() < 0.25);
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn converge(case: &Case, options: &ConvergenceOptions) -> Result<Convergence> {
    converge_with(case, options, |_, _| ControlFlow::Continue(()))
}

/// Like [`converge`], and calls `observe` with the level, from 0, and its simulation before each step.
///
/// A level may run more than once, and successive refinement runs one level past the last. If `observe`
/// breaks, the study stops with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
pub fn converge_with(
    case: &Case,
    options: &ConvergenceOptions,
    mut observe: impl FnMut(usize, &Simulation) -> ControlFlow<()>,
) -> Result<Convergence> {
    let mut runner = Runner::new(&options.machine, &mut observe);
    let mut refinement = Refinement::new(case, options, None)?;
    let mut case = case.clone();
    let mut settled = None;
    if refinement.seeks_steady_state {
        settled = steady::solve(&refinement, &mut runner)?;
        if settled.is_none() {
            case = steady::without_steady_state(&case);
            refinement = Refinement::new(&case, options, None)?;
        }
    }
    if refinement.needs_pilot {
        let reach = runner.pilot(&refinement.cases[0])?;
        refinement = Refinement::new(&case, options, Some(reach))?;
    }
    runner.notes.extend(refinement.notes.iter().cloned());
    let exact = |level: usize| refinement.reference.fields(&refinement.cases[level]);
    let exact: Vec<Option<Fields>> = (0..refinement.levels).map(exact).collect::<Result<_>>()?;
    let solutions = match settled {
        Some(solutions) => solutions,
        None if refinement.refine == Refine::Space => space::solve(&refinement, &exact, &mut runner)?,
        None => {
            let solve = |(level, case)| match refinement.refine {
                Refine::Epsilon => runner.solve_or_replan(level, case),
                _ => runner.solve(level, case),
            };
            refinement.cases.iter().enumerate().map(solve).collect::<Result<_>>()?
        }
    };
    let mut levels: Vec<Level> = Vec::new();
    for (level, exact) in exact.iter().enumerate() {
        let reference = exact.as_ref().unwrap_or_else(|| &solutions[level + 1].fields);
        levels.push(Level::new(refinement.size(level), &solutions[level], reference, levels.last()));
    }
    let (last, is_of_time) = (levels.len() - 1, refinement.refine == Refine::Time);
    let corrected = is_of_time.then(|| diagnosis::corrected_fields(last, &solutions[last], &mut runner));
    let corrected = corrected.transpose()?.flatten();
    let findings = diagnosis::explain(&refinement, &levels, &solutions, corrected.as_ref())?;
    let accuracy = solutions.last().and_then(|finest| finest.summary.accuracy);
    let caveat = accuracy.and_then(|accuracy| refinement.reference.caveat(accuracy.velocity));
    Ok(Convergence {
        name: case.name().into(),
        refine: refinement.refine,
        reference: refinement.reference,
        field: solutions[0].field,
        design_order: refinement.design_order(),
        levels,
        inner_step_errors: corrected.map_or_else(Vec::new, |corrected| solutions[last].distances(&corrected)),
        notes: runner.notes.into_iter().chain(findings).chain(caveat).collect(),
        warnings: runner.warnings.into(),
        results: ResultTrend::all(&refinement, &solutions),
        units: case.units(),
    })
}

impl Convergence {
    /// What was refined.
    pub fn refine(&self) -> Refine {
        self.refine
    }

    /// What the errors were measured against.
    pub fn reference(&self) -> Reference {
        self.reference
    }

    /// The field that the notes and the time error are about: `rho`, or the one that varies most if ρ is
    /// nearly uniform.
    pub fn field(&self) -> &str {
        self.field
    }

    /// The order to expect in smooth flow. A velocity grid has none.
    pub fn design_order(&self) -> Option<usize> {
        self.design_order
    }

    /// The levels, coarsest first.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// In a time study of a projective method that is not corrected, the error of order δt in a field.
    ///
    /// It is the same at every level, so their errors leave it out.
    pub fn inner_step_error(&self, field: &str) -> Option<Norms> {
        self.inner_step_errors.iter().find(|(name, _)| name == field).map(|entry| entry.1)
    }

    /// How each named result changes from level to level.
    pub fn results(&self) -> &[ResultTrend] {
        &self.results
    }

    /// What the study changed in the case, and what has ended the convergence, if anything.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The warnings of the last run that had any.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.messages
    }

    /// The same warnings, with their codes and fixes.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.warnings.typed
    }
}
