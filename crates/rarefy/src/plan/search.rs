//! The cheapest stable parameters of each method.

use rarefy_case::Method as Name;
use rarefy_time::{ImexTableau, Level, Method, Projective, Tableau};
use rarefy_transport::Scheme;

use super::stability::Stability;

/// A planned step is this share of the largest stable one: the flow is not linear, and changes as it goes.
pub(crate) const SAFETY: f64 = 0.8;
/// The same for the limit that sound sets with WENO3. Near an extremum it leans on its one-sided stencil,
/// whose symbol reaches 4 and not 1.5, and from about 0.6 of the linear limit smooth waves grow ripples.
const WENO3_SAFETY: f64 = 0.5;
/// A planned run takes at least this many steps, however slow its waves.
const FEWEST_STEPS: f64 = 16.0;
const MOST_INNER_STEPS: usize = 1000;
const MOST_LEVELS: usize = 12;

/// The parameters that the case sets by hand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub(crate) step: Option<f64>,
    pub(crate) inner_step: Option<f64>,
    pub(crate) k: Option<usize>,
    pub(crate) corrected: bool,
}

/// A method with all its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) name: Name,
    pub(crate) method: Method,
    pub(crate) step: f64,
}

impl Choice {
    /// Evaluations per unit time.
    pub(crate) fn cost(&self) -> f64 {
        self.method.evaluations_per_step() as f64 / self.step
    }

    pub(crate) fn projective(&self) -> Option<&Projective> {
        if let Method::Projective(method) = &self.method { Some(method) } else { None }
    }
}

pub(crate) fn cheapest(choices: impl IntoIterator<Item = Choice>) -> Option<Choice> {
    choices.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))
}

/// The explicit tableau of a method, or of its outer step.
pub(crate) fn tableau(name: Name) -> Tableau {
    match name {
        Name::Fe | Name::Pfe => Tableau::forward_euler(),
        Name::Rk2 | Name::Prk2 => Tableau::rk2(),
        Name::Rk3 | Name::Prk3 => Tableau::rk3(),
        _ => Tableau::rk4(),
    }
}

/// A method with these inner steps, if it takes any.
pub(super) fn method(name: Name, inner_step: f64, k: usize, corrected: bool) -> Method {
    match name {
        Name::Fe | Name::Rk2 | Name::Rk3 | Name::Rk4 => Method::Explicit(tableau(name)),
        Name::Imex2 => Method::Imex(ImexTableau::ars222()),
        Name::Imex3 => Method::Imex(ImexTableau::ars443()),
        _ => Method::Projective(projective(name, inner_step, k, corrected)),
    }
}

fn projective(name: Name, inner_step: f64, k: usize, corrected: bool) -> Projective {
    let method = Projective::new(tableau(name), inner_step.clamp(f64::MIN_POSITIVE, f64::MAX), k);
    method.expect("the built-in tableaux can be projected").corrected(corrected)
}

/// Fills in the parameters that are not given.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) stability: &'a Stability,
    pub(crate) given: Given,
}

impl Search<'_> {
    /// The cheapest stable form of a named method, if it has one.
    pub(crate) fn best(self, name: Name) -> Option<Choice> {
        match name {
            Name::Pfe | Name::Prk2 | Name::Prk3 | Name::Prk4 => {
                self.best_projective(name, 0..=MOST_INNER_STEPS)
            }
            Name::Telescopic => self.best_telescopic(),
            _ => self.with_step(name, self.method(name, 0.0, 0)),
        }
    }

    pub(crate) fn method(self, name: Name, inner_step: f64, k: usize) -> Method {
        method(name, inner_step, k, self.given.corrected)
    }

    /// The step that the outer method could take if there were no fast modes.
    pub(crate) fn fluid_step(self, name: Name) -> f64 {
        let limit = self.stability.largest_step_for(&Method::Explicit(tableau(name)), self.stability.slow());
        self.given.step.unwrap_or(self.planned(self.fluid_safety() * limit.unwrap_or(0.0)))
    }

    pub(crate) fn best_projective(
        self,
        name: Name,
        range: std::ops::RangeInclusive<usize>,
    ) -> Option<Choice> {
        let range = self.given.k.map_or(range, |k| k..=k);
        let ladder = std::iter::successors(Some(*range.start()), |k| Some(k + 1 + k / 8));
        let (mut best, fluid_step) = (None::<Choice>, self.fluid_step(name));
        for k in ladder.take_while(|k| range.contains(k)) {
            let method = self.method(name, self.inner_step(k), k);
            let is_too_dear =
                |best: &Choice| method.evaluations_per_step() as f64 > 1.2 * fluid_step * best.cost();
            if best.as_ref().is_some_and(is_too_dear) {
                break;
            }
            best = cheapest(best.into_iter().chain(self.with_step(name, method)));
        }
        best
    }

    /// The δt that puts the middle of the fast cluster at the centre of forward Euler's stability disc.
    pub(crate) fn inner_step(self, k: usize) -> f64 {
        let [nearest, farthest] = self.fast_span();
        let top = self.stability.fast().iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        // With K = 0 nothing is damped, and a short δt leaves the plain outer method.
        let ideal = if k == 0 || nearest <= 0.0 { 1e-6 / top } else { 2.0 / (nearest + farthest) };
        let room = self.given.step.unwrap_or(self.stability.horizon()) / (k + 1) as f64;
        self.given.inner_step.unwrap_or(ideal.min(room))
    }

    /// The least and greatest −Re λ of the fast eigenvalues.
    fn fast_span(self) -> [f64; 2] {
        let decays = self.stability.fast().iter().map(|lambda| -lambda.re);
        [decays.clone().fold(f64::INFINITY, f64::min), decays.fold(0.0, f64::max)]
    }

    /// Stacks of equal levels, each with the least K that lets the outer method take the fluid's step.
    fn best_telescopic(self) -> Option<Choice> {
        let (name, [_, farthest]) = (Name::Telescopic, self.fast_span());
        let (mut best, target) = (self.best_projective(name, 0..=MOST_INNER_STEPS), self.fluid_step(name));
        let inner_steps = [1.5, 1.35, 1.65, 1.2, 1.0].map(|factor| factor / farthest);
        let inner_steps = self.given.inner_step.as_ref().map_or(&inner_steps[..], std::slice::from_ref);
        let level = |k, share: f64| Level::new(k, share * Level::widest(k).m());
        let levels: Vec<Level> =
            (1..=8).flat_map(|k| (3..=12).flat_map(move |i| level(k, 0.1 * f64::from(i)))).collect();
        let margin = if self.given.step.is_some() { 1.0 } else { SAFETY };
        for depth in 1..=MOST_LEVELS {
            for (&level, &inner_step) in
                levels.iter().flat_map(|level| inner_steps.iter().map(move |h| (level, h)))
            {
                for k in self.given.k.map_or(1..=40, |k| k..=k) {
                    let projective =
                        projective(name, inner_step, k, self.given.corrected).telescopic(vec![level; depth]);
                    let (damping_time, method) = (projective.damping_time(), Method::Projective(projective));
                    let cost = method.evaluations_per_step() as f64 / target;
                    if damping_time > target || best.as_ref().is_some_and(|best| cost >= best.cost()) {
                        break;
                    } else if self.stability.damps(&method, target / margin, self.stability.fast()) {
                        best = cheapest(best.into_iter().chain(self.with_step(name, method)));
                        break;
                    }
                }
            }
        }
        best
    }

    /// The method with the given step or its own best one, unless that is unstable.
    fn with_step(self, name: Name, method: Method) -> Option<Choice> {
        let shortest = if let Method::Projective(method) = &method { method.damping_time() } else { 0.0 };
        let step = match self.given.step {
            Some(step) => self.stability.is_stable(&method, step).then_some(step)?,
            None => self.safe_step(name, &method)?.max(shortest),
        };
        (shortest <= step * (1.0 + 4.0 * f64::EPSILON)).then_some(Choice { name, method, step })
    }

    fn safe_step(self, name: Name, method: &Method) -> Option<f64> {
        let limit = self.stability.largest_step(method)?;
        Some(self.planned(match method {
            Method::Imex(_) => self.fluid_safety() * limit,
            // A limit that the fast modes set needs no wider margin.
            _ if self.fluid_safety() < SAFETY => {
                self.fluid_step(name).clamp(WENO3_SAFETY * limit, SAFETY * limit)
            }
            _ => SAFETY * limit,
        }))
    }

    fn fluid_safety(self) -> f64 {
        if self.stability.scheme() == Scheme::Weno3 { WENO3_SAFETY } else { SAFETY }
    }

    fn planned(self, step: f64) -> f64 {
        step.min(self.stability.horizon() / FEWEST_STEPS)
    }
}
