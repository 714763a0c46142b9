//! The search for a steady state: it runs each cycle, judges the result, and does what the controller says.

use rarefy_grid::Gas;
use rarefy_kinetic::{Domain, Face, Semidiscretization};

use crate::balance::Imbalance;
use crate::controller::{Action, Circumstances, Controller, Observation, Origin, Stage};
use crate::cycle::{Cycler, Step};
use crate::distance::{ROUND_OFF, UNKNOWN};
use crate::increments::separation;
use crate::moments::{LOOSE, STRICT};
use crate::nominal::nominal_cells;
use crate::part::Reconstruction;
use crate::report::{Bookmark, Cycle, Ending, Settings, StopReason};
use crate::shocks::Jumps;
use crate::verdict;

/// A rough search ends at this share of the distance that would not show in the stress and the heat flux.
const ROUGH: f64 = 0.01;

/// Cycles towards the steady state of one domain.
pub struct Solver {
    settings: Settings,
    cycler: Cycler,
    /// That of a search to go on with, until the first cycle.
    bookmark: Option<Bookmark>,
    /// It is there from the first cycle on.
    controller: Option<Controller>,
    /// What the boundaries suggest for each cell.
    nominal: Vec<Gas>,
    /// That of the present state from the solution of the stage.
    distance: f64,
    best: Best,
    /// The distance at which the weights were frozen.
    frozen_at: f64,
    cycles: u64,
}

/// The state with the least residual in a stage.
#[derive(Clone, Copy)]
struct Best {
    residual: f64,
    distance: f64,
}

impl Solver {
    /// It starts from whatever the domain holds at its first cycle.
    pub fn new(equation: &Semidiscretization, settings: Settings) -> Self {
        Self {
            settings,
            cycler: Cycler::new(equation),
            bookmark: None,
            controller: None,
            nominal: Vec::new(),
            distance: UNKNOWN,
            best: Best { residual: f64::INFINITY, distance: UNKNOWN },
            frozen_at: 0.0,
            cycles: 0,
        }
    }

    /// Goes on with an earlier search, and gives the domain its faces. A bookmark of another equation is ignored.
    pub fn resume(&mut self, domain: &mut Domain, bookmark: Bookmark) {
        let faces = bookmark.first_order.clone().unwrap_or_default();
        if self.cycler.could_have(&faces, &bookmark.totals) {
            self.cycler.discretize(domain, Reconstruction::Own, faces);
            self.bookmark = Some(bookmark);
        }
    }

    /// Keeps the totals of the present state, whatever guess replaces that before the first cycle.
    pub fn keep_totals(&mut self, domain: &mut Domain) {
        if self.bookmark.is_none()
            && !self.cycler.ledger.invariants.all.is_empty()
            && self.cycler.measure(domain).is_ok()
        {
            self.bookmark = Some(self.fresh_bookmark());
        }
    }

    /// Goes straight to the faces at first order that `other` has found on the same mesh.
    pub fn adopt_faces(&mut self, domain: &mut Domain, other: &Self) {
        if let Some(found) = other.bookmark().filter(|found| found.first_order.is_some()) {
            let totals = self.bookmark.as_ref().map(|own| own.totals.clone()).unwrap_or_default();
            self.resume(domain, Bookmark { totals, ..found });
        }
    }

    /// Frees all that only further cycles would need.
    pub fn shed(&mut self) {
        *self = Self { bookmark: self.bookmark(), ..Self::new(&self.cycler.equation, self.settings) };
    }

    fn fresh_bookmark(&self) -> Bookmark {
        Bookmark { totals: self.cycler.ledger.totals_of(&self.cycler.state), caution: 0, first_order: None }
    }

    /// Where the search stands, unless it has not begun.
    pub fn bookmark(&self) -> Option<Bookmark> {
        let Some(Controller { stage, caution, .. }) = self.controller else { return self.bookmark.clone() };
        let knows_jumps = matches!(stage, Stage::HighOrder | Stage::Frozen);
        let first_order = knows_jumps.then(|| self.cycler.first_order.clone());
        Some(Bookmark { totals: self.cycler.ledger.totals.clone(), caution, first_order })
    }

    /// The number of faces that are held at first order.
    pub fn first_order_faces(&self) -> usize {
        self.cycler.first_order.len()
    }

    /// Does one cycle. The caller must then [read](Domain::read) the cells.
    pub fn cycle(&mut self, domain: &mut Domain) -> Cycle {
        self.cycles += 1;
        let controller = self.controller.map_or_else(|| self.start(domain), Ok);
        let reason = match controller {
            Ok(controller) => self.advance(domain, controller),
            Err(cell) => Some(StopReason::NoGas { cell }),
        };
        let reason = reason.or((self.cycles >= self.settings.max_cycles).then_some(StopReason::OutOfCycles));
        let ending = reason.map(|reason| self.end(domain, reason));
        let is_preliminary =
            matches!(self.controller, Some(Controller { stage: Stage::FirstOrder | Stage::Linear, .. }));
        Cycle { distance: self.distance.max(if is_preliminary { UNKNOWN } else { 0.0 }), ending }
    }

    /// Looks at the start, and begins the stage that suits it. Fails with a cell that is no gas.
    fn start(&mut self, domain: &mut Domain) -> Result<Controller, [usize; 3]> {
        let faces = self.cycler.first_order.clone();
        self.cycler.discretize(domain, Reconstruction::Own, faces);
        self.cycler.measure(domain)?;
        let Bookmark { totals, caution, first_order } =
            self.bookmark.take().unwrap_or_else(|| self.fresh_bookmark());
        let Cycler { equation, state, ledger, .. } = &mut self.cycler;
        ledger.totals = totals;

        self.nominal = nominal_cells(equation, &state.gas);
        let has_guess = state.gas.iter().zip(&self.nominal).any(|(a, b)| separation(a, b) > ROUND_OFF.sqrt());
        let circumstances = Circumstances {
            is_limited: equation.scheme != equation.scheme.linear(),
            crossing_cycles: equation.space.shape().iter().sum(),
        };
        let stage = match first_order {
            Some(_) => Stage::HighOrder,
            None => Controller::first_stage(
                state.residual.largest,
                caution > 0 || Jumps::any(equation, &state.gas),
            ),
        };
        if stage == Stage::FirstOrder {
            self.begin(domain, Reconstruction::FirstOrder, Vec::new());
        } else {
            self.keep(domain);
        }
        Ok(Controller::new(circumstances, stage, caution, has_guess))
    }

    /// Takes a step, and does what the controller makes of it.
    fn advance(&mut self, domain: &mut Domain, controller: Controller) -> Option<StopReason> {
        // Round-off may keep the distance from becoming negligible, but it must always meet the tolerance.
        let is_at_round_off = self.cycler.state.residual.largest < ROUND_OFF || controller.is_idle();
        let negligible = self.cycler.negligible();
        let rough = if self.settings.is_rough { ROUGH * negligible } else { 0.0 };
        let enough =
            self.settings.tolerance.max(rough).min(if is_at_round_off { f64::INFINITY } else { negligible });
        let linear_tolerance = if LOOSE * self.distance < enough { STRICT } else { LOOSE };
        let step = self.cycler.step(domain, controller.pace(), linear_tolerance);
        let seen = self.observe(domain, &controller, step.ok(), enough);
        let (next, action) = controller.after(&seen);
        self.controller = Some(next);
        match action {
            Action::Accept => {
                self.distance = seen.distance;
                if seen.after < self.best.residual {
                    self.keep(domain);
                }
            }
            Action::Reject if step.is_ok() => self.cycler.undo(domain),
            Action::Reject => {}
            Action::Begin(origin) => self.begin_stage(domain, controller.stage, &next, origin),
            Action::Converge => {
                self.distance = seen.distance;
                self.cycler.restore_totals(domain);
                let shows = self.frozen_at > self.cycler.negligible().max(self.settings.tolerance);
                return Some(StopReason::Converged {
                    weights_frozen_at: shows.then_some(self.frozen_at),
                    fallback_faces: (controller.caution > 0).then(|| self.first_order_faces()),
                    is_unstable: self.cycler.overturns(domain),
                });
            }
            Action::Stall => {
                let stalled = StopReason::Stalled {
                    converges_at_first_order: matches!(controller.stage, Stage::HighOrder | Stage::Frozen),
                };
                return Some(step.map_or_else(|cell| StopReason::NoGas { cell }, |_| stalled));
            }
        }
        None
    }

    /// What the controller is to know of a step, unless that has lost the gas.
    fn observe(
        &self,
        domain: &Domain,
        controller: &Controller,
        step: Option<Step>,
        enough: f64,
    ) -> Observation {
        let Some(step) = step else { return Observation::of_lost_gas(self.best.residual) };
        let Cycler { equation, state, .. } = &self.cycler;
        let residual = state.residual.largest;
        let margin = || Jumps::of(equation, &state.gas, controller.caution).margin;
        Observation {
            least: self.best.residual,
            after: state.residual.mean,
            correction: step.correction,
            distance: verdict::distance(&step, residual),
            was_cut_short: step.was_cut_short,
            runs_backwards: step.runs_backwards,
            has_jumps: controller.stage == Stage::Direct && Jumps::any(equation, &state.gas),
            margin: if controller.stage == Stage::FirstOrder { margin() } else { 0.0 },
            is_solution: verdict::is_solution(&step, residual, enough, || self.cycler.imbalance(domain)),
        }
    }

    fn begin_stage(&mut self, domain: &mut Domain, last: Stage, controller: &Controller, origin: Origin) {
        match origin {
            Origin::Present => {}
            Origin::Best => self.cycler.return_to_kept(domain),
            Origin::Nominal => self.cycler.reset(domain, &self.nominal),
        }
        let Cycler { equation, state, first_order, .. } = &self.cycler;
        let reconstruction = match controller.stage {
            Stage::FirstOrder => Reconstruction::FirstOrder,
            Stage::Linear => Reconstruction::Linear,
            Stage::Direct | Stage::HighOrder => Reconstruction::Own,
            Stage::Frozen => Reconstruction::Frozen,
        };
        let faces = match (last, controller.stage) {
            (_, Stage::FirstOrder) => Vec::new(),
            (Stage::FirstOrder, _) => Jumps::of(equation, &state.gas, controller.caution).faces,
            _ => first_order.clone(),
        };
        self.frozen_at =
            if controller.stage == Stage::Frozen { self.best.distance.max(self.distance) } else { 0.0 };
        self.begin(domain, reconstruction, faces);
    }

    fn begin(&mut self, domain: &mut Domain, reconstruction: Reconstruction, faces: Vec<Face>) {
        self.cycler.discretize(domain, reconstruction, faces);
        self.cycler.measure_again(domain);
        self.distance = UNKNOWN;
        self.keep(domain);
    }

    fn keep(&mut self, domain: &mut Domain) {
        self.best = Best { residual: self.cycler.state.residual.mean, distance: self.distance };
        self.cycler.keep(domain);
    }

    /// Leaves the answer or the best state in the domain, with the case's own scheme, which gives the results.
    fn end(&mut self, domain: &mut Domain, reason: StopReason) -> Ending {
        if self.controller.is_none() {
            let imbalance = Imbalance { mass: UNKNOWN, momentum: UNKNOWN, energy: UNKNOWN };
            return Ending { reason, residual: UNKNOWN, negligible: 0.0, imbalance };
        }
        let has_converged = matches!(reason, StopReason::Converged { .. });
        if !has_converged {
            self.cycler.return_to_kept(domain);
            self.distance = self.best.distance;
        }
        if !has_converged || self.cycler.reconstruction != Reconstruction::Own {
            let faces = self.cycler.first_order.clone();
            self.cycler.discretize(domain, Reconstruction::Own, faces);
            self.cycler.measure_again(domain);
        }
        Ending {
            reason,
            residual: self.cycler.state.residual.largest,
            negligible: self.cycler.negligible(),
            imbalance: self.cycler.imbalance(domain),
        }
    }
}
