//! The largest stable step of a method, from the spectrum of the linearized equation.
//!
//! At a finite amplitude WENO leaves its linear weights, first for the fastest molecules, whose f changes most from cell
//! to cell. It then damps as first-order upwinding does, so the fast cluster reaches 2|v|/Δx along the real axis, and not
//! 1.07|v|/Δx. Runge-Kutta methods have room for that, but a step of PRK goes with the K-th power of the cluster's width.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Complex64, Family, Method, MethodName, largest_stable};
use rarefy_transport::Scheme;

use crate::cloud::Remainders;
use crate::clusters::{Clusters, Model, waves};
use crate::envelope::Envelope;
use crate::rings::turning_modes;
use crate::splitting::Splitting;
use crate::walls::Walls;

/// A planned step is at most this share of the largest stable one. The margin is for nonlinearity, and for
/// waves that speed up between plans.
pub(crate) const SAFETY: f64 = 0.8;
/// A front is a few cells wide, so it stays stable to this many times the limit of first-order upwinding.
const FRONT_SLACK: f64 = 1.2;
/// Beyond this share of the linear limit, the foot of a strong shock runs ahead of it.
const SHOCK_SHARE: f64 = 0.85;
/// The range in which a headroom is looked for.
const HEADROOMS: [f64; 2] = [0.1, 100.0];

/// The size of the disturbances that a limit holds for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amplitude {
    /// So small that WENO keeps its linear weights.
    Small,
    /// Any, in a flow that the mesh resolves.
    Finite,
    /// Any, in a flow with fronts such as shocks.
    Fronts,
}

/// The eigenvalues that bound the spectrum for every wavenumber and every state of an envelope.
pub(crate) struct Stability {
    /// The model at each wavenumber and rate.
    splittings: Vec<Splitting>,
    remainders: Remainders,
    walls: Option<Walls>,
    linear: Clusters,
    /// Those at any amplitude, which include the linear ones.
    widened: Clusters,
    /// Those and the slow ones of a front.
    with_fronts: Clusters,
    /// The slow ones of first-order upwinding, if the scheme comes down to that in a front.
    first_order: Vec<Complex64>,
    /// All of them at the least rate.
    at_least_rate: Vec<Complex64>,
    has_cloud: bool,
    /// The length of the run.
    horizon: f64,
    scheme: Scheme,
}

impl Stability {
    /// For a run that ends at `end`. The fast cluster is taken to be `caution` times as wide as it is thought to be.
    pub(crate) fn new(equation: &Semidiscretization, envelope: &Envelope, end: f64, caution: f64) -> Self {
        let model = Model::new(equation, *envelope);
        let scheme = equation.scheme;
        let turning = turning_modes(equation, scheme);
        let linear = model.clusters(scheme, 1.0, &turning);
        let mut fast = linear.fast().to_vec();
        let mut first_order = Vec::new();
        if scheme.is_limited() {
            let rough = model.clusters(scheme.rough(), caution, &turning_modes(equation, scheme.rough()));
            fast.extend(rough.fast());
            first_order.extend(rough.slow());
        }
        if caution > 1.0 {
            fast.extend(model.clusters(scheme, caution, &turning).fast());
        }
        let mut slow: Vec<Complex64> =
            linear.slow().iter().map(|lambda| lambda / scheme.sound_limit()).collect();
        let widened = Clusters::new(fast, &slow);
        slow.extend(linear.slow().iter().filter(|_| scheme.is_limited()).map(|lambda| lambda / SHOCK_SHARE));
        slow.extend(first_order.iter().map(|lambda: &Complex64| lambda / FRONT_SLACK));
        let mut remainders = Remainders::new(equation, &waves(equation, scheme), envelope.rates);
        remainders.extend(model.damped_alone(&turning));
        Self {
            splittings: model.splittings(),
            remainders,
            walls: Walls::new(equation, envelope, model.rates()),
            with_fronts: Clusters::new(widened.fast().into(), &slow),
            widened,
            linear,
            first_order,
            at_least_rate: model.at_least_rate(scheme),
            has_cloud: equation.collision.properties().is_spectral,
            horizon: if end > 0.0 { end } else { 1.0 },
            scheme,
        }
    }

    /// The eigenvalues at an amplitude.
    pub(crate) fn clusters(&self, amplitude: Amplitude) -> &Clusters {
        match amplitude {
            Amplitude::Small => &self.linear,
            Amplitude::Finite => &self.widened,
            Amplitude::Fronts => &self.with_fronts,
        }
    }

    /// Those that a method must hold. Only one that damps by inner steps feels the amplitude.
    pub(crate) fn clusters_for(&self, method: &Method, amplitude: Amplitude) -> &Clusters {
        self.clusters(if method.damps_by_inner_steps() { amplitude } else { Amplitude::Small })
    }

    /// The limit of the slow modes in a front, where WENO damps as first-order upwinding does. A linear scheme has none.
    pub(crate) fn first_order_limit(&self, name: &MethodName) -> Option<f64> {
        (!self.first_order.is_empty()).then(|| self.outer_limit(name, &self.first_order))?
    }

    /// The factor by which the waves may speed up before a step leaves ripples at a front.
    pub(crate) fn headroom(&self, method: &Method, step: f64) -> f64 {
        // A scheme with a wider margin than the usual one needs that to stay clear of ripples.
        let ripple_free = self.scheme.step_safety() / SAFETY;
        let linear = self.linear.slow().iter().map(|lambda| lambda / ripple_free);
        let eigenvalues: Vec<Complex64> = linear.chain(self.first_order.iter().copied()).collect();
        let holds = |factor: f64| {
            let gain = |lambda: &Complex64| {
                method.split_amplification(factor * lambda, Complex64::ZERO, step).norm()
            };
            eigenvalues.iter().all(|lambda| gain(lambda) <= self.allowed_gain(step))
        };
        largest_stable(HEADROOMS[0], HEADROOMS[1], holds).unwrap_or(0.0)
    }

    /// The eigenvalues in the place where collisions are rarest, if places differ.
    pub(crate) fn at_least_rate(&self) -> &[Complex64] {
        &self.at_least_rate
    }

    /// Whether the fast eigenvalues fill a region off the real axis.
    pub(crate) fn has_cloud(&self) -> bool {
        self.has_cloud
    }

    pub(crate) fn scheme(&self) -> Scheme {
        self.scheme
    }

    pub(crate) fn horizon(&self) -> f64 {
        self.horizon
    }

    pub(crate) fn is_stable(&self, method: &Method, step: f64, amplitude: Amplitude) -> bool {
        let suits_walls = || {
            self.walls.is_none() || self.largest_step(method, amplitude).is_some_and(|limit| step <= limit)
        };
        self.is_stable_inside(method, step, amplitude) && suits_walls()
    }

    pub(crate) fn is_stable_inside(&self, method: &Method, step: f64, amplitude: Amplitude) -> bool {
        if method.is_split() {
            let allowed = self.allowed_gain(step);
            self.splittings.iter().all(|split| split.gain(method, step) <= allowed)
                && self.remainders.gain(method, step) <= allowed
        } else {
            self.damps(method, step, self.clusters_for(method, amplitude).all())
        }
    }

    /// The largest stable step, if there is one. Where nothing limits it, that is a long but finite one.
    pub(crate) fn largest_step(&self, method: &Method, amplitude: Amplitude) -> Option<f64> {
        let inside = self.largest_step_inside(method, amplitude)?;
        self.walls
            .as_ref()
            .map_or(Some(inside), |walls| walls.limit(method, inside, &|step| self.allowed_gain(step)))
    }

    /// The same without the modes of walls.
    pub(crate) fn largest_step_inside(&self, method: &Method, amplitude: Amplitude) -> Option<f64> {
        if method.is_split() {
            // Most wavenumbers pass at the limit that an earlier one has set, which takes one test each.
            let stages = method.evaluations_per_step() as f64;
            let ceiling = self.usual_ceiling(self.linear.slow()) * (stages / 4.0).max(1.0);
            let limit = self.splittings.iter().try_fold(ceiling, |limit, split| {
                largest_stable(1e-6 * limit, limit, |step| {
                    split.gain(method, step) <= self.allowed_gain(step)
                })
            })?;
            let shortest = self.remainders.resolving_step().min(1e-6 * limit);
            largest_stable(shortest, limit, |step| {
                self.remainders.gain(method, step) <= self.allowed_gain(step)
            })
        } else if method.projective().is_some() {
            let shortest = method.shortest_step();
            let longest = self.ceiling(method, self.linear.slow()) + 2.0 * shortest;
            largest_stable(shortest, longest, |step| self.is_stable_inside(method, step, amplitude))
        } else {
            self.limit_below(self.ceiling(method, self.linear.all()), method, self.linear.all())
        }
    }

    /// The largest step at which the explicit part of a method is stable for these eigenvalues.
    ///
    /// That of IMEX4 reaches further than RK4 does, but a planned step does not count on it at a front.
    pub(crate) fn outer_limit(&self, name: &MethodName, eigenvalues: &[Complex64]) -> Option<f64> {
        let outer = name.outer();
        let is_split = name.family() == Family::Imex;
        let ceiling =
            if is_split { self.usual_ceiling(eigenvalues) } else { self.ceiling(&outer, eigenvalues) };
        self.limit_below(ceiling, &outer, eigenvalues)
    }

    fn limit_below(&self, ceiling: f64, method: &Method, eigenvalues: &[Complex64]) -> Option<f64> {
        largest_stable(1e-9 * ceiling, ceiling, |step| self.damps(method, step, eigenvalues))
    }

    /// The largest factor by which a step multiplies a mode of the interior.
    pub(crate) fn gain(&self, method: &Method, step: f64) -> f64 {
        if method.is_split() {
            let gains = self.splittings.iter().map(|split| split.gain(method, step));
            return gains.fold(self.remainders.gain(method, step), f64::max);
        }
        let gains = self.linear.all().iter().map(|&lambda| method.amplification(lambda, step).norm());
        // An overflow leaves NaN.
        gains.map(|gain| if gain.is_nan() { f64::INFINITY } else { gain }).fold(0.0, f64::max)
    }

    pub(crate) fn damps(&self, method: &Method, step: f64, eigenvalues: &[Complex64]) -> bool {
        method.damps(eigenvalues, step, self.allowed_gain(step))
    }

    /// A mode may grow by a tenth over the whole run. Forward Euler and RK2 need that with high-order
    /// schemes, whose long waves they amplify at any step.
    pub(crate) fn allowed_gain(&self, step: f64) -> f64 {
        1.0 + 1e-10 + (0.1 * step / self.horizon).min(1e-3)
    }

    /// A step at which the explicit tableau of a method is unstable, unless nothing limits it.
    fn ceiling(&self, method: &Method, eigenvalues: &[Complex64]) -> f64 {
        let is_stable = |step: f64| {
            let gain = |&lambda: &Complex64| method.outer_amplification(lambda, step).norm();
            eigenvalues.iter().all(|lambda| gain(lambda) <= self.allowed_gain(step))
        };
        // No polynomial of degree S is stable beyond |λ|Δt = 2S².
        let radius = eigenvalues.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        let farthest = 2.0 * (method.tableau().stages() as f64).powi(2);
        let mut step = self.usual_ceiling(eigenvalues);
        while radius > 0.0 && step * radius <= farthest && is_stable(step) {
            step *= 2.0;
        }
        step
    }

    /// No method of order S ≤ 4 in S stages is stable beyond |λ|Δt = 3, nor an IMEX method beyond that in proportion.
    fn usual_ceiling(&self, eigenvalues: &[Complex64]) -> f64 {
        let radius = eigenvalues.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max);
        if radius > 0.0 { 3.5 / radius } else { 1e3 * self.horizon }
    }
}
