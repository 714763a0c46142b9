//! The cheapest stable parameters of each method.

use std::ops::RangeInclusive;

use rarefy_kinetic::range;
use rarefy_time::{Complex64, Family, InnerSteps, Level, Method, MethodName, largest_stable};

use crate::envelope::Envelope;
use crate::settings::TimeSettings;
use crate::stability::{Amplitude, SAFETY, Stability};
use crate::wariness::Wariness;

/// With a fifth-order scheme, a step nearer than this to the limit of sound smears the foot of a shock.
const SAFETY_AT_SHOCKS: f64 = 0.7;
/// The same for IMEX methods below fourth order. From about 0.6 on, they let round-off grow at a shock.
const LOW_ORDER_IMEX_AT_SHOCKS: f64 = 0.55;
/// A planned run takes at least this many steps, however slow its waves.
const FEWEST_STEPS: f64 = 16.0;
pub(crate) const ANY_K: RangeInclusive<usize> = 0..=1000;
/// Larger K are not tried once they would cost this much more than the best, even at the fluid's step.
const DEAREST: f64 = 1.2;

/// The telescopic methods that are tried.
pub(crate) const DEPTHS: RangeInclusive<usize> = 1..=12;
const OUTER_K: RangeInclusive<usize> = 1..=40;
pub(crate) const LEVEL_K: RangeInclusive<usize> = 1..=8;
/// The steps that they aim at fall in this ratio, so many times at most.
const TARGET_RATIO: f64 = 0.8;
const MOST_TARGETS: usize = 24;
/// Inner steps that fill much of a step leave it of second order, so it keeps to this share of the limit of free flight.
const KINETIC_SHARE: f64 = 0.5;
/// M of a level, in tenths of the M that is stable at any depth.
const LEVEL_M: RangeInclusive<u32> = 3..=12;
/// M of a short level with K = 1 below the stack. It squeezes a cloud of eigenvalues towards the real axis.
const FOOT_M: [f64; 2] = [0.8, 1.15];
/// δt, over the fastest decay time.
const INNER_STEPS: [f64; 5] = [1.5, 1.35, 1.65, 1.2, 1.0];

/// How often δt is halved for given levels to fit.
const MOST_HALVINGS: usize = 12;
/// The inner steps of a stage must halve every mode whose decay time they span this many times.
const SETTLED: f64 = 10.0;

/// A method with all its parameters.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Its name.
    pub name: MethodName,
    /// The method.
    pub method: Method,
    /// Δt.
    pub step: f64,
}

impl Choice {
    /// Evaluations per unit time.
    pub(crate) fn cost(&self) -> f64 {
        self.method.evaluations_per_step() as f64 / self.step
    }

    /// Whether it is another method, or the same one with more work in a unit of time.
    pub(crate) fn is_safer_than(&self, other: &Self) -> bool {
        self.name != other.name || self.cost() > other.cost()
    }
}

pub(crate) fn cheapest(choices: impl IntoIterator<Item = Choice>) -> Option<Choice> {
    choices.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))
}

/// Whether a fast mode outlives the inner steps. A level may map it to a gain near 1, which is stable but spoils the heat flux.
fn lingers(method: &Method, lambda: Complex64) -> bool {
    let burst = method.shortest_step() * (1.0 + 1e-9);
    -lambda.re * burst > SETTLED && method.amplification(lambda, burst).norm() > 0.5
}

/// How safe a choice must be. Values that are set by hand may leave no room for the safest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Margin {
    /// At any amplitude, and with the fast modes as far from their limit as under a planned Δt.
    Full,
    /// At any amplitude.
    Bare,
    /// For small disturbances.
    Linear,
}

impl Margin {
    pub(crate) const ALL: [Self; 3] = [Self::Full, Self::Bare, Self::Linear];

    fn amplitude(self) -> Amplitude {
        if self == Self::Linear { Amplitude::Small } else { Amplitude::Finite }
    }
}

/// Fills in the parameters that are not given.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) stability: &'a Stability,
    pub(crate) given: &'a TimeSettings,
    pub(crate) margin: Margin,
    pub(crate) wariness: Wariness,
    pub(crate) envelope: Envelope,
    /// θ = kΔx of a wave whose error in time must not exceed its error in space, if there is one.
    pub(crate) wavenumber: Option<f64>,
}

impl Search<'_> {
    /// The cheapest stable form of a named method, if it has one.
    pub(crate) fn best(self, name: &MethodName) -> Option<Choice> {
        match name.family() {
            Family::Rk | Family::Imex => self.with_step(name, name.method(InnerSteps::default())),
            Family::Projective => self.best_projective(name, ANY_K),
            Family::Telescopic if self.given.levels.is_some() => self.best_around_levels(name),
            Family::Telescopic => self.best_telescopic(name),
        }
    }

    /// The method with K + 1 inner steps of the usual size, if it takes any.
    pub(crate) fn method(self, name: &MethodName, k: usize) -> Method {
        self.nested(name, self.inner_step(k), k, self.given.levels.clone().unwrap_or_default())
    }

    fn nested(self, name: &MethodName, step: f64, k: usize, levels: Vec<Level>) -> Method {
        name.method(InnerSteps {
            method: self.given.inner,
            step,
            k,
            corrected: self.given.is_corrected(),
            levels,
        })
    }

    /// The step that the outer method could take if there were no fast modes.
    pub(crate) fn fluid_step(self, name: &MethodName) -> f64 {
        let slow = self.stability.clusters(Amplitude::Small).slow();
        let limit = self.stability.outer_limit(name, slow);
        let step = self.fluid_safety(name) * limit.unwrap_or(0.0) / self.wariness.caution;
        self.given.step.unwrap_or_else(|| self.planned(name, step))
    }

    pub(crate) fn best_projective(self, name: &MethodName, range: RangeInclusive<usize>) -> Option<Choice> {
        let range = self.given.k.map_or(range, |k| k..=k);
        let candidates = std::iter::successors(Some(*range.start()), |k| Some(k + 1 + k / 8));
        let fluid_step = self.fluid_step(name);
        let mut best: Option<Choice> = None;
        for k in candidates.take_while(|k| range.contains(k)) {
            let method = self.method(name, k);
            let evaluations = method.evaluations_per_step() as f64;
            if best.as_ref().is_some_and(|best| evaluations > DEAREST * fluid_step * best.cost()) {
                break;
            }
            best = cheapest(best.into_iter().chain(self.with_step(name, method)));
        }
        best
    }

    /// The δt that puts the middle of the fast cluster at the centre of forward Euler's stability disc.
    fn inner_step(self, k: usize) -> f64 {
        let [nearest, farthest] = self.fast_span();
        let top = self.fast().iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        // With K = 0 nothing is damped, and a short δt leaves the plain outer method.
        let ideal = if k == 0 || nearest <= 0.0 { 1e-6 / top } else { 2.0 / (nearest + farthest) };
        let room = self.given.step.unwrap_or(self.stability.horizon()) / (k + 1) as f64;
        self.given.inner_step.unwrap_or(ideal.min(room))
    }

    /// The eigenvalues that inner steps must damp.
    fn fast(&self) -> &[Complex64] {
        self.stability.clusters(self.margin.amplitude()).fast()
    }

    /// The least and greatest −Re λ of the fast eigenvalues.
    fn fast_span(self) -> [f64; 2] {
        let [nearest, farthest] = range(self.fast().iter().map(|lambda| -lambda.re));
        [nearest, farthest.max(0.0)]
    }

    /// The δt that are tried under telescopic levels.
    fn innermost_steps(self) -> Vec<f64> {
        let [_, farthest] = self.fast_span();
        let planned = || INNER_STEPS.iter().map(|factor| factor / farthest).collect();
        self.given.inner_step.map_or_else(planned, |step| vec![step])
    }

    /// The δt and K for levels that are given, or for none.
    ///
    /// Where collisions are too slow for the levels to fit into half a step, δt is shortened until they do.
    pub(crate) fn best_around_levels(self, name: &MethodName) -> Option<Choice> {
        let with = |inner_step: Option<f64>| {
            let given = &TimeSettings { inner_step, ..self.given.clone() };
            Search { given, ..self }.best_projective(name, 1..=*ANY_K.end())
        };
        if self.given.inner_step.is_some() {
            return with(self.given.inner_step);
        }
        let usual = self.innermost_steps();
        let fits = |choice: &Choice| 2.0 * choice.method.shortest_step() <= choice.step;
        let shorter = || {
            let burst = self.nested(
                name,
                1.0,
                self.given.k.unwrap_or(1),
                self.given.levels.clone().unwrap_or_default(),
            );
            let longest = usual[0].min(self.fluid_step(name) / burst.shortest_step());
            let steps = std::iter::successors(Some(longest), |step| Some(0.5 * step)).take(MOST_HALVINGS);
            steps.filter_map(|step| with(Some(step))).find(|choice| choice.method.projects_far(choice.step))
        };
        cheapest(usual.iter().copied().map(Some).chain([None]).filter_map(with).filter(fits)).or_else(shorter)
    }

    /// The cheapest stack of equal levels, or none if that is cheaper.
    fn best_telescopic(self, name: &MethodName) -> Option<Choice> {
        self.best_stack(name, DEPTHS, LEVEL_K, self.best_projective(name, ANY_K))
    }

    /// The cheapest stack of these depths and K, unless the `rival` is cheaper.
    ///
    /// It aims at the step that the outer method could take, and then at ever shorter ones until a stack allows one.
    pub(crate) fn best_stack(
        self,
        name: &MethodName,
        depths: RangeInclusive<usize>,
        level_ks: RangeInclusive<usize>,
        rival: Option<Choice>,
    ) -> Option<Choice> {
        let count = if self.given.step.is_some() { 1 } else { MOST_TARGETS };
        let first = self.given.step.unwrap_or_else(|| self.fluid_step(name).min(self.kinetic_step(name)));
        let targets = std::iter::successors(Some(first), |target| Some(TARGET_RATIO * target));
        let bound = rival.as_ref().map_or(f64::INFINITY, Choice::cost);
        let stack = |target| self.stack_for(name, target, depths.clone(), level_ks.clone(), bound);
        cheapest(rival.into_iter().chain(targets.take(count).find_map(stack)))
    }

    /// The step that suits the fastest molecules where ε or ν makes the gas rarefied. It is infinite if no place does.
    ///
    /// They fly a whole step without a collision, so they are part of the answer, and no level may damp them.
    fn kinetic_step(self, name: &MethodName) -> f64 {
        let limit = self.stability.outer_limit(name, self.stability.at_least_rate());
        limit
            .filter(|limit| limit * self.envelope.rates[0] < 1.0)
            .map_or(f64::INFINITY, |limit| KINETIC_SHARE * limit)
    }

    /// Of the stacks that cost less than `bound` at the step `target`, the best. Each has the least K that allows that step.
    fn stack_for(
        self,
        name: &MethodName,
        target: f64,
        depths: RangeInclusive<usize>,
        level_ks: RangeInclusive<usize>,
        bound: f64,
    ) -> Option<Choice> {
        let inner_steps = &self.innermost_steps();
        let level = |k, tenths| Level::new(k, 0.1 * f64::from(tenths) * Level::widest(k).m());
        let levels = level_ks.flat_map(|k| LEVEL_M.flat_map(move |tenths| level(k, tenths)));
        let shapes: Vec<(Level, f64)> =
            levels.flat_map(|level| inner_steps.iter().map(move |&step| (level, step))).collect();
        let feet = FOOT_M.into_iter().filter(|_| self.stability.has_cloud()).map(|m| Level::new(1, m).ok());
        let feet: Vec<Option<Level>> = [None].into_iter().chain(feet).collect();
        let margin = if self.given.step.is_none() || self.margin == Margin::Full { SAFETY } else { 1.0 };

        let mut fast = self.fast().to_vec();
        let mut damps = |method: &Method| {
            let escapes = |&lambda: &Complex64| {
                !self.stability.damps(method, target / margin, &[lambda]) || lingers(method, lambda)
            };
            // The eigenvalue that rules out one stack is the likeliest to rule out the next.
            fast.iter().position(escapes).map(|index| fast[..=index].rotate_right(1)).is_none()
        };

        let mut best: Option<Choice> = None;
        for (depth, &foot) in depths.flat_map(|depth| feet.iter().map(move |foot| (depth, foot))) {
            for &(level, inner_step) in &shapes {
                let stack: Vec<Level> = foot.into_iter().chain(vec![level; depth]).collect();
                for k in self.given.k.map_or(OUTER_K, |k| k..=k) {
                    let method = self.nested(name, inner_step, k, stack.clone());
                    let cost = method.evaluations_per_step() as f64 / target;
                    if method.shortest_step() > target
                        || cost >= best.as_ref().map_or(bound, |best| bound.min(best.cost()))
                    {
                        break;
                    } else if damps(&method) {
                        best = cheapest(best.into_iter().chain(self.with_step(name, method)));
                        break;
                    }
                }
            }
        }
        best
    }

    /// The method with the given step or its own best one, unless that is unstable.
    fn with_step(self, name: &MethodName, method: Method) -> Option<Choice> {
        let shortest = method.shortest_step();
        if self
            .given
            .tolerance
            .is_some_and(|tolerance| !self.given.sets_inner_steps() && self.error_floor(&method) > tolerance)
        {
            return None;
        }
        let step = match self.given.step {
            Some(step) => self.suits(&method, step).then_some(step)?,
            None => {
                let step = self.accurate_step(name, self.safe_step(name, &method)?);
                // Inner steps alone are forward Euler, which only a case that asks for them gets.
                if self.given.is_automatic() { step } else { step.max(shortest) }
            }
        };
        (shortest <= step * (1.0 + 4.0 * f64::EPSILON)).then(|| Choice { name: name.clone(), method, step })
    }

    /// Whether a method has the margin at a step that is given.
    fn suits(self, method: &Method, step: f64) -> bool {
        let amplitude = self.margin.amplitude();
        let fast = self.stability.clusters_for(method, amplitude).fast();
        let has_room = || method.is_split() || self.stability.damps(method, step / SAFETY, fast);
        (self.margin != Margin::Full || has_room()) && self.stability.is_stable(method, step, amplitude)
    }

    /// The error that inner steps leave at any Δt, which is about ((K + 1)δt)²·t·U‴.
    fn error_floor(self, method: &Method) -> f64 {
        let third_derivative = self.given.roughness.third_difference * self.envelope.speed.powi(3);
        method.shortest_step().powi(2) * self.given.end * third_derivative
    }

    /// The longest step up to `stable` at which the method errs no more on the typical wave than the scheme does.
    fn accurate_step(self, name: &MethodName, stable: f64) -> f64 {
        let Some(theta) = self.wavenumber else { return stable };
        let outer = name.outer();
        let in_space =
            (self.stability.scheme().symbol(theta) - Complex64::new(0.0, theta)).norm() * self.envelope.speed;
        let lambda = Complex64::new(0.0, theta * self.envelope.speed);
        let in_time = |step: f64| (outer.amplification(lambda, step) - (lambda * step).exp()).norm() / step;
        largest_stable(1e-3 * stable, stable, |step| in_time(step) <= in_space).unwrap_or(stable)
    }

    fn safe_step(self, name: &MethodName, method: &Method) -> Option<f64> {
        let limit = self.stability.largest_step(method, self.margin.amplitude())? / self.wariness.caution;
        let cautious = self.fluid_safety(name) * limit;
        let step = if method.is_split() || self.fluid_safety(name) == SAFETY {
            cautious
        } else {
            // A limit that the fast modes set needs no wider margin.
            self.fluid_step(name).clamp(cautious, SAFETY * limit)
        };
        let longest = if method.damps_by_inner_steps() { self.kinetic_step(name) } else { f64::INFINITY };
        Some(self.planned(name, step.min(longest)))
    }

    /// The share of the limit that sound sets.
    fn fluid_safety(self, name: &MethodName) -> f64 {
        let scheme = self.stability.scheme();
        let has_shocks = self.wariness.has_fronts && scheme.order() > 3;
        let is_low_order_imex = name.family() == Family::Imex && name.order() < 4;
        let at_shocks = if is_low_order_imex { LOW_ORDER_IMEX_AT_SHOCKS } else { SAFETY_AT_SHOCKS };
        scheme.step_safety().min(if has_shocks { at_shocks } else { SAFETY })
    }

    fn planned(self, name: &MethodName, step: f64) -> f64 {
        let first_order = self.wariness.has_fronts.then(|| self.stability.first_order_limit(name)).flatten();
        // The shocks from jumps in the data run into slower gas. Those that form later may stand anywhere.
        let slowing = if self.given.roughness.is_only_jumps() {
            self.envelope.front_speed() / self.envelope.speed
        } else {
            1.0
        };
        let at_fronts = first_order.map(|limit| limit / slowing);
        step.min(self.stability.horizon() / FEWEST_STEPS)
            .min(SAFETY * at_fronts.unwrap_or(f64::INFINITY))
            .min(self.given.forcing_step.unwrap_or(f64::INFINITY))
    }
}
