//! How the error of a case falls as its mesh, step, velocity grid or ε is refined.

mod diagnosis;
mod field;
mod files;
mod ladder;
mod norms;
mod options;
mod reference;
mod runner;
mod space;

use std::ops::ControlFlow;

use self::ladder::Ladder;
pub use self::norms::Norms;
pub use self::options::{ConvergenceOptions, Refine};
pub use self::reference::Reference;
use self::runner::{Runner, Solution};
use crate::{Case, Fields, Result, Simulation, Summary};

/// The errors and observed orders of a study.
#[derive(Clone, Debug)]
pub struct Convergence {
    name: String,
    refine: Refine,
    reference: Reference,
    field: &'static str,
    design_order: Option<usize>,
    levels: Vec<Level>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// One row of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level {
    /// What is refined: Δx along the first refined axis, Δt, one over the number of nodes in v_x, or ε.
    pub size: f64,
    /// The number of cells along each axis.
    pub cells: Vec<usize>,
    /// The number of velocity nodes along each axis.
    pub velocity_nodes: Vec<usize>,
    /// The method, the steps and the cost of its run.
    pub summary: Summary,
    /// In a space study, how far [`Convergence::field`] moves in the L1 norm when Δt is halved.
    pub time_error: Option<f64>,
    errors: Vec<(String, Norms)>,
    orders: Vec<(String, Norms)>,
}

/// Runs a case at several levels of refinement, of which the case itself is the coarsest.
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
    let ladder = Ladder::new(case, options)?;
    let mut runner = Runner::new(&options.machine, &mut observe, ladder.notes.clone());
    let exact = |level: usize| ladder.reference.fields(&ladder.cases[level]);
    let exact: Vec<Option<Fields>> = (0..ladder.levels).map(exact).collect::<Result<_>>()?;
    let solutions = if ladder.refine == Refine::Space {
        space::solve(&ladder, &exact, &mut runner)?
    } else {
        let solve = |(level, case)| match ladder.refine {
            Refine::Epsilon => runner.solve_or_replan(level, case),
            _ => runner.solve(level, case),
        };
        ladder.cases.iter().enumerate().map(solve).collect::<Result<_>>()?
    };
    let mut levels: Vec<Level> = Vec::new();
    for (level, exact) in exact.iter().enumerate() {
        let reference = exact.as_ref().unwrap_or_else(|| &solutions[level + 1].fields);
        levels.push(Level::new(ladder.size(level), &solutions[level], reference, levels.last()));
    }
    let findings = diagnosis::explain(&ladder, &levels, &solutions, &mut runner)?;
    Ok(Convergence {
        name: case.name().into(),
        refine: ladder.refine,
        reference: ladder.reference,
        field: solutions[0].field,
        design_order: ladder.design_order(),
        levels,
        notes: [runner.notes, findings].concat(),
        warnings: runner.warnings,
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

    /// What the study changed in the case, and what has ended the convergence, if anything.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The warnings of the last run that had any.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Level {
    fn new(size: f64, solution: &Solution, reference: &Fields, coarser: Option<&Self>) -> Self {
        let is_measured = |name: &&str| matches!(*name, "rho" | "ux" | "uy" | "uz" | "T");
        let errors: Vec<_> = (solution.fields.names().filter(is_measured))
            .map(|name| (name.to_owned(), solution.distance(reference, name)))
            .collect();
        let order = |(name, error): &(String, Norms)| {
            Some((name.clone(), error.order_since(coarser?.error(name)?, coarser?.size / size)?))
        };
        Self {
            size,
            cells: solution.fields.shape().into(),
            velocity_nodes: solution.case.spec().velocity.axes.iter().map(|axis| axis.nodes()).collect(),
            summary: solution.summary.clone(),
            time_error: solution.time_error,
            orders: errors.iter().filter_map(order).collect(),
            errors,
        }
    }

    /// The error of `rho`, `ux`… or `T` at the end time.
    pub fn error(&self, field: &str) -> Option<Norms> {
        self.errors.iter().find(|(name, _)| name == field).map(|entry| entry.1)
    }

    /// The observed order since the level before, if there is one and neither error is zero.
    pub fn order(&self, field: &str) -> Option<Norms> {
        self.orders.iter().find(|(name, _)| name == field).map(|entry| entry.1)
    }
}
