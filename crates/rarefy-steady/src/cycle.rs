//! One cycle, as the leader runs it: sweeps, a correction, the mixing of the next f, and the residual of that.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::{Domain, Face, Semidiscretization};
use rarefy_transport::Acceleration;

use crate::anderson::Anderson;
use crate::balance::{Imbalance, Ledger};
use crate::controller::Pace;
use crate::distance::{Amplification, UNKNOWN, negligible};
use crate::increments::separation;
use crate::invariants::Quantity;
use crate::part::{Measured, Order, Part, Reconstruction, Record, Swept};
use crate::pseudo_time::PseudoTime;
use crate::residual::{Residual, State};
use crate::scales::{free_path, least_knudsen, narrowest_width};
use crate::stability::buoyancy_rate;
use crate::volumes::Volumes;

/// The moment equations are rebuilt when the gas has moved by this many Knudsen numbers, since they would get the
/// Reynolds number wrong.
const DRIFT_PER_KNUDSEN: f64 = 10.0;
/// The bounds of that drift. Each rebuilding restarts Anderson mixing, on which convergence rests at high Kn.
const DRIFTS: [f64; 2] = [0.01, 0.5];
/// The sweeps of a cycle in which molecules fly across cells.
///
/// A few moments model those poorly. They would bring back to a thin wire what has just left it, so later sweeps
/// carry that away. An even number would hide the errors that bounce from wall to wall.
const SWEEPS_IN_THIN_GAS: usize = 3;

/// What a cycle has found on its way to the next state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// The estimated distance from the answer.
    pub(crate) distance: f64,
    /// Whether that rests on a measured rate of convergence.
    pub(crate) is_measured: bool,
    /// The largest change of ρ/ρ, u/√T or T/T that the moment equations asked for.
    pub(crate) correction: f64,
    /// Whether that points against their residual.
    pub(crate) runs_backwards: bool,
    /// The share of their residual that the linear solver left.
    pub(crate) left: f64,
    /// Whether some cell's sweep was scaled down, to keep its ρ and T positive and its u on the grid.
    pub(crate) was_cut_short: bool,
}

/// What lasts from cycle to cycle.
pub(crate) struct Cycler {
    pub(crate) equation: Semidiscretization,
    pub(crate) reconstruction: Reconstruction,
    /// The faces that have first order, sorted.
    pub(crate) first_order: Vec<Face>,
    /// That of the domain.
    pub(crate) state: State,
    pub(crate) ledger: Ledger,
    volumes: Volumes,
    /// The distance over which the flow varies.
    gap: f64,
    /// A bound on the rate at which the force moves molecules from node to node.
    force_frequency: f64,
    own: Part,
    /// The gas that the moment equations are linear about.
    background: Vec<Gas>,
    /// The pace that they were built for, unless they are out of date.
    built_for: Option<Pace>,
    anderson: Anderson,
    amplification: Amplification,
}

impl Cycler {
    pub(crate) fn new(equation: &Semidiscretization) -> Self {
        let volumes = Volumes::new(&equation.space);
        Self {
            equation: equation.clone(),
            reconstruction: Reconstruction::Own,
            first_order: Vec::new(),
            state: State::default(),
            ledger: Ledger::new(equation, &volumes),
            volumes,
            gap: equation.flow_length().value,
            force_frequency: Acceleration::new(&equation.velocity, equation.force).top_frequency(),
            own: Part::new(equation),
            background: Vec::new(),
            built_for: None,
            anderson: Anderson::default(),
            amplification: Amplification::default(),
        }
    }

    /// Whether a search on this equation could have these faces and totals.
    pub(crate) fn could_have(&self, faces: &[Face], totals: &[f64]) -> bool {
        let space = &self.equation.space;
        let exists = |&(axis, cell): &Face| {
            axis < space.axes().len()
                && space.region().with(axis, 0..space.axes()[axis].cells + 1).contains(cell)
        };
        let are_totals =
            totals.len() == self.ledger.invariants.all.len() && totals.iter().all(|x| x.is_finite());
        faces.is_sorted() && faces.iter().all(exists) && are_totals
    }

    /// Changes the equations. The state must then be measured.
    pub(crate) fn discretize(
        &mut self,
        domain: &mut Domain,
        reconstruction: Reconstruction,
        faces: Vec<Face>,
    ) {
        self.tell(domain, &Order::Discretize { reconstruction, first_order: faces.clone() }, &[]);
        (self.reconstruction, self.first_order) = (reconstruction, faces);
        self.built_for = None;
    }

    /// Finds the gas and the residual of f. Fails with a cell that is no gas.
    pub(crate) fn measure(&mut self, domain: &mut Domain) -> Result<(), [usize; 3]> {
        let cells: Vec<Measured> = self.ask(domain, &Order::Measure, &[]);
        let gas = self.gas_of(cells.iter().map(|cell| (cell.conserved, cell.is_troubled)))?;
        let residual =
            Residual::of(&self.equation, self.gap, &cells, &gas, self.ledger.unavoidable(&cells, &gas));
        self.state = State { cells, gas, residual };
        Ok(())
    }

    /// The same for an f that is known to be a gas.
    pub(crate) fn measure_again(&mut self, domain: &mut Domain) {
        if self.measure(domain).is_err() {
            self.state.residual = Residual::default();
        }
    }

    /// Takes back the last step.
    pub(crate) fn undo(&mut self, domain: &mut Domain) {
        self.tell(domain, &Order::Undo, &[]);
        self.measure_again(domain);
    }

    /// Keeps a copy of f.
    pub(crate) fn keep(&mut self, domain: &mut Domain) {
        self.tell(domain, &Order::Keep, &[]);
    }

    /// Makes that copy f. It must then be measured.
    pub(crate) fn return_to_kept(&mut self, domain: &mut Domain) {
        self.tell(domain, &Order::Return, &[]);
    }

    /// Makes f the equilibrium of this gas. It must then be measured.
    pub(crate) fn reset(&mut self, domain: &mut Domain, gas: &[Gas]) {
        self.tell(domain, &Order::Reset, &Record::write_all(gas));
    }

    /// Gives the state after a step its exact totals. Mixing keeps them only to the rounding of its history.
    pub(crate) fn restore_totals(&mut self, domain: &mut Domain) {
        let lacking = self.ledger.lacking(&self.state);
        if !lacking.is_empty() {
            self.tell(domain, &Order::Restore { lacking }, &[]);
            self.measure_again(domain);
        }
    }

    /// The distance that would not show in this flow.
    pub(crate) fn negligible(&self) -> f64 {
        let (variation, knudsen) = self.variation_and_knudsen();
        negligible(variation, knudsen)
    }

    pub(crate) fn imbalance(&self, domain: &Domain) -> Imbalance {
        let (variation, knudsen) = self.variation_and_knudsen();
        let negligible = |quantity| match quantity {
            // The heat of friction is of second order.
            Quantity::Energy => negligible(variation.powi(2), knudsen),
            Quantity::Mass | Quantity::Momentum(_) => negligible(variation, knudsen),
        };
        self.ledger.imbalance(&self.equation, domain, &self.state, negligible)
    }

    fn variation_and_knudsen(&self) -> (f64, f64) {
        let gas = self.volumes.in_gas(&self.state.gas);
        let first = gas.clone().next().unwrap_or(&Gas::UNIT);
        let variation = gas.clone().map(|other| separation(first, other)).fold(0.0, f64::max);
        let rates = self.volumes.in_gas(&self.state.cells).map(|cell| cell.rate);
        (variation, least_knudsen(gas.zip(rates), self.gap))
    }

    /// Whether buoyancy would overturn the state.
    pub(crate) fn overturns(&mut self, domain: &mut Domain) -> bool {
        let rate = buoyancy_rate(&self.equation, self.volumes.in_gas(&self.state.gas), self.gap);
        if rate == 0.0 || self.equation.collision.properties().background.is_some() {
            return false;
        }
        self.linearize(domain, self.state.gas.clone(), &vec![rate; self.state.gas.len()]);
        self.tell(domain, &Order::Disturb { rate }, &[]);
        self.own.disturbance_grows
    }

    /// Takes a step, with the moment equations solved to this tolerance.
    ///
    /// Fails with a cell that is no gas, and then leaves the state as it was.
    pub(crate) fn step(
        &mut self,
        domain: &mut Domain,
        pace: Pace,
        tolerance: f64,
    ) -> Result<Step, [usize; 3]> {
        let Pace { length, share } = pace;
        let swept = self.sweep(domain, length);
        let gas = self.gas_of(swept.iter().map(|cell| (cell.conserved, cell.is_troubled)));
        let gas = gas.inspect_err(|_| self.measure_again(domain))?;

        self.update_equations(domain, &gas, &swept, pace);
        let newest = self.anderson.newest();
        self.tell(
            domain,
            &Order::Correct { totals: self.ledger.totals.clone(), tolerance, newest, beta: share },
            &[],
        );
        let (correction, overlaps) = self.own.corrected;
        if let Some((slot, _)) = newest {
            self.amplification.measure(&overlaps, slot);
        }

        let update = self.anderson.mix(&overlaps, share);
        self.tell(domain, &Order::Mix(update), &[]);
        self.measure(domain).inspect_err(|_| self.undo(domain))?;
        // A step of limited length is short however far the answer is.
        let least = if length.is_finite() { UNKNOWN } else { 0.0 };
        Ok(Step {
            distance: self.amplification.distance(overlaps.step).max(least),
            is_measured: self.amplification.is_measured() && length.is_infinite(),
            correction: correction.size,
            left: correction.left,
            runs_backwards: correction.runs_backwards,
            was_cut_short: swept.iter().any(|cell| cell.is_damped),
        })
    }

    fn sweep(&mut self, domain: &mut Domain, length: f64) -> Vec<Swept> {
        let Self { equation, state, volumes, .. } = &*self;
        let pseudo_time = PseudoTime { equation, gap: self.gap, length };
        let rate = |(gas, cell): (&Gas, &Measured)| {
            // The least positive number avoids 0/0 at a node that neither moves nor collides.
            cell.top_rate + pseudo_time.rate_of_sweep(gas, &cell.gain) + f64::MIN_POSITIVE
        };
        let rates: Vec<f64> = state.gas.iter().zip(&state.cells).map(rate).collect();
        let mut cells = equation
            .space
            .region()
            .cells()
            .zip(&state.gas)
            .filter(|(cell, _)| !equation.space.is_solid(*cell));
        let is_thin = cells
            .any(|(cell, gas)| free_path(equation, cell, gas) > narrowest_width(equation, cell, self.gap));
        let order = Order::Sweep {
            count: if is_thin { SWEEPS_IN_THIN_GAS } else { 1 },
            holds_force: volumes.in_gas(&rates).any(|&rate| rate < self.force_frequency),
        };
        self.ask(domain, &order, &rates)
    }

    /// Builds new moment equations, unless those of the last cycle still suit this gas and this pace.
    fn update_equations(&mut self, domain: &mut Domain, gas: &[Gas], swept: &[Swept], pace: Pace) {
        let equation = &self.equation;
        let background = equation.collision.properties().background;
        let about: Vec<Gas> = gas.iter().map(|&gas| background.unwrap_or(gas)).collect();
        let rates = self.volumes.in_gas(swept).map(|cell| cell.rate);
        let knudsen = least_knudsen(self.volumes.in_gas(gas).zip(rates), self.gap);
        let drift = (DRIFT_PER_KNUDSEN * knudsen).clamp(DRIFTS[0], DRIFTS[1]);
        let is_near = || self.background.iter().zip(&about).all(|(old, new)| separation(old, new) < drift);
        if self.built_for == Some(pace) && is_near() {
            return;
        }
        self.anderson = Anderson::default();
        self.amplification = Amplification::default();
        let pseudo_time = PseudoTime { equation, gap: self.gap, length: pace.length };
        let cells = equation.space.region().cells().zip(&about).zip(swept);
        let damping: Vec<f64> = cells
            .map(|((cell, gas), swept)| pseudo_time.rate_of_correction(cell, gas, &swept.gain))
            .collect();
        self.linearize(domain, about, &damping);
        self.built_for = Some(pace);
    }

    /// Builds the moment equations about this gas, with this inverse of a step in each cell.
    fn linearize(&mut self, domain: &mut Domain, gas: Vec<Gas>, damping: &[f64]) {
        self.tell(domain, &Order::Linearize { gas: Record::write_all(&gas), gap: self.gap }, damping);
        self.background = gas;
        self.built_for = None;
    }

    /// The gas of cells with these moments, or the first that is no gas or is troubled.
    fn gas_of(&self, cells: impl Iterator<Item = (Conserved, bool)>) -> Result<Vec<Gas>, [usize; 3]> {
        let gas = |(index, (conserved, is_troubled)): (usize, (Conserved, bool))| {
            let gas = conserved.gas(&self.equation.velocity);
            if gas.is_physical() && !is_troubled {
                Ok(gas)
            } else {
                Err(self.equation.space.region().cell(index))
            }
        };
        cells.enumerate().map(gas).collect()
    }

    fn ask<T: Record>(&mut self, domain: &mut Domain, order: &Order, given: &[f64]) -> Vec<T> {
        T::read_all(&domain.visit(&mut self.own, order, given))
    }

    fn tell(&mut self, domain: &mut Domain, order: &Order, given: &[f64]) {
        domain.visit(&mut self.own, order, given);
    }
}
