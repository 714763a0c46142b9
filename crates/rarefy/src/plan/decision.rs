//! Which method a case gets, and why.

use rarefy_case::{Family, Method as Name};

use super::Envelope;
use super::search::{Choice, Given, Search, cheapest};
use super::stability::Stability;
use crate::Result;
use crate::setup::{Problem, rounded};

/// A spectral gap is clear if at most this many inner steps, and one more, damp the fast modes.
const MOST_AUTOMATIC_K: usize = 4;
/// Extrapolation multiplies the round-off in M − f by Δt·ν/ε. Beyond this it would show in the heat flux.
const STIFFEST_PROJECTION: f64 = 1e11;
/// An IMEX stage passes over the distribution twice, so it has to save this factor in evaluations.
const IMEX_HANDICAP: f64 = 1.6;
/// The same where IMEX3 is also an order short.
const LOW_ORDER_HANDICAP: f64 = 2.0;
/// The share of a planned step that is suggested for setting by hand.
const HAND_SET_SHARE: f64 = 0.5;

/// A choice of method for an envelope of states.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub(crate) choice: Choice,
    pub(crate) reason: &'static str,
    /// What to tell the user if the parameters that they have set are unstable.
    pub(crate) warning: Option<String>,
}

impl Decision {
    /// `is_relaxing` asks for a method that follows the collisions in time, if the case leaves that open.
    pub(crate) fn new(problem: &Problem, envelope: &Envelope, is_relaxing: bool) -> Result<Self> {
        let stability = &Stability::new(problem, envelope);
        let (search, name) = (Search { stability, given: given(problem) }, problem.case.spec().time.method);
        if let (Some(step), Some(inner_step)) = (search.given.step, search.given.inner_step)
            && inner_step > step
        {
            let message = format!("is longer than the step Δt = {}", rounded(step));
            return Err(problem.case.error(
                "time.inner_step",
                message,
                "lower it, or leave it to be planned",
            ));
        }
        let found = match name {
            Name::Auto if is_relaxing => search.best(Name::Rk4).map(|choice| (choice, RELAXING)),
            Name::Auto => automatic(problem, envelope, search),
            _ => search.best(name).map(|choice| (choice, "the case names it")),
        };
        if let Some((choice, reason)) = found {
            return Ok(Self { choice, reason, warning: None });
        }
        let choice =
            obeyed(search, if name == Name::Auto { fallback_name(problem, search.given) } else { name });
        let warning =
            format!("the spectrum says that {} is unstable; {}", describe(&choice), cure(problem, envelope));
        Ok(Self { choice, reason: "the case sets it, though it is unstable", warning: Some(warning) })
    }
}

const RELAXING: &str = "the gas starts out of equilibrium, and the output shows how it relaxes";

pub(super) fn given(problem: &Problem) -> Given {
    let (case, time) = (problem.case.spec(), &problem.case.spec().time);
    let corrected = time.corrected.unwrap_or(time.method.family() != Some(Family::Projective));
    Given { step: case.step_size(), inner_step: time.inner_step, k: time.k, corrected }
}

/// The cheapest method whose order suits the scheme: at least 4 for fifth order in space, and 3 otherwise.
fn automatic(problem: &Problem, envelope: &Envelope, search: Search) -> Option<(Choice, &'static str)> {
    let pairs = [(Name::Rk4, Name::Prk4), (Name::Rk3, Name::Prk3)];
    let needs_fourth_order = problem.scheme.order() > 3;
    let (pairs, handicap) =
        if needs_fourth_order { (&pairs[..1], LOW_ORDER_HANDICAP) } else { (&pairs[..], IMEX_HANDICAP) };
    let projective =
        cheapest(pairs.iter().filter_map(|pair| search.best_projective(pair.1, 1..=MOST_AUTOMATIC_K)));
    if search.given.inner_step.is_some() || search.given.k.is_some() {
        return Some((projective.or_else(|| search.best(Name::Prk4))?, "the case sets inner steps"));
    }
    let projective = projective.filter(|choice| choice.step * envelope.rates[1] <= STIFFEST_PROJECTION);
    let explicit = cheapest(pairs.iter().filter_map(|pair| search.best(pair.0)).chain(projective));
    let is_projective = explicit.as_ref().is_some_and(|choice| choice.projective().is_some());
    let is_clear = |choice: &Choice| is_projective && choice.step >= 0.8 * search.fluid_step(choice.name);
    let has_gap = explicit.as_ref().is_some_and(is_clear);
    let saves = |cost: f64| explicit.as_ref().is_none_or(|explicit| handicap * cost < explicit.cost());
    // Its limit is costly to find, and no longer than that of the slow modes under RK4.
    let may_win = !(has_gap && needs_fourth_order) && saves(4.0 / search.fluid_step(Name::Rk4));
    let rival = if problem.allows_imex() { Name::Imex3 } else { Name::Telescopic };
    match may_win.then(|| search.best(rival)).flatten().filter(|rival| saves(rival.cost())) {
        Some(telescopic) if rival == Name::Telescopic => {
            Some((telescopic, "no few inner steps damp all the fast modes, and the model rules out IMEX"))
        }
        Some(imex) if has_gap => {
            Some((imex, "third order suits the scheme, and then IMEX is cheaper than inner steps"))
        }
        Some(imex) => {
            Some((imex, "collisions are stiff, but there is no gap that a few inner steps could use"))
        }
        None if has_gap => Some((
            explicit?,
            "a clear gap parts the fast modes from the slow ones, so a few inner steps damp them",
        )),
        None if is_projective => Some((explicit?, "the gap is narrow, but inner steps still pay")),
        None => Some((explicit?, "collisions are not stiff enough for any other method to pay")),
    }
}

fn fallback_name(problem: &Problem, given: Given) -> Name {
    if given.inner_step.is_some() || given.k.is_some() || !problem.allows_imex() {
        Name::Prk4
    } else {
        Name::Imex3
    }
}

/// The parameters as they are set, and the usual values for the rest.
fn obeyed(search: Search, name: Name) -> Choice {
    let Given { step, inner_step, k, .. } = search.given;
    let room = step.zip(inner_step).map_or(usize::MAX, |(step, inner_step)| (step / inner_step) as usize - 1);
    let k = k.unwrap_or(room.min(2));
    let mut choice =
        Choice { name, method: search.method(name, search.inner_step(k), k), step: search.fluid_step(name) };
    let shortest = choice.projective().map_or(f64::MIN_POSITIVE, |method| method.damping_time());
    choice.step = step.unwrap_or(choice.step.max(shortest));
    choice
}

/// A method and its parameters, as the keys of `[time]`.
fn describe(choice: &Choice) -> String {
    let inner = choice.projective().map(|method| {
        // Rounding δt would move the centre of the stability disc off a tight fast cluster.
        format!(", inner_step = {:e}, k = {}", method.inner_step(), method.k())
    });
    format!("{} with step = {}{}", choice.name.name(), rounded(choice.step), inner.unwrap_or_default())
}

/// What `auto` would pick for these states if nothing were set by hand.
pub(crate) fn cheapest_method(problem: &Problem, envelope: &Envelope) -> Option<Choice> {
    cheapest_for(problem, envelope, &Stability::new(problem, envelope))
}

fn cheapest_for(problem: &Problem, envelope: &Envelope, stability: &Stability) -> Option<Choice> {
    let search = Search { stability, given: Given { corrected: true, ..Given::default() } };
    automatic(problem, envelope, search).map(|found| found.0)
}

/// Parameters of the case's method that are stable for these states.
pub(crate) fn cure(problem: &Problem, envelope: &Envelope) -> String {
    let stability = &Stability::new(problem, envelope);
    let search =
        Search { stability, given: Given { corrected: given(problem).corrected, ..Given::default() } };
    let stable = match problem.case.spec().time.method {
        Name::Auto => cheapest_for(problem, envelope, stability),
        name => search.best(name),
    };
    // A step that is set by hand cannot follow the waves as they speed up, so it gets room for that.
    let with_room = |choice: Choice| {
        let step = HAND_SET_SHARE * choice.step;
        let fits = choice.projective().is_none_or(|method| 1.01 * method.damping_time() < step);
        if fits && stability.is_stable(&choice.method, step) { Choice { step, ..choice } } else { choice }
    };
    let values =
        stable.map(with_room).map(|choice| format!("{} is stable; use that, or ", describe(&choice)));
    format!("{}set time.method = \"auto\" and leave the rest to be planned", values.unwrap_or_default())
}
