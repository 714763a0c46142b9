//! One cycle, as the leader runs it: a sweep, a correction, and the mixing of the next f.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Domain, Face, Semidiscretization};
use rarefy_transport::Scheme;

use crate::anderson::Anderson;
use crate::basis::Basis;
use crate::correction::{Corrector, LARGEST};
use crate::distance::{Amplification, negligible};
use crate::increments::{differential, relative, separation};
use crate::moments::Linearization;
use crate::part::{AndersonUpdate, Order, Overlaps, Part, Record, Swept};
use crate::scales::{free_path, gap, knudsen_range};
use crate::swing::Swing;
use crate::volumes::Volumes;

/// The moment equations are rebuilt when the gas has moved by this many Knudsen numbers, since they would get the
/// Reynolds number wrong.
const DRIFT_PER_KNUDSEN: f64 = 10.0;
/// The bounds of that drift. Each rebuilding restarts Anderson mixing, on which convergence rests at high Kn.
const DRIFTS: [f64; 2] = [0.01, 0.5];
/// The bound on a cell's pseudo-time step times its relative rate of change.
const MOST_GROWTH: f64 = 10.0;
/// Above this Knudsen number source iteration reflects errors from side to side, so it is under-relaxed by this factor.
const BOUNCING_KNUDSEN: f64 = 0.3;
const BOUNCING_SHARE: f64 = 0.6;

/// The discretization that cycles work on.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(crate) first_order: Vec<Face>,
    /// Whether corrections are steps in pseudo-time.
    pub(crate) is_damped: bool,
    /// Whether the limiter is frozen: the limited scheme's residual less the linear one's is a constant source.
    pub(crate) is_frozen: bool,
}

/// What a sweep and a correction have found.
pub(crate) struct Step {
    pub(crate) gas: Vec<Gas>,
    /// The estimated distance of f from the answer.
    pub(crate) distance: f64,
    /// The distance that f is surely within.
    pub(crate) bound: f64,
    /// The distance that would not show in this flow.
    pub(crate) negligible: f64,
    /// The largest change of ρ/ρ, u/√T or T/T that the moment equations asked for.
    pub(crate) correction: f64,
    /// The share of their residual that the linear solver left.
    pub(crate) left: f64,
    /// Whether some cell's update was scaled down, to keep its ρ and T positive and its u on the grid.
    pub(crate) was_cut_short: bool,
    overlaps: Overlaps,
    is_bouncing: bool,
}

/// What lasts from cycle to cycle.
pub(crate) struct Cycler {
    pub(crate) equation: Semidiscretization,
    pub(crate) stage: Stage,
    basis: Basis,
    volumes: Volumes,
    gap: f64,
    own: Part,
    /// The cells before the first cycle.
    start: Vec<Conserved>,
    corrector: Option<Corrector>,
    anderson: Anderson,
    amplification: Amplification,
    swing: Swing,
    /// Whether the iterates have oscillated in this stage, while Anderson mixing had no history to damp that.
    has_swung: bool,
}

impl Cycler {
    pub(crate) fn new(equation: &Semidiscretization) -> Self {
        Self {
            equation: equation.clone(),
            stage: Stage {
                scheme: equation.scheme,
                first_order: Vec::new(),
                is_damped: false,
                is_frozen: false,
            },
            basis: Basis::new(&equation.velocity),
            volumes: Volumes::new(&equation.space),
            gap: gap(equation),
            own: Part::new(equation),
            start: Vec::new(),
            corrector: None,
            anderson: Anderson::default(),
            amplification: Amplification::default(),
            swing: Swing::default(),
            has_swung: false,
        }
    }

    /// Takes the domain's present totals as those to keep.
    pub(crate) fn start(&mut self, domain: &mut Domain) {
        self.start = self.ask(domain, &Order::Start, &[]);
    }

    pub(crate) fn enter(&mut self, domain: &mut Domain, stage: Stage) {
        let place =
            |scheme| Scheme::ALL.iter().position(|&other| other == scheme).expect("it is in the table");
        let first_order = stage.first_order.clone();
        let order = if stage.is_frozen {
            Order::Freeze { linear: place(stage.scheme.linear()), first_order }
        } else {
            Order::Discretize { scheme: place(stage.scheme), first_order }
        };
        self.tell(domain, &order);
        self.stage = stage;
        self.corrector = None;
        self.swing = Swing::default();
        self.has_swung = false;
    }

    /// Sweeps and corrects, with the moment equations solved to this tolerance. Fails with a cell that is no gas.
    pub(crate) fn step(&mut self, domain: &mut Domain, tolerance: f64) -> Result<Step, [usize; 3]> {
        let swept: Vec<Swept> = self.ask(domain, &Order::Sweep, &[]);
        let gas: Vec<Gas> = swept.iter().map(|cell| cell.conserved.gas(&self.equation.velocity)).collect();
        if let Some(index) =
            swept.iter().zip(&gas).position(|(cell, gas)| cell.is_troubled || !gas.is_physical())
        {
            return Err(self.equation.space.region().cell(index));
        }
        let [least_knudsen, most_knudsen] =
            knudsen_range(&self.equation, self.volumes.in_gas(&gas), self.gap);
        let mut corrector = self.corrector_for(&gas, &swept, least_knudsen);
        let correction = corrector.correct(&self.equation, &self.basis, &self.start, &swept, tolerance);
        self.corrector = Some(corrector);
        if correction.size > LARGEST {
            self.anderson = Anderson::default();
        }
        let newest = self.anderson.newest();
        self.has_swung |= self.swing.reverses(&gas) && newest.is_none();
        let changes = Record::write_all(&correction.changes);
        let overlaps = Overlaps::of_all(&self.ask(domain, &Order::Correct { newest }, &changes));
        if let Some((slot, _)) = newest {
            self.amplification.measure(&overlaps, slot);
        }
        let first = self.volumes.in_gas(&gas).next().unwrap_or(&gas[0]);
        let variation = self.volumes.in_gas(&gas).map(|other| separation(first, other)).fold(0.0, f64::max);
        Ok(Step {
            distance: self.amplification.distance(overlaps.step),
            bound: self.amplification.bound(overlaps.step),
            negligible: negligible(variation, least_knudsen),
            correction: correction.size,
            left: correction.left,
            was_cut_short: swept.iter().any(|cell| cell.is_damped),
            is_bouncing: most_knudsen > BOUNCING_KNUDSEN || self.has_swung,
            overlaps,
            gas,
        })
    }

    /// Moves f on, by this step and the history.
    pub(crate) fn mix(&mut self, domain: &mut Domain, step: &Step) {
        let (gamma, slot) = self.anderson.mix(&step.overlaps);
        let beta = if step.is_bouncing { BOUNCING_SHARE } else { 1.0 };
        self.tell(domain, &Order::Mix(AndersonUpdate { beta, gamma, slot }));
    }

    /// The moment equations of the last cycle if they still suit this gas, or else new ones.
    fn corrector_for(&mut self, gas: &[Gas], swept: &[Swept], knudsen: f64) -> Corrector {
        let background = self.equation.collision.properties().background;
        let about: Vec<Gas> = gas.iter().map(|&gas| background.unwrap_or(gas)).collect();
        let drift = (DRIFT_PER_KNUDSEN * knudsen).clamp(DRIFTS[0], DRIFTS[1]);
        let suits = |corrector: &Corrector| {
            corrector.gas.iter().zip(&about).all(|(old, new)| separation(old, new) < drift)
        };
        if let Some(corrector) = self.corrector.take().filter(suits) {
            return corrector;
        }
        self.anderson = Anderson::default();
        self.amplification = Amplification::default();
        let damping: Vec<f64> = about.iter().zip(swept).map(|(gas, cell)| self.damping(gas, cell)).collect();
        let Stage { scheme, first_order, .. } = &self.stage;
        let about = Linearization { gas: &about, scheme: scheme.linear(), first_order, damping: &damping };
        Corrector::new(&self.equation, &self.basis, &about)
    }

    /// The inverse of a cell's step in pseudo-time: 1/Δτ = r/[`MOST_GROWTH`] + min(Kn, 1)·√T/L.
    ///
    /// r is its relative rate of change, and L the gap. A few moments model a rarefied gas poorly, so the second term
    /// limits its step to the time that a molecule takes to cross the gap.
    fn damping(&self, gas: &Gas, cell: &Swept) -> f64 {
        if !self.stage.is_damped {
            return 0.0;
        }
        let dimensions = self.equation.velocity.degrees_of_freedom();
        let rate_of_change =
            relative(gas, &differential(gas, &self.basis.conserved_of(&cell.residual), dimensions));
        let gap = self.gap;
        let thinness = (free_path(&self.equation, gas) / gap).min(1.0);
        rate_of_change / MOST_GROWTH + thinness * gas.temperature.sqrt() / gap
    }

    fn ask<T: Record>(&mut self, domain: &mut Domain, order: &Order, given: &[f64]) -> Vec<T> {
        let order = serde_json::to_string(order).expect("orders are plain data");
        T::read_all(&domain.visit(&mut self.own, &order, given))
    }

    pub(crate) fn tell(&mut self, domain: &mut Domain, order: &Order) {
        self.ask::<f64>(domain, order, &[]);
    }
}
