//! The largest stable step of a projective method, over a range of δt and K.

use rarefy_kinetic::Semidiscretization;
use rarefy_time::{InnerSteps, MethodName, Projective};

use crate::decision::Planner;
use crate::envelope::{Envelope, Reach};
use crate::forecast::steps_over;
use crate::search::Choice;
use crate::settings::TimeSettings;
use crate::stability::Amplitude;

/// The K that are tried if the best is among them, and not the last.
const FEW_K: [usize; 6] = [1, 2, 3, 4, 5, 6];
/// Otherwise, these multiples of the best.
const K_FACTORS: [f64; 6] = [0.5, 0.75, 1.0, 1.25, 1.5, 2.0];
/// The K that are tried where inner steps do not pay.
const K_WITHOUT_GAP: [usize; 5] = [0, 1, 2, 3, 4];

/// Equally spaced δt, in units of the centred one. Forward Euler is unstable beyond 2.
const SPACING: f64 = 0.05;
const EQUALLY_SPACED: u32 = 42;
/// So many more lie on each side of the centred δt, ever nearer to it.
const NEAR_CENTRE: u32 = 20;
/// Their relative distance from it goes down to a share of δt/Δt, which is the radius of the island of K = 1.
const ISLAND_SHARE: f64 = 0.1;
/// The nearest lies within this range, whose lower end is a few roundings of δt.
const NEAREST: [f64; 2] = [1e-15, 1e-3];
/// Without a gap, so many δt lie between a share of the outer method's own limit and that limit.
const WITHOUT_GAP: u32 = 49;
const SHORTEST_SHARE: f64 = 1e-3;

/// What one δt and K allow.
#[derive(Clone, Copy, Debug)]
pub struct ChartPoint {
    /// δt.
    pub inner_step: f64,
    /// K.
    pub k: usize,
    /// The largest Δt that is stable at any amplitude and for the whole run, if any is.
    pub largest_step: Option<f64>,
    /// The largest Δt that is stable for small disturbances of the given gas, if any is.
    pub largest_linear_step: Option<f64>,
    /// The evaluations of the whole run at `largest_step`.
    pub evaluations: Option<u64>,
}

/// The choices of δt and K for one projective method.
#[derive(Clone, Debug)]
pub struct Chart {
    /// The method.
    pub name: MethodName,
    /// Whether its O(δt) error is removed.
    pub corrected: bool,
    /// The δt that puts the middle of the fast cluster at σ = 0, if inner steps pay.
    pub centre: Option<f64>,
    /// In the order of K, and then of δt.
    pub points: Vec<ChartPoint>,
    /// The one among them that the run takes, if it takes this method.
    pub own: Option<ChartPoint>,
}

impl Chart {
    /// The chart for a run that starts with `choice`: of its outer method if it has one, and else of PRK4.
    ///
    /// It starts in the states `given`, and goes through those of `reach`.
    pub fn new(
        equation: &Semidiscretization,
        settings: &TimeSettings,
        given: Envelope,
        reach: Reach,
        choice: &Choice,
    ) -> Self {
        let own = choice.method.projective().filter(|method| method.levels().is_empty());
        let name =
            &if choice.method.projective().is_some() { choice.name.projective() } else { MethodName::Prk4 };
        let as_named = TimeSettings { method: Some(name.clone()), ..settings.clone() };
        let corrected = own.map_or(as_named.is_corrected(), Projective::is_corrected);

        // The chart is of stability alone, so no tolerance rules out a method.
        let stability_alone = &TimeSettings { tolerance: None, ..as_named };
        let at_start = Planner::new(equation, stability_alone, given);
        let planner = Planner::new(equation, stability_alone, reach.envelope.widened(equation));
        let amplitude = if reach.has_fronts { Amplitude::Fronts } else { Amplitude::Finite };
        let mut ranges = Ranges::around_best(&planner, name)
            .unwrap_or_else(|| Ranges::without_gap(&planner, name, settings.end));
        ranges.include(own);

        let point = |inner_step: f64, k: usize| {
            let inner =
                InnerSteps { method: settings.inner, step: inner_step, k, corrected, levels: Vec::new() };
            let method = name.method(inner);
            let largest_step = planner.largest_advisable_step(&method, amplitude);
            let largest_linear_step = at_start.largest_step(&method, Amplitude::Small);
            let steps = largest_step.map(|step| steps_over(settings.end, step) as u64);
            let evaluations = steps.map(|steps| steps.saturating_mul(method.evaluations_per_step()));
            ChartPoint { inner_step, k, largest_step, largest_linear_step, evaluations }
        };
        let curve = |&k: &usize| ranges.inner_steps.iter().map(move |&inner_step| point(inner_step, k));
        Self {
            name: name.clone(),
            corrected,
            centre: ranges.centre,
            points: ranges.ks.iter().flat_map(curve).collect(),
            own: own.map(|method| point(method.inner_step(), method.k())),
        }
    }

    /// The point with the fewest evaluations. Of equal ones it is the middle δt of the least K, which has room on both sides.
    pub fn cheapest(&self) -> Option<ChartPoint> {
        let stable = self.points.iter().filter(|point| point.evaluations.is_some());
        let first = stable.min_by_key(|point| point.evaluations)?;
        let is_equal = |point: &&ChartPoint| point.k == first.k && point.evaluations == first.evaluations;
        let equals: Vec<&ChartPoint> = self.points.iter().filter(is_equal).collect();
        Some(*equals[equals.len() / 2])
    }
}

/// The δt and the K that are tried.
struct Ranges {
    centre: Option<f64>,
    inner_steps: Vec<f64>,
    ks: Vec<usize>,
}

impl Ranges {
    /// Around the planner's own δt and K, unless it finds that inner steps do not pay.
    fn around_best(planner: &Planner, name: &MethodName) -> Option<Self> {
        let best = planner.planned(Some(name))?;
        let method = best.method.projective().filter(|method| method.k() > 0)?;
        let centre = method.inner_step();

        // At small ε the stable range of δt is far narrower than any equal spacing.
        let nearest = (ISLAND_SHARE * centre / best.step).clamp(NEAREST[0], NEAREST[1]);
        let offsets = geometric(nearest, 0.5 * SPACING, NEAR_CENTRE);
        let near = offsets.flat_map(|offset| [1.0 - offset, 1.0 + offset]);
        let spaced = (1..=EQUALLY_SPACED).map(|index| f64::from(index) * SPACING);
        let inner_steps = spaced.chain(near).map(|share| share * centre).collect();

        let ks = if method.k() < FEW_K[FEW_K.len() - 1] {
            FEW_K
        } else {
            K_FACTORS.map(|factor| (factor * method.k() as f64).round() as usize)
        };
        Some(Self { centre: Some(centre), inner_steps, ks: ks.into() })
    }

    /// From inner steps that do next to nothing, up to the step of the outer method alone.
    fn without_gap(planner: &Planner, name: &MethodName, end: f64) -> Self {
        let longest =
            planner.largest_step(&name.outer(), Amplitude::Small).unwrap_or(end).max(f64::MIN_POSITIVE);
        let inner_steps = geometric(SHORTEST_SHARE * longest, longest, WITHOUT_GAP).collect();
        Self { centre: None, inner_steps, ks: K_WITHOUT_GAP.into() }
    }

    /// Adds the δt and K of a method, and puts all in order.
    fn include(&mut self, method: Option<&Projective>) {
        self.inner_steps.extend(method.map(Projective::inner_step));
        self.inner_steps.sort_by(f64::total_cmp);
        self.inner_steps.dedup();
        self.ks.extend(method.map(Projective::k));
        self.ks.sort_unstable();
        self.ks.dedup();
    }
}

/// `count` values from `first` to `last`, with equal ratios.
fn geometric(first: f64, last: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| first * (last / first).powf(f64::from(index) / f64::from(count - 1)))
}
