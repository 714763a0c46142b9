//! The work of a cycle on one block. Every process does its own, on the leader's orders.

mod best;
mod guard;
mod history;
mod iterates;
mod records;
mod sweep;

use rarefy_grid::{Buffer, Gas};
use rarefy_kinetic::{BlockRhs, Face, Guest, Semidiscretization, Team};
use rarefy_transport::Scheme;

use self::iterates::{Iterates, add_trials};
pub(crate) use self::records::{
    AndersonUpdate, DEPTH, Measured, Order, Overlaps, Reconstruction, Record, Swept,
};
use crate::basis::Basis;
use crate::correction::{Correction, Corrector};
use crate::enclosure::Enclosure;
use crate::invariants::Invariants;
use crate::linear::Mesh;
use crate::moments::{Linearization, mesh, moment_equations};
use crate::stability::grows;
use crate::trial::Trials;
use crate::volumes::Volumes;

/// The most copies of f that a solver holds: f, g, a residual, the best state, a frozen term and the history.
pub const COPIES: u64 = 5 + history::COPIES as u64;

/// What a solver keeps beside one block. It holds no copy of f before its first order.
pub struct Part {
    equation: Semidiscretization,
    work: Option<Work>,
    /// What all blocks have found in the last [`Order::Correct`].
    pub(crate) corrected: (Correction, Overlaps),
    /// The same for the last [`Order::Disturb`].
    pub(crate) disturbance_grows: bool,
}

struct Work {
    basis: Basis,
    iterates: Iterates,
    mesh: Mesh,
    volumes: Volumes,
    /// Those of the whole mesh, in the cells of the block.
    invariants: Invariants,
    /// The scheme that is evaluated, and its faces at first order.
    discretization: (Scheme, Vec<Face>),
    /// The moment equations, and the Maxwellians that they are linear about.
    linearized: Option<(Corrector, Trials)>,
}

impl Part {
    /// For a block of this equation.
    pub fn new(equation: &Semidiscretization) -> Self {
        Self {
            equation: equation.clone(),
            work: None,
            corrected: Default::default(),
            disturbance_grows: false,
        }
    }
}

impl Guest for Part {
    type Order = Order;

    fn serve(&mut self, order: &Order, given: &[f64], f: &mut Buffer, rhs: &mut BlockRhs) -> Vec<f64> {
        let (equation, team) = (&self.equation, rhs.team);
        let work = self.work.get_or_insert_with(|| Work::new(equation, rhs));
        let Work { basis, iterates, .. } = work;
        match order {
            Order::Measure => return Record::write_all(&iterates.measure(basis, f, rhs)),
            Order::Sweep { count, holds_force } => {
                return Record::write_all(&iterates.sweep(basis, f, rhs, given, *count, *holds_force));
            }
            Order::Discretize { reconstruction, first_order } => {
                let scheme = reconstruction.scheme(equation.scheme);
                iterates.discretize(
                    equation,
                    f,
                    rhs,
                    scheme,
                    first_order,
                    *reconstruction == Reconstruction::Frozen,
                );
                work.discretization = (scheme, first_order.clone());
            }
            Order::Linearize { gas, gap } => work.linearize(equation, team, Gas::read_all(gas), given, *gap),
            Order::Correct { totals, tolerance, newest, beta } => {
                let (corrector, trials) = work.linearized.as_mut().expect("the equations come first");
                let (changes, correction) = corrector.correct(
                    (equation, basis, team),
                    (&work.invariants, totals),
                    &iterates.swept,
                    &mut iterates.residual,
                    *tolerance,
                );
                let overlaps = iterates.correct((basis, trials), team.threads, f, &changes, (*newest, *beta));
                self.corrected = (correction, Overlaps::of_all(&overlaps, team));
            }
            Order::Restore { lacking } => {
                let (corrector, trials) = work.linearized.as_ref().expect("the equations come first");
                add_trials(basis, trials, team.threads, &corrector.adding(basis, lacking), f);
            }
            Order::Disturb { rate } => {
                let (corrector, _) = work.linearized.as_mut().expect("the equations come first");
                let numbers = rhs.region().cells().map(|cell| equation.space.region().index(cell));
                self.disturbance_grows = grows(corrector, basis, team, numbers, *rate);
            }
            Order::Mix(update) => iterates.mix(basis, team.threads, f, update),
            Order::Undo => iterates.swap(f),
            Order::Keep => iterates.keep(),
            Order::Return => iterates.return_to_best(f),
            Order::Reset => iterates.reset(equation, f, Gas::read_all(given)),
        }
        Vec::new()
    }
}

impl Work {
    fn new(equation: &Semidiscretization, rhs: &BlockRhs) -> Self {
        let volumes = Volumes::new(&equation.space);
        Self {
            basis: Basis::new(&equation.velocity),
            iterates: Iterates::new(equation, rhs.region()),
            mesh: mesh(equation, rhs.neighbours.edges()),
            invariants: Invariants::new(equation, &Enclosure::all(equation), &volumes, rhs.region()),
            volumes,
            discretization: (equation.scheme, Vec::new()),
            linearized: None,
        }
    }

    /// Builds the moment equations about the `gas` of all cells.
    fn linearize(
        &mut self,
        equation: &Semidiscretization,
        team: Team,
        gas: Vec<Gas>,
        damping: &[f64],
        gap: f64,
    ) {
        let Self {
            basis, mesh, volumes, discretization: (scheme, first_order), invariants, linearized, ..
        } = self;
        self.iterates.history.forget();
        let own = mesh.block(team.rank());
        *linearized = None;
        let in_block: Vec<Gas> = own.cells().map(|cell| gas[mesh.whole().index(cell)]).collect();
        let trials = Trials::new(basis, team.threads, &in_block);
        let scheme = scheme.linear();
        let about =
            Linearization { gas: &gas, trials: &trials, mesh, volumes, scheme, first_order, damping, gap };
        let equations = moment_equations(equation, basis, &about, team);
        *linearized = Some((Corrector::new(equations, own, basis, invariants, team), trials));
    }
}
