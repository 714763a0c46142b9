//! The case of each level. A study that cannot work is refused here, before any run.

use std::f64::consts::SQRT_2;

use rarefy_case::{Accuracy, Initial, Step};
use rarefy_fit::scaled_rule;
use rarefy_grid::VelocityRule;
use rarefy_plan::Reach;
use rarefy_time::{Family, MethodName};

use super::runner::with_step;
use super::{ConvergenceOptions, Reference, Refine};
use crate::diagnostics::kinds::unstable_steps;
use crate::notation::{AXES, rounded};
use crate::setup::{Problem, collides};
use crate::{Case, Error, Result};

const LEVELS: std::ops::RangeInclusive<usize> = 2..=10;
const USUAL_LEVELS: usize = 4;
/// 4 GB for each copy of the distribution.
const MOST_UNKNOWNS: f64 = 5e8;
const MOST_HERMITE_NODES: usize = 128;

pub(super) struct Refinement {
    pub(super) refine: Refine,
    pub(super) reference: Reference,
    pub(super) levels: usize,
    /// A case for each level, and one more for successive refinement.
    pub(super) cases: Vec<Case>,
    /// The space axes along which the gas can vary.
    pub(super) axes: Vec<usize>,
    pub(super) scheme_order: usize,
    /// Whether each run stops at its steady state.
    pub(super) seeks_steady_state: bool,
    /// Whether it has planned inner steps that stay fixed, though the rates that they damp will change.
    pub(super) needs_pilot: bool,
    pub(super) notes: Vec<String>,
}

impl Refinement {
    /// Steps that it fixes hold for the states of `reach`, or else for those at the start.
    pub(super) fn new(case: &Case, options: &ConvergenceOptions, reach: Option<Reach>) -> Result<Self> {
        let refine = options.refine;
        check(case, options)?;
        // All levels share the velocity grid that is fitted here.
        let mut problem = Problem::new(case)?;
        let spec = problem.case.spec_mut();
        spec.output.times.clear();
        spec.output.every = None;
        spec.time.tolerance = None;
        // The levels measure each other's errors.
        spec.accuracy = Accuracy { estimate: Some(false), ..Accuracy::default() };
        let axes: Vec<usize> = (0..3).filter(|&axis| problem.equation.varies_along(axis)).collect();
        let refined_axes = match refine {
            Refine::Space => axes.len(),
            Refine::Velocity => problem.equation.velocity.axes().len(),
            Refine::Time | Refine::Epsilon => 1,
        };
        if refined_axes == 0 {
            return Err(case.error(
                "space.x",
                "has one cell, so there is no mesh to refine",
                "give it more cells",
            ));
        }
        let mut levels = options.levels.unwrap_or(if refined_axes > 1 { 2 } else { USUAL_LEVELS });
        loop {
            match Self::build(&problem, refine, &axes, levels, reach) {
                Err(_) if options.levels.is_none() && levels > *LEVELS.start() => levels -= 1,
                result => return result,
            }
        }
    }

    fn build(
        problem: &Problem,
        refine: Refine,
        axes: &[usize],
        levels: usize,
        reach: Option<Reach>,
    ) -> Result<Self> {
        let mut notes = Vec::new();
        let mut base = problem.case.clone();
        if refine == Refine::Time {
            if base.spec_mut().time.steady.take().is_some() {
                notes.push("a steady state has no time error, so every level runs on to time.end".into());
            }
            base = time_base(&base, levels, reach, &mut notes)?;
        }
        let seeks_steady_state = base.steady_tolerance().is_some();
        let mut cases: Vec<Case> =
            (0..=levels).map(|level| refined(&base, refine, axes, level)).collect::<Result<_>>()?;
        check_size(&cases[levels - 1])?;
        let reference = if seeks_steady_state {
            Reference::Successive
        } else {
            Reference::choose(problem, refine, &cases[..levels])
        };
        cases.truncate(levels + usize::from(reference == Reference::Successive));
        let finest = &cases[cases.len() - 1];
        check_size(finest)?;
        if refine == Refine::Velocity && !seeks_steady_state {
            // With the same steps on every grid, the time error cancels.
            let steps = fixed_steps(finest, reach).or_else(|_| {
                notes.push(
                    "the steps of the case are unstable on the finest grid, so they were planned".into(),
                );
                fixed_steps(&finest.with_planned_steps(), reach)
            })?;
            cases.iter_mut().for_each(|case| case.spec_mut().time = steps.spec().time.clone());
        }
        let explicit = base.spec().time.method.as_ref().map(MethodName::family) == Some(Family::Rk);
        if refine == Refine::Epsilon && explicit && base.spec().time.step.is_none() {
            notes.push("the step of an explicit method shrinks with ε, so later levels use auto".into());
            cases[1..].iter_mut().for_each(|case| *case = case.with_planned_steps());
        }
        let is_fixed = matches!(refine, Refine::Time | Refine::Velocity) && !seeks_steady_state;
        let needs_pilot = is_fixed
            && problem.equation.collision.rate_varies()
            && cases[0].spec().time.k.is_some()
            && problem.time.k.zip(problem.time.inner_step).is_none();
        let scheme_order = problem.equation.scheme.order();
        Ok(Self {
            refine,
            reference,
            levels,
            cases,
            axes: axes.into(),
            scheme_order,
            seeks_steady_state,
            needs_pilot,
            notes,
        })
    }

    pub(super) fn size(&self, level: usize) -> f64 {
        let spec = self.cases[level].spec();
        match self.refine {
            Refine::Space => spec.space.axes[self.axes[0]].spacing(),
            Refine::Time => spec.step_size().expect("a time study sets every step"),
            Refine::Velocity => 1.0 / spec.velocity.axes[0].nodes() as f64,
            Refine::Epsilon => self.cases[level].epsilon(),
        }
    }

    pub(super) fn design_order(&self) -> Option<usize> {
        match self.refine {
            Refine::Space => Some(self.scheme_order),
            Refine::Time => Some(time_order(self.cases[0].spec().time.method.as_ref())),
            Refine::Velocity => None,
            Refine::Epsilon => Some(1),
        }
    }
}

/// The order of a method. That of `auto` is the best that it can choose.
fn time_order(method: Option<&MethodName>) -> usize {
    method.unwrap_or(&MethodName::Rk4).order()
}

fn check(case: &Case, options: &ConvergenceOptions) -> Result<()> {
    let spec = case.spec();
    if let Some(levels) = options.levels.filter(|levels| !LEVELS.contains(levels)) {
        let help = format!("give from {} to {} levels", LEVELS.start(), LEVELS.end());
        return Err(Error::bad_input(format!("a study cannot have levels = {levels}"), help));
    }
    match options.refine {
        Refine::Time if case.uses_steady_method() => Err(case.error(
            "time.method",
            "is the steady method, which has no time step to refine",
            "refine space, velocity or epsilon, or set time.method = \"auto\" and a time.end",
        )),
        _ if spec.time.end == 0.0 && !case.uses_steady_method() => {
            Err(case.error("time.end", "leaves no error to measure", "make it positive"))
        }
        Refine::Space if matches!(spec.initial, Initial::File(_)) => Err(case.error(
            "initial.file",
            "holds one mesh, which cannot be refined",
            "give the initial state as expressions, or refine time, velocity or epsilon",
        )),
        Refine::Epsilon if !collides(case) => Err(case.error(
            "collision.model",
            "has no ε to refine",
            "choose a model with collisions, such as bgk",
        )),
        _ => Ok(()),
    }
}

fn check_size(case: &Case) -> Result<()> {
    let (cells, nodes) = (&case.spec().space.axes, &case.spec().velocity.axes);
    let counts = cells.iter().map(|axis| axis.cells).chain(nodes.iter().map(|axis| axis.nodes()));
    let unknowns: f64 = counts.map(|count| count as f64).product();
    let excess = if unknowns > MOST_UNKNOWNS {
        format!("{} unknowns, more than {MOST_UNKNOWNS:e}", rounded(unknowns))
    } else if nodes.iter().any(|axis| is_hermite(axis) && axis.nodes() > MOST_HERMITE_NODES) {
        format!("a Hermite rule of more than {MOST_HERMITE_NODES} nodes")
    } else {
        return Ok(());
    };
    Err(Error::bad_input(
        format!("the finest run would have {excess}"),
        "ask for fewer levels, or start coarser",
    ))
}

fn is_hermite(axis: &VelocityRule) -> bool {
    axis.maxwellian().is_some()
}

fn refined(base: &Case, refine: Refine, axes: &[usize], level: usize) -> Result<Case> {
    let mut case = base.clone();
    let spec = case.spec_mut();
    match refine {
        Refine::Space => return with_split_cells(base, axes, level),
        Refine::Time => spec.time.step = spec.step_size().map(|step| Step::Size(step / (1 << level) as f64)),
        Refine::Velocity => {
            let growth = if spec.velocity.axes.iter().any(is_hermite) { SQRT_2 } else { 2.0 };
            for axis in spec.velocity.axes.iter_mut().filter(|_| level > 0) {
                *axis = scaled_rule(*axis, growth.powi(level as i32));
            }
        }
        Refine::Epsilon => {
            let factor = 10_f64.powi(level as i32);
            spec.divide_epsilon(factor);
            spec.time.inner_step = spec.time.inner_step.map(|inner_step| inner_step / factor);
        }
    }
    Ok(case)
}

/// The case with each cell split in two along these axes, so many `times`.
pub(super) fn with_split_cells(base: &Case, axes: &[usize], times: usize) -> Result<Case> {
    let mut case = base.clone();
    for &axis in axes {
        let too_fine = || {
            let message =
                format!("cannot be refined {times} times: its cells would be too many or too narrow");
            base.error(&format!("space.{}", AXES[axis]), message, "ask for fewer levels, or start coarser")
        };
        case.spec_mut().space.axes[axis] = base.spec().space.axes[axis].split(times).ok_or_else(too_fine)?;
    }
    Ok(case)
}

/// The case with its method and all steps set as planned, and a whole number of steps to the end.
fn fixed_steps(case: &Case, reach: Option<Reach>) -> Result<Case> {
    let problem = Problem::new(case)?;
    let mut state = problem.controller_start();
    if let Some(reach) = reach {
        state.envelope = reach.envelope.widened(&problem.equation);
    }
    let controller = problem.controller(state)?;
    if let Some(warning) = unstable_steps::warning(&problem, &controller) {
        return Err(Error::bad_input("a study needs stable steps", warning.message));
    }
    let choice = controller.choice();
    let end = case.end_time();
    // A fixed step cannot follow waves that speed up, so a planned one gets room for that.
    let damping = choice.method.shortest_step();
    let needs_room = case.spec().time.step.is_none() && choice.step > 4.0 * damping;
    let step = if needs_room { 0.5 * choice.step } else { choice.step };
    let mut fixed = with_step(case, end / (end / step * (1.0 - 1e-12)).ceil().max(1.0));
    let time = &mut fixed.spec_mut().time;
    time.method = Some(choice.name.clone());
    time.corrected = choice.method.projective().map(|method| method.is_corrected());
    if let Some(method) = choice.method.projective() {
        (time.inner_step, time.k) = (Some(method.inner_step()), Some(method.k()));
        time.levels = (choice.name.family() == Family::Telescopic).then(|| method.levels().into());
    }
    Ok(fixed)
}

/// The coarsest level of a time study, whose inner steps must fit into the finest Δt.
fn time_base(case: &Case, levels: usize, reach: Option<Reach>, notes: &mut Vec<String>) -> Result<Case> {
    let base = fixed_steps(case, reach)?;
    let time = &base.spec().time;
    let finest = base.spec().step_size().unwrap_or_default() / (1 << levels) as f64;
    let burst = time.damping_time().unwrap_or(0.0);
    if burst < finest {
        return Ok(base);
    }
    let (burst, finest) = (rounded(burst), rounded(finest));
    let message = format!(
        "the inner steps take {} = {burst}, more than the finest Δt = {finest}",
        time.damping_formula()
    );
    if case.own_model().is_some() {
        return Err(Error::bad_input(message, "ask for fewer levels, or lower ε"));
    }
    if case.spec().time.method.is_some() || case.time_settings().sets_inner_steps() {
        return Err(Error::bad_input(
            message,
            "ask for fewer levels, lower ε, or set time.method = \"imex4\"",
        ));
    }
    notes.push(format!("all levels use imex4, since {message}"));
    let mut implicit = case.clone();
    implicit.spec_mut().time.method = Some(MethodName::Imex4);
    fixed_steps(&implicit, reach)
}
