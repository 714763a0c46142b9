//! The leader's side of a cycle, and what it does when the cycles do not get on.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Domain, Face, Semidiscretization, faces_around};
use rarefy_transport::Scheme;

use crate::anderson::Anderson;
use crate::basis::Basis;
use crate::correction::Corrector;
use crate::increments::separation;
use crate::linear::knob;
use crate::moments::{Linearization, gap};
use crate::part::{Order, Overlaps, Part, Record, Swept};
use crate::progress::Progress;
use crate::shocks::add_faces_at_jumps;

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
    pub verdict: Option<Verdict>,
}

/// How a solver ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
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

/// About how much the leader holds for each cell, besides the copies of f.
pub fn bytes_per_cell(equation: &Semidiscretization) -> u64 {
    let moments = Basis::new(&equation.velocity).len();
    let blocks = 8 + 2 * (equation.scheme.reach() + 2) * equation.space.axes().len();
    (size_of::<f64>() * moments * (blocks * moments + 140)) as u64
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Far from the answer, with first order on every face.
    Approach,
    /// With the equation's own scheme.
    Own,
    /// With the limited part of that scheme frozen at this distance.
    Frozen(f64),
}

/// Cycles towards the steady state of one domain.
pub struct Solver {
    equation: Semidiscretization,
    settings: Settings,
    basis: Basis,
    own: Part,
    /// The cells before the first cycle.
    start: Vec<Conserved>,
    phase: Phase,
    first_order: Vec<Face>,
    corrector: Option<Corrector>,
    anderson: Anderson,
    /// The most that f has moved for a change of the step, which turns a step into a distance.
    amplification: f64,
    progress: Progress,
    is_strict: bool,
    cycles: u64,
}

impl Solver {
    /// It starts from whatever the domain holds at its first cycle.
    pub fn new(equation: &Semidiscretization, settings: Settings) -> Self {
        Self {
            equation: equation.clone(),
            settings,
            basis: Basis::new(&equation.velocity),
            own: Part::new(equation),
            start: Vec::new(),
            phase: Phase::Own,
            first_order: Vec::new(),
            corrector: None,
            anderson: Anderson::default(),
            amplification: 1.0,
            progress: Progress::START,
            is_strict: false,
            cycles: 0,
        }
    }

    /// Does one cycle. The caller must then [read](Domain::read) the cells.
    pub fn cycle(&mut self, domain: &mut Domain) -> Cycle {
        if self.cycles == 0 {
            self.start = self.order(domain, &Order::Start, &[]);
            self.enter(domain, Phase::Own);
        }
        self.cycles += 1;
        let swept: Vec<Swept> = self.order(domain, &Order::Sweep, &[]);
        let gas: Vec<Gas> = swept.iter().map(|cell| cell.conserved.gas(&self.equation.velocity)).collect();
        if let Some(index) =
            swept.iter().zip(&gas).position(|(cell, gas)| cell.is_troubled || !gas.is_physical())
        {
            return self.end(domain, Verdict::NoGas { cell: self.equation.space.region().cell(index) });
        }
        let mut corrector = self.corrector_for(&gas);
        let tolerance = if self.is_strict { knob("KS", 1e-4) } else { knob("KO", 1e-2) };
        let correction = corrector.correct(&self.equation, &self.basis, &self.start, &swept, tolerance);
        self.corrector = Some(corrector);
        if correction.size > knob("KA", 0.05) {
            self.anderson = Anderson::default();
        }
        let newest = self.anderson.newest();
        let overlaps = Overlaps::of_all(&self.order(
            domain,
            &Order::Correct { newest },
            &Record::write_all(&correction.changes),
        ));
        if let Some((slot, _)) = newest {
            self.amplification =
                self.amplification.max((overlaps.update / overlaps.with_newest[slot]).sqrt().min(1e6));
        }
        let distance = (overlaps.step.max(correction.size) * self.amplification).min(1e300);
        let damped = swept.iter().filter(|cell| cell.is_damped).count();
        if knob("V", 0.0) > 0.0 {
            eprintln!(
                "{} {:?} dist {distance:.1e} size {:.1e} amp {:.1} left {:.0e} damped {damped} marks {} aa {newest:?}",
                self.cycles,
                self.phase,
                correction.size,
                self.amplification,
                correction.left,
                self.first_order.len()
            );
        }
        if self.progress.note(distance) {
            self.tell(domain, &Order::Keep);
        }

        let signal = self.signal(&gas);
        let is_close = self.phase != Phase::Approach && distance < self.settings.tolerance && damped == 0;
        let is_done =
            is_close && (distance < 1e-3 * signal || distance < 1e-13 || self.progress.idle_cycles >= 3);
        if is_done && correction.left <= knob("KS", 1e-4) {
            self.tell(domain, &Order::Keep);
            self.progress.best = distance;
            let weights_frozen_at = match self.phase {
                Phase::Frozen(distance) => Some(distance).filter(|&distance| distance > 1e-3 * signal),
                Phase::Approach | Phase::Own => None,
            };
            return self.end(domain, Verdict::Converged { weights_frozen_at });
        }
        self.is_strict = is_done;
        if self.cycles >= self.settings.max_cycles {
            return self.end(domain, Verdict::OutOfCycles);
        } else if self.progress.idle_cycles > 60 {
            return self.end(domain, Verdict::Stalled);
        }
        let (gamma, slot) = self.anderson.mix(&overlaps);
        self.tell(domain, &Order::Mix { gamma, slot });

        let is_limited = self.equation.scheme != self.equation.scheme.linear();
        match self.phase {
            Phase::Own if self.cycles == 1 && correction.size > knob("K1", 0.3) => {
                self.enter(domain, Phase::Approach)
            }
            Phase::Approach if correction.size < knob("K2", 0.1) => {
                if knob("KM", 0.0) > 0.0 {
                    add_faces_at_jumps(&self.equation, &gas, &mut self.first_order);
                }
                self.enter(domain, Phase::Own);
            }
            Phase::Own if is_limited && self.progress.idle_cycles >= 8 && self.progress.best < 1e-2 => {
                self.tell(domain, &Order::Return);
                self.enter(domain, Phase::Frozen(self.progress.best));
            }
            Phase::Own if (damped > 0 && self.cycles > 1) || self.progress.idle_cycles == 15 => {
                let before = self.first_order.len();
                add_faces_at_jumps(&self.equation, &gas, &mut self.first_order);
                for (cell, _) in
                    self.equation.space.region().cells().zip(&swept).filter(|(_, cell)| cell.is_damped)
                {
                    faces_around(&self.equation, cell, 1, &mut self.first_order);
                }
                self.first_order.sort_unstable();
                self.first_order.dedup();
                if self.first_order.len() > before {
                    self.enter(domain, Phase::Own);
                }
            }
            Phase::Approach | Phase::Own | Phase::Frozen(_) => {}
        }
        Cycle { distance, first_order_faces: self.first_order.len(), verdict: None }
    }

    fn signal(&self, gas: &[Gas]) -> f64 {
        let variation = gas.iter().map(|other| separation(&gas[0], other)).fold(0.0, f64::max);
        let knudsen =
            gas[0].temperature.sqrt() / (self.equation.collision.rate(&gas[0]) * gap(&self.equation));
        variation * knudsen.min(1.0)
    }

    fn scheme(&self) -> Scheme {
        if self.phase == Phase::Approach { Scheme::Upwind1 } else { self.equation.scheme }
    }

    fn corrector_for(&mut self, gas: &[Gas]) -> Corrector {
        let background = self.equation.collision.properties().background;
        let gas: Vec<Gas> = gas.iter().map(|&gas| background.unwrap_or(gas)).collect();
        let drift = knob("KG", 0.1);
        let suits = |corrector: &Corrector| {
            corrector.gas.iter().zip(&gas).all(|(old, new)| separation(old, new) < drift)
        };
        self.corrector.take().filter(suits).unwrap_or_else(|| {
            self.anderson = Anderson::default();
            self.amplification = 1.0;
            if knob("V", 0.0) > 0.0 {
                eprint!("BUILD ");
            }
            let about = Linearization {
                gas: &gas,
                scheme: self.scheme().linear(),
                first_order: &self.first_order,
                shift: knob("KH", 1e-9),
            };
            Corrector::new(&self.equation, &self.basis, &about)
        })
    }

    fn enter(&mut self, domain: &mut Domain, phase: Phase) {
        self.phase = phase;
        self.corrector = None;
        self.progress = Progress::START;
        self.first_order.sort_unstable();
        self.first_order.dedup();
        let place = |scheme| Scheme::ALL.iter().position(|&other| other == scheme).unwrap_or(0);
        let first_order = self.first_order.clone();
        let order = match phase {
            Phase::Frozen(_) => Order::Freeze { linear: place(self.scheme().linear()), first_order },
            Phase::Approach | Phase::Own => Order::Discretize { scheme: place(self.scheme()), first_order },
        };
        self.tell(domain, &order);
    }

    fn end(&mut self, domain: &mut Domain, verdict: Verdict) -> Cycle {
        let distance = self.progress.best;
        self.tell(domain, &Order::Return);
        self.enter(domain, Phase::Own);
        Cycle { distance, first_order_faces: self.first_order.len(), verdict: Some(verdict) }
    }

    fn order<T: Record>(&mut self, domain: &mut Domain, order: &Order, given: &[f64]) -> Vec<T> {
        let order = serde_json::to_string(order).expect("orders are plain data");
        T::read_all(&domain.visit(&mut self.own, &order, given))
    }

    fn tell(&mut self, domain: &mut Domain, order: &Order) {
        self.order::<f64>(domain, order, &[]);
    }
}
