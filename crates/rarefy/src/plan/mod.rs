//! The choice of the method, δt, K and Δt from the spectrum of the linearized equation.

mod decision;
mod envelope;
mod pilot;
mod propagator;
mod recipe;
mod search;
mod stability;
#[cfg(test)]
mod tests;

use rarefy_case::Method as Name;
use rarefy_time::{Integrator, Method, System, Term, Update};
use serde::Serialize;

pub(crate) use self::decision::{cheapest_method, cure};
pub(crate) use self::envelope::Envelope;
pub(crate) use self::pilot::{Course, Pilot};
pub(crate) use self::propagator::propagator;
pub(crate) use self::recipe::Recipe;
pub(crate) use self::search::Choice;
use self::search::{Given, Search};
use self::stability::Stability;
use crate::limits::too_many_steps;
use crate::setup::Problem;
use crate::{Case, Result, State};

/// How a case would start to run, and why. The run plans again if its states leave the range planned for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The method, by its name in a case file.
    pub method: String,
    /// Why it is this method.
    pub reason: String,
    /// Δt.
    pub step: f64,
    /// δt, if the method has inner steps.
    pub inner_step: Option<f64>,
    /// K, if the method has inner steps.
    pub k: Option<usize>,
    /// Whether the O(δt) error is removed.
    pub corrected: bool,
    /// (K, M) of each telescopic level, innermost first.
    pub levels: Vec<(usize, f64)>,
    /// The largest Δt that is stable with the other parameters, if any is.
    pub largest_step: Option<f64>,
    /// The initial or boundary state with the fastest waves, about which the equation is linearized.
    pub state: State,
    /// The least and greatest collision rate ν/ε planned for.
    pub collision_rates: [f64; 2],
    /// The number of steps, if the plan holds to the end.
    pub steps: u64,
    /// The evaluations of the right-hand side in those steps.
    pub rhs_evaluations: u64,
    /// The number of velocity nodes along each axis.
    pub velocity_nodes: Vec<usize>,
    /// The number of unknowns.
    pub unknowns: usize,
    /// The memory of the copies of the distribution that the method needs.
    pub memory_bytes: u64,
    /// What other methods would take, with all their parameters planned.
    pub alternatives: Vec<Alternative>,
    /// What the run would warn of before it starts.
    pub warnings: Vec<String>,
}

/// The cost of another method for the same case.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The method, by its name in a case file.
    pub method: String,
    /// Its Δt.
    pub step: f64,
    /// The evaluations of the right-hand side that it would take.
    pub rhs_evaluations: u64,
}

/// Plans a case without running it.
///
/// ```
/// let case = rarefy::Case::load_with("sod", [("time.method", "auto"), ("collision.epsilon", "1e-9")])?;
/// assert_eq!(rarefy::plan(&case)?.method, "prk4");
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn plan(case: &Case) -> Result<Plan> {
    let problem = Problem::new(case)?;
    let pilot = Pilot::new(&problem)?;
    let (choice, stability) = (pilot.choice(), &Stability::new(&problem, pilot.envelope()));
    let free = Search { stability, given: Given { corrected: true, ..Given::default() } };
    let steps = |choice: &Choice| (case.end_time() / choice.step * (1.0 - 1e-12)).ceil() as u64;
    let evaluations = |choice: &Choice| steps(choice).saturating_mul(choice.method.evaluations_per_step());
    let alternative = |choice: Choice| Alternative {
        method: choice.name.name().into(),
        step: choice.step,
        rhs_evaluations: evaluations(&choice),
    };
    let too_long = too_many_steps(&problem, &pilot).map(|(message, help)| format!("{message}; {help}"));
    let others = [Name::Rk4, Name::Prk4, Name::Imex3]
        .into_iter()
        .filter(|&name| name != choice.name && (name != Name::Imex3 || problem.allows_imex()));
    let (projective, cells) = (choice.projective(), problem.space.region().count());
    let levels = projective.map_or(&[][..], |method| method.levels());
    Ok(Plan {
        method: choice.name.name().into(),
        reason: pilot.decision().reason.into(),
        step: choice.step,
        inner_step: projective.map(|method| method.inner_step()),
        k: projective.map(|method| method.k()),
        corrected: projective.is_some_and(|method| method.is_corrected()),
        levels: levels.iter().map(|level| (level.k(), level.m())).collect(),
        largest_step: stability.largest_step(&choice.method),
        state: pilot.envelope().state,
        collision_rates: pilot.envelope().rates,
        steps: steps(choice),
        rhs_evaluations: evaluations(choice),
        velocity_nodes: problem.velocity.axes().iter().map(|axis| axis.nodes().len()).collect(),
        unknowns: cells.saturating_mul(problem.velocity.unknowns()),
        memory_bytes: choice.memory_bytes(cells, problem.velocity.cell_len()),
        alternatives: others.filter_map(|name| free.best(name)).map(alternative).collect(),
        warnings: pilot.decision().warning.iter().cloned().chain(too_long).collect(),
    })
}

impl Choice {
    pub(crate) fn memory_bytes(&self, cells: usize, cell_len: usize) -> u64 {
        let copies = copies(&self.method);
        (cells as u64).saturating_mul(copies * (cell_len * size_of::<f64>()) as u64)
    }
}

/// The number of states that a method holds at once, counted in a step that does no work.
fn copies(method: &Method) -> u64 {
    struct Counter(std::cell::Cell<u64>);
    impl System for Counter {
        type State = ();
        fn allocate(&self) {
            self.0.set(self.0.get() + 1);
        }
        fn evaluate(&mut self, _: Term, _: f64, (): &(), _: &mut [Update<()>]) {}
    }
    let mut counter = Counter(1.into());
    Integrator::new().step(method, &mut counter, 0.0, f64::MAX, &mut ());
    counter.0.get()
}
