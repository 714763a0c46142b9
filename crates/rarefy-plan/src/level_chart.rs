//! The cost of a telescopic method, over the number of its levels and their K.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::MethodName;

use crate::decision::Planner;
use crate::envelope::Reach;
use crate::forecast::steps_over;
use crate::search::{ANY_K, Choice, DEPTHS, LEVEL_K, cheapest};
use crate::settings::TimeSettings;
use crate::wariness::Wariness;

/// The cheapest method with so many equal levels of one K.
#[derive(Clone, Debug)]
pub struct LevelPoint {
    /// The number of those levels.
    pub depth: usize,
    /// Their K, or 0 if there are none.
    pub k: usize,
    /// The method with the M, the δt, the outer K and the Δt that a plan would give it.
    pub choice: Choice,
    /// The evaluations of the whole run.
    pub evaluations: u64,
}

/// A point for each number of levels and each K that have a stable method, for a run through the states of `reach`.
///
/// The first has no levels. The outer method is that of `choice` if it has inner steps, and else RK4.
pub fn level_chart(
    equation: &Semidiscretization,
    settings: &TimeSettings,
    reach: Reach,
    choice: &Choice,
) -> Vec<LevelPoint> {
    let name = &choice.method.projective().map_or(MethodName::Telescopic, |_| choice.name.telescopic());
    let open = &TimeSettings {
        method: Some(name.clone()),
        step: None,
        inner_step: None,
        k: None,
        levels: None,
        tolerance: None,
        ..settings.clone()
    };
    let wariness = Wariness { has_fronts: reach.has_fronts && equation.scheme.is_limited(), caution: 1.0 };
    let planner = Planner::wary(equation, open, reach.envelope.widened(equation), wariness);
    let search = planner.search(open);
    let point = |depth: usize, k: usize, choice: Choice| {
        let steps = steps_over(settings.end, choice.step) as u64;
        LevelPoint {
            depth,
            k,
            evaluations: steps.saturating_mul(choice.method.evaluations_per_step()),
            choice,
        }
    };
    let stack = |depth, k| Some(point(depth, k, search.best_stack(name, depth..=depth, k..=k, None)?));
    let stacks = DEPTHS.flat_map(|depth| LEVEL_K.filter_map(move |k| stack(depth, k)));
    cheapest(search.best_projective(name, ANY_K).into_iter().chain(search.best_around_levels(name)))
        .map(|plain| point(0, 0, plain))
        .into_iter()
        .chain(stacks)
        .collect()
}
