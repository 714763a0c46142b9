//! Which method a run gets, and why.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::MethodName::{self, Imex3, Imex4, Prk3, Prk4, Rk3, Rk4, Telescopic};
use rarefy_time::{Family, InnerMethod, Method, largest_stable};

use crate::envelope::Envelope;
use crate::search::{ANY_K, Choice, Margin, Search, cheapest};
use crate::settings::TimeSettings;
use crate::stability::{Amplitude, SAFETY, Stability};
use crate::wariness::Wariness;

/// A spectral gap is clear if at most this many inner steps, and one more, damp the fast modes.
const MOST_AUTOMATIC_K: usize = 4;
/// And if they leave the outer method this share of the fluid's step.
const CLEAR_GAP: f64 = 0.8;
/// Extrapolation multiplies the round-off in M − f by Δt·ν/ε. Beyond this it would show in the heat flux.
const STIFFEST_PROJECTION: f64 = 1e11;
/// An IMEX stage passes over the distribution twice, so it has to save this factor in evaluations.
const IMEX_HANDICAP: f64 = 1.6;
/// The same beside a spectral operator, whose cost dwarfs those passes.
const SPECTRAL_HANDICAP: f64 = 1.1;
/// The same where IMEX3 is also an order short.
const LOW_ORDER_HANDICAP: f64 = 2.0;
/// The share of a planned step that is suggested for setting by hand.
const HAND_SET_SHARE: f64 = 0.5;
/// Walls that leave this share of the limit of the interior are not worth a mention.
const NOTABLE_LIMIT: f64 = 0.98;
const USUAL_K: usize = 2;

/// A choice of method for an envelope of states.
#[derive(Clone, Debug)]
pub struct Decision {
    /// The method and its parameters.
    pub choice: Choice,
    /// Why it is this method.
    pub reason: &'static str,
    /// Parameters that are set by hand are used even if they are not.
    pub is_stable: bool,
    /// The speed of the waves in a front from which a Δt that is set leaves ripples at fronts. It is infinite if none does.
    pub(crate) rippling_speed: f64,
    /// If the method is left open and has inner steps, the one for steps that are too short for those to pay.
    pub(crate) plain: Option<Choice>,
}

impl Decision {
    /// For a choice that is stable, also at fronts.
    pub(crate) fn new(choice: Choice, reason: &'static str) -> Self {
        Self { choice, reason, is_stable: true, rippling_speed: f64::INFINITY, plain: None }
    }
}

/// δt is set, and longer than the Δt that is set.
#[derive(Clone, Copy, Debug)]
pub struct InnerStepTooLong {
    /// Δt.
    pub step: f64,
}

/// Chooses methods for one equation and one envelope of states.
pub struct Planner<'a> {
    equation: &'a Semidiscretization,
    settings: TimeSettings,
    envelope: Envelope,
    wariness: Wariness,
    stability: Stability,
}

impl<'a> Planner<'a> {
    /// Finds the eigenvalues that limit a step.
    pub fn new(equation: &'a Semidiscretization, settings: &TimeSettings, envelope: Envelope) -> Self {
        Self::wary(equation, settings, envelope, Wariness::of(settings))
    }

    /// The same in the course of a run.
    pub fn wary(
        equation: &'a Semidiscretization,
        settings: &TimeSettings,
        envelope: Envelope,
        wariness: Wariness,
    ) -> Self {
        let stability = Stability::new(equation, &envelope, settings.end, wariness.caution);
        Self { equation, settings: settings.clone(), envelope, wariness, stability }
    }

    /// The method for the settings. `is_relaxing` asks for one that follows the collisions, if they leave that open.
    pub fn decide(&self, is_relaxing: bool) -> Result<Decision, InnerStepTooLong> {
        let given = &self.settings;
        if let (Some(step), Some(inner_step)) = (given.step, given.inner_step)
            && inner_step > step
        {
            return Err(InnerStepTooLong { step });
        }
        let with_margin = |margin| {
            let search = Search { margin, ..self.search(given) };
            let because = |name: &MethodName, reason| search.best(name).map(|choice| (choice, reason));
            match &given.method {
                Some(name) => because(name, "the case names it"),
                None if is_relaxing => {
                    because(&Rk4, "the gas starts out of equilibrium, and the output shows how it relaxes")
                }
                None => self.automatic(search),
            }
        };
        let Some((choice, reason)) = Margin::ALL.into_iter().find_map(with_margin) else {
            let decision = Decision::new(self.as_given(), "the case sets it, though it is unstable");
            return Ok(Decision { is_stable: false, ..decision });
        };
        let has_plain = given.is_automatic() && choice.method.damps_by_inner_steps();
        let plain = has_plain.then(|| self.search(given).best(&Rk4)).flatten();
        Ok(Decision { rippling_speed: self.rippling_speed(&choice), plain, ..Decision::new(choice, reason) })
    }

    fn rippling_speed(&self, choice: &Choice) -> f64 {
        if self.settings.step.is_none() || !self.equation.scheme.is_limited() {
            return f64::INFINITY;
        }
        self.stability.headroom(&choice.method, choice.step) * self.envelope.speed
    }

    /// The decision for a method that stands in for one whose step has failed, if it can.
    pub(crate) fn substitute(&self, name: &MethodName) -> Option<Decision> {
        let choice = self.allows(name).then(|| self.planned(Some(name)))??;
        Some(Decision::new(choice, "the planned method could not keep the gas positive"))
    }

    /// The largest Δt at which a method is stable, if there is one.
    pub fn largest_step(&self, method: &Method, amplitude: Amplitude) -> Option<f64> {
        self.stability.largest_step(method, amplitude)
    }

    /// The largest Δt that is stable, and whose advised share is too. Stability need not be monotone in Δt.
    pub(crate) fn largest_advisable_step(&self, method: &Method, amplitude: Amplitude) -> Option<f64> {
        let limit = self.largest_step(method, amplitude)?;
        let shortest = method.shortest_step();
        let is_stable =
            |step: f64| step <= shortest || self.stability.is_stable_inside(method, step, amplitude);
        largest_stable(shortest, limit, |step| is_stable(step) && is_stable(SAFETY * step))
    }

    /// Whether the modes of walls set that limit, by a margin that matters.
    pub fn is_limited_by_walls(&self, method: &Method) -> bool {
        let Some(inside) = self
            .equation
            .extrapolating_sides()
            .next()
            .and_then(|_| self.stability.largest_step_inside(method, Amplitude::Finite))
        else {
            return false;
        };
        self.largest_step(method, Amplitude::Finite).is_none_or(|limit| limit < NOTABLE_LIMIT * inside)
    }

    /// Whether the collision operator allows a method.
    pub fn allows(&self, name: &MethodName) -> bool {
        name.family() != Family::Imex || self.equation.collision.properties().has_implicit_stage
    }

    /// The largest factor by which a step of `choice` multiplies a mode of the interior.
    pub fn gain(&self, choice: &Choice) -> f64 {
        self.stability.gain(&choice.method, choice.step)
    }

    /// A method with all its parameters planned; for `None`, the one that would be picked.
    pub fn planned(&self, name: Option<&MethodName>) -> Option<Choice> {
        self.planned_with(name, true)
    }

    /// Stable parameters of the method of the settings, for setting by hand.
    pub fn suggestion(&self) -> Option<Choice> {
        let name = self.settings.method.as_ref();
        let choice = self.planned_with(name, name.is_none() || self.settings.is_corrected())?;
        // A step that is set by hand cannot follow the waves as they speed up, so it gets room for that.
        let step = HAND_SET_SHARE * choice.step;
        let fits = 1.01 * choice.method.shortest_step() < step;
        Some(if fits && self.stability.is_stable(&choice.method, step, Amplitude::Finite) {
            Choice { step, ..choice }
        } else {
            choice
        })
    }

    fn planned_with(&self, name: Option<&MethodName>, corrected: bool) -> Option<Choice> {
        let TimeSettings { end, tolerance, roughness, forcing_step, .. } = self.settings;
        let is_own =
            name.is_some() && (name == self.settings.method.as_ref() || self.settings.method.is_none());
        let given = TimeSettings {
            method: name.cloned(),
            inner: if is_own { self.settings.inner } else { InnerMethod::default() },
            corrected: Some(corrected),
            tolerance,
            roughness,
            forcing_step,
            ..TimeSettings::until(end)
        };
        let search = self.search(&given);
        match name {
            Some(name) => search.best(name),
            None => self.automatic(search).map(|(choice, _)| choice),
        }
    }

    pub(crate) fn search<'b>(&'b self, given: &'b TimeSettings) -> Search<'b> {
        // A tolerance shortens the steps by itself, and a named method is given the longest that is safe.
        let wavenumber =
            given.roughness.wavenumber.filter(|_| given.method.is_none() && given.tolerance.is_none());
        let Self { stability, envelope, wariness, .. } = self;
        Search {
            stability,
            given,
            margin: Margin::Full,
            wariness: *wariness,
            envelope: *envelope,
            wavenumber,
        }
    }

    /// The cheapest method whose order suits the scheme: at least 4 for fifth order in space or a tolerance, and 3 otherwise.
    fn automatic(&self, search: Search) -> Option<(Choice, &'static str)> {
        let has_tolerance = search.given.tolerance.is_some();
        let needs_fourth_order = self.equation.scheme.order() > 3 || has_tolerance;
        let is_only_jumps = search.given.roughness.is_only_jumps();
        // With a penalty, IMEX4 is unstable once collisions are stiff.
        let is_spectral = self.equation.collision.properties().is_spectral;
        let wants_imex4 = has_tolerance || (needs_fourth_order && !is_only_jumps);
        let imex = if wants_imex4 && !is_spectral { Imex4 } else { Imex3 };
        let is_order_short = needs_fourth_order && imex.order() < 4;
        let suits = |name: &MethodName| !needs_fourth_order || name.order() >= 4;
        let projective = [Prk4, Prk3].into_iter().filter(suits);
        // Heun's steps need a K that grows with the gap.
        let most = if search.given.inner == InnerMethod::Heun { *ANY_K.end() } else { MOST_AUTOMATIC_K };
        let projective = cheapest(projective.filter_map(|name| search.best_projective(&name, 1..=most)));
        if search.given.sets_inner_steps() {
            return Some((projective.or_else(|| search.best(&Prk4))?, "the case sets inner steps"));
        }

        let projective =
            projective.filter(|choice| choice.step * self.envelope.rates[1] <= STIFFEST_PROJECTION);
        // Inner steps that fill most of a step follow values that change with time only to first order.
        let is_forced = self.equation.schedule.is_some();
        let projective = projective.filter(|choice| !is_forced || choice.method.projects_far(choice.step));
        // A tolerance may need steps so short that there is nothing left to project over.
        let projective = projective.filter(|_| !(has_tolerance && self.allows(&imex)));
        let plain = [Rk4, Rk3].into_iter().filter(suits).filter_map(|name| search.best(&name));
        let explicit = cheapest(plain.chain(projective));
        let projective = explicit.as_ref().filter(|choice| choice.method.projective().is_some());
        let is_projective = projective.is_some();
        let has_gap = projective.is_some_and(|choice| {
            choice.step >= CLEAR_GAP * search.fluid_step(&choice.name)
                && choice.method.projects_far(choice.step)
        });

        let overhead = if is_spectral { SPECTRAL_HANDICAP } else { IMEX_HANDICAP };
        // The rival's limit is costly to find, and no longer than that of the slow modes under RK4.
        let least_cost = Rk4.outer().evaluations_per_step() as f64 / search.fluid_step(&Rk4);
        let cheaper = |rival: MethodName, handicap: f64| {
            let saves =
                |cost: f64| explicit.as_ref().is_none_or(|explicit| handicap * cost < explicit.cost());
            saves(least_cost).then(|| search.best(&rival))?.filter(|choice| saves(choice.cost()))
        };
        let first = if self.allows(&imex) { imex } else { Telescopic };
        let rival = match (is_order_short, is_spectral) {
            (false, _) => cheaper(first, overhead),
            (true, true) => cheaper(first, LOW_ORDER_HANDICAP),
            (true, false) if has_gap => None,
            // IMEX4 holds more copies of f, so it is the second choice.
            (true, false) => cheaper(first, LOW_ORDER_HANDICAP)
                .or_else(|| self.allows(&Imex4).then(|| cheaper(Imex4, overhead))?),
        };
        if let Some(choice) = rival {
            let reason = if choice.name == Telescopic {
                "no few inner steps damp all the fast modes, and the model rules out IMEX"
            } else if is_spectral {
                "collisions are stiff and their rates are spread, so IMEX with a penalty is the cheapest"
            } else if wants_imex4 {
                "collisions are stiff, and IMEX is the cheapest way to keep the time error small"
            } else if has_gap {
                "third order suits the scheme, and then IMEX is cheaper than inner steps"
            } else {
                "collisions are stiff, but there is no gap that a few inner steps could use"
            };
            return Some((choice, reason));
        }
        let reason = if has_gap {
            "a clear gap parts the fast modes from the slow ones, so a few inner steps damp them"
        } else if is_projective {
            "the gap is narrow, but inner steps still pay"
        } else {
            "collisions are not stiff enough for any other method to pay"
        };
        Some((explicit?, reason))
    }

    /// The parameters as they are set, and the usual values for the rest.
    fn as_given(&self) -> Choice {
        let given = &self.settings;
        let usual = if given.sets_inner_steps() || !self.allows(&Imex3) { Prk4 } else { Imex3 };
        let name = given.method.clone().unwrap_or(usual);
        let fitting = |(step, inner_step): (f64, f64)| (step / inner_step) as usize - 1;
        let room = given.step.zip(given.inner_step).map_or(usize::MAX, fitting);
        let search = self.search(given);
        let method = search.method(&name, given.k.unwrap_or(room.min(USUAL_K)));
        let shortest = method.shortest_step().max(f64::MIN_POSITIVE);
        let step = given.step.unwrap_or_else(|| search.fluid_step(&name).max(shortest));
        Choice { name, method, step }
    }
}
