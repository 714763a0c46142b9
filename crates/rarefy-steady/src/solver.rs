//! From cycle to cycle: when to stop, and what to do when the cycles do not get on.

use rarefy_kinetic::{Domain, Semidiscretization};
use rarefy_transport::Scheme;

use crate::correction::LARGEST;
use crate::cycle::{Cycler, Stage, Step};
use crate::part::Order;
use crate::progress::Progress;
use crate::shocks::faces_at_jumps;

/// The relative residual to which the moment equations are solved.
const LOOSE: f64 = 1e-2;
/// The same in the last cycles, where a slow mode must not hide behind the others.
const STRICT: f64 = 1e-3;
/// The last cycles are those within this factor of the distance that is close enough.
const NEARLY: f64 = 10.0;
/// The approach at first order ends when corrections are smaller than this.
const APPROACHED: f64 = 0.1;
/// A larger correction, once the distance has stopped falling, means that the scheme diverges.
const DIVERGING: f64 = 1.0;
/// A scheme may fail this often, and start again with first order on more faces.
const MOST_FAILURES: u32 = 3;
/// The limiter is frozen only within this distance of the steady state.
const FARTHEST_FREEZING: f64 = 1e-2;
/// A distance that has not halved in this many cycles has reached round-off, or diverges if corrections are large.
const ROUND_OFF_CYCLES: usize = 3;
/// If it has not halved in this many, the nonlinear weights of WENO are in a limit cycle, and the limiter is frozen.
const SWITCHING_CYCLES: usize = 8;
/// If it has not halved in this many, the solver has stalled. Pseudo-time steps move a shock by a cell in a cycle,
/// so they get one more for each cell along the axes.
const STALLED_CYCLES: usize = 60;

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The distance from the answer that is close enough.
    pub tolerance: f64,
    /// The most cycles.
    pub max_cycles: u64,
}

/// What a cycle has reached.
#[derive(Clone, Copy, Debug)]
pub struct Cycle {
    /// The estimated distance from the answer: the largest Σ|δf|/ρ of any cell.
    pub distance: f64,
    /// The number of faces that are held at first order.
    pub first_order_faces: usize,
    /// Why there is no further cycle. The domain then holds the best state, and `distance` is that state's.
    pub stop_reason: Option<StopReason>,
}

/// Why a solver has stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StopReason {
    /// The distance is below the tolerance.
    Converged {
        /// The distance at which WENO stalled and was frozen, if that shows in the result.
        weights_frozen_at: Option<f64>,
    },
    /// The distance has stopped falling.
    Stalled,
    /// The cycles are used up.
    OutOfCycles,
    /// A cell has no equilibrium on the velocity grid, or no collision rate.
    NoGas {
        /// The first such cell.
        cell: [usize; 3],
    },
}

/// Cycles towards the steady state of one domain.
pub struct Solver {
    settings: Settings,
    cycler: Cycler,
    /// That of the present stage.
    progress: Progress,
    frozen_at: Option<f64>,
    /// How often the equation's own scheme has failed.
    failures: u32,
    linear_tolerance: f64,
    cycles: u64,
}

impl Solver {
    /// It starts from whatever the domain holds at its first cycle.
    pub fn new(equation: &Semidiscretization, settings: Settings) -> Self {
        Self {
            settings,
            cycler: Cycler::new(equation),
            progress: Progress::default(),
            frozen_at: None,
            failures: 0,
            linear_tolerance: LOOSE,
            cycles: 0,
        }
    }

    /// Does one cycle. The caller must then [read](Domain::read) the cells.
    pub fn cycle(&mut self, domain: &mut Domain) -> Cycle {
        self.cycles += 1;
        let reason = match self.step(domain) {
            Ok(step) => match self.judge(domain, &step) {
                None => {
                    self.go_on(domain, &step);
                    return self.report(step.distance, None);
                }
                Some(reason) => reason,
            },
            Err(_) if self.can_retreat() && self.cycles < self.settings.max_cycles => {
                let distance = self.best_distance();
                self.retreat(domain);
                return self.report(distance, None);
            }
            Err(cell) => StopReason::NoGas { cell },
        };
        let distance = self.best_distance();
        self.cycler.tell(domain, &Order::Return);
        self.enter(domain, self.own_stage());
        self.report(distance, Some(reason))
    }

    /// A start that turns out to be far from the answer is approached at first order.
    fn step(&mut self, domain: &mut Domain) -> Result<Step, [usize; 3]> {
        if self.cycles == 1 {
            self.cycler.start(domain);
            self.enter(domain, self.own_stage());
            match self.cycler.step(domain, self.linear_tolerance) {
                Ok(step) if step.correction <= LARGEST && !step.was_cut_short => return Ok(step),
                Ok(_) | Err(_) => self.approach(domain),
            }
        }
        self.cycler.step(domain, self.linear_tolerance)
    }

    /// Keeps the result of a step if it is the best, and says whether to stop.
    fn judge(&mut self, domain: &mut Domain, step: &Step) -> Option<StopReason> {
        let is_best = self.progress.note(step.distance);
        let is_approaching = self.cycler.stage.is_damped;
        // Round-off may keep the distance from becoming negligible, but it must always meet the tolerance.
        let is_at_round_off = self.progress.idle_cycles >= ROUND_OFF_CYCLES;
        let enough =
            self.settings.tolerance.min(if is_at_round_off { f64::INFINITY } else { step.negligible });
        let has_converged =
            step.bound < enough && step.left <= STRICT && !step.was_cut_short && !is_approaching;
        self.linear_tolerance = if step.distance < NEARLY * enough { STRICT } else { LOOSE };
        // While a shock is under way the steps do not shrink, and the latest state is the best.
        if is_best || has_converged || is_approaching {
            self.progress.best = Some(step.distance);
            self.cycler.tell(domain, &Order::Keep);
        }
        let crossing = if is_approaching { self.cycler.equation.space.shape().iter().sum() } else { 0 };
        if has_converged {
            let shows = |distance: &f64| *distance > step.negligible.max(self.settings.tolerance);
            Some(StopReason::Converged { weights_frozen_at: self.frozen_at.filter(shows) })
        } else if self.cycles >= self.settings.max_cycles {
            Some(StopReason::OutOfCycles)
        } else {
            (self.progress.idle_cycles > STALLED_CYCLES + crossing).then_some(StopReason::Stalled)
        }
    }

    /// Mixes the next f, and changes the stage if it is time to.
    fn go_on(&mut self, domain: &mut Domain, step: &Step) {
        self.cycler.mix(domain, step);
        let Cycler { equation, stage, .. } = &self.cycler;
        let idle_cycles = self.progress.idle_cycles;
        let diverges = step.was_cut_short || (step.correction > DIVERGING && idle_cycles >= ROUND_OFF_CYCLES);
        let is_limited = stage.scheme != stage.scheme.linear() && !stage.is_frozen;
        let is_near = self.best_distance() < FARTHEST_FREEZING;
        if stage.is_damped && step.correction < APPROACHED {
            let first_order = faces_at_jumps(equation, &step.gas, self.failures);
            self.enter(domain, Stage { first_order, ..self.own_stage() });
        } else if is_limited && is_near && idle_cycles >= SWITCHING_CYCLES {
            self.frozen_at = self.progress.best;
            self.cycler.tell(domain, &Order::Return);
            self.enter(domain, Stage { is_frozen: true, ..self.own_stage() });
        } else if self.can_retreat() && (diverges || (!is_near && idle_cycles >= STALLED_CYCLES / 3)) {
            self.retreat(domain);
        }
    }

    fn can_retreat(&self) -> bool {
        !self.cycler.stage.is_damped && self.failures < MOST_FAILURES
    }

    /// Goes back to the best state, and approaches the answer again.
    fn retreat(&mut self, domain: &mut Domain) {
        self.failures += 1;
        self.frozen_at = None;
        self.cycler.tell(domain, &Order::Return);
        self.approach(domain);
    }

    fn approach(&mut self, domain: &mut Domain) {
        self.enter(domain, Stage { scheme: Scheme::Upwind1, is_damped: true, ..self.own_stage() });
    }

    fn own_stage(&self) -> Stage {
        let first_order = self.cycler.stage.first_order.clone();
        Stage { scheme: self.cycler.equation.scheme, first_order, is_damped: false, is_frozen: false }
    }

    fn enter(&mut self, domain: &mut Domain, stage: Stage) {
        self.progress = Progress::default();
        self.cycler.enter(domain, stage);
    }

    /// The least distance in this stage. Before its first cycle that is 1, an error as large as f.
    fn best_distance(&self) -> f64 {
        self.progress.best.unwrap_or(1.0)
    }

    fn report(&self, distance: f64, stop_reason: Option<StopReason>) -> Cycle {
        let has_higher_order = self.cycler.equation.scheme.order() > 1;
        let first_order_faces = if has_higher_order { self.cycler.stage.first_order.len() } else { 0 };
        Cycle { distance, first_order_faces, stop_reason }
    }
}
