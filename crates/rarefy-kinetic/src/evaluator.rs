//! The right-hand side as a function of plain arrays, for a program that brings its own integrator.

use rarefy_grid::{Buffer, VelocityGrid};
use rarefy_time::{Base, System, Term, Update};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError};

use crate::resources::{Resources, thread_pool};
use crate::rhs::{Incidents, RightHandSide};
use crate::semidiscretization::Semidiscretization;

/// A part of the right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// All of ∂f/∂t.
    Whole,
    /// −v·∇f − a·∇ᵥf.
    Transport,
    /// Q(f).
    Collisions,
}

/// The change between stored cells, and their values: f at each unknown, without weights or padding.
#[derive(Clone, Debug)]
pub struct Layout {
    cell_len: usize,
    /// The place of each unknown in a stored cell.
    slots: Vec<usize>,
    weights: Vec<f64>,
    inverse_weights: Vec<f64>,
    /// So many unknowns at a time are also neighbours in a stored cell.
    run: usize,
}

impl Layout {
    /// That of a velocity grid.
    pub fn new(grid: &VelocityGrid) -> Self {
        let slots: Vec<usize> = grid.slots().collect();
        let weights: Vec<f64> = slots.iter().map(|&slot| grid.weight(slot)).collect();
        Self {
            cell_len: grid.cell_len(),
            inverse_weights: weights.iter().map(|weight| weight.recip()).collect(),
            run: if let [axis] = grid.axes() { axis.nodes().len() } else { 1 },
            slots,
            weights,
        }
    }

    /// Writes `values` into `cells`, whose padding it leaves alone.
    pub fn store(&self, values: &[f64], cells: &mut [f64]) {
        let Self { slots, weights, run, .. } = self;
        for (values, cell) in values.chunks(slots.len()).zip(cells.chunks_mut(self.cell_len)) {
            let masses = values.iter().zip(weights).map(|(value, weight)| value * weight);
            if *run == 1 {
                slots.iter().zip(masses).for_each(|(&slot, mass)| cell[slot] = mass);
                continue;
            }
            for first in (0..slots.len()).step_by(*run) {
                let stored =
                    cell[slots[first]..][..*run].iter_mut().zip(&values[first..]).zip(&weights[first..]);
                stored.for_each(|((mass, value), weight)| *mass = value * weight);
            }
        }
    }

    /// The values of `cells`.
    pub fn values(&self, cells: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; cells.len() / self.cell_len * self.slots.len()];
        self.load(cells, &mut values);
        values
    }

    /// Writes the values of `cells`, and returns whether all are finite.
    fn load(&self, cells: &[f64], values: &mut [f64]) -> bool {
        let Self { slots, inverse_weights: inverses, run, .. } = self;
        let mut carries = 0;
        for (values, cell) in values.chunks_mut(slots.len()).zip(cells.chunks(self.cell_len)) {
            // Only an exponent of all ones carries into the sign bit. Unlike a test of each value, this is vectorised.
            carries = cell.iter().fold(carries, |all, mass| all | (mass.abs().to_bits() + (1 << 52)));
            if *run == 1 {
                let masses = slots.iter().map(|&slot| cell[slot]);
                values
                    .iter_mut()
                    .zip(masses.zip(inverses))
                    .for_each(|(value, (mass, inverse))| *value = mass * inverse);
                continue;
            }
            for first in (0..slots.len()).step_by(*run) {
                let stored = cell[slots[first]..][..*run].iter().zip(&inverses[first..]);
                values[first..]
                    .iter_mut()
                    .zip(stored)
                    .for_each(|(value, (mass, inverse))| *value = mass * inverse);
            }
        }
        carries >> 63 == 0
    }
}

/// The solver's own kernel on the whole mesh, apart from any run.
pub struct Evaluator {
    rhs: RightHandSide,
    pool: Option<ThreadPool>,
    layout: Layout,
    f: Buffer,
    term: Buffer,
}

impl Evaluator {
    /// For an equation, within these limits.
    pub fn new(equation: &Semidiscretization, resources: Resources) -> Result<Self, ThreadPoolBuildError> {
        let (arch, threads) = (resources.instruction_set(), resources.thread_count(1));
        let rhs = RightHandSide::new(equation, equation.space.region(), arch, threads).without_penalty();
        Ok(Self {
            pool: thread_pool(rhs.threads())?,
            layout: Layout::new(&equation.velocity),
            f: rhs.allocate(),
            term: rhs.allocate(),
            rhs,
        })
    }

    /// A part of ∂f/∂t at this time, for the [values](Layout) `f`; whether all of it is finite; and what went amiss.
    pub fn evaluate(&mut self, part: Part, time: f64, f: &[f64]) -> (Vec<f64>, bool, Incidents) {
        let Self { rhs, pool, layout, f: cells, term } = self;
        let wanted = match part {
            Part::Whole => Term::Whole,
            Part::Transport => Term::NonStiff,
            Part::Collisions => Term::Implicit(0.0),
        };
        let mut values = vec![0.0; f.len()];
        let slab = (f.len() / layout.slots.len()).div_ceil(rhs.threads());
        let (of_values, of_cells) = (slab * layout.slots.len(), slab * layout.cell_len);
        let mut evaluate = |cells: &Buffer, term: &mut Buffer| {
            rhs.evaluate(wanted, time, cells, &mut [Update::new(term, Base::Zero, 1.0)]);
        };
        let is_finite = match pool {
            Some(pool) => pool.install(|| {
                f.par_chunks(of_values)
                    .zip(cells.par_chunks_mut(of_cells))
                    .for_each(|(f, cells)| layout.store(f, cells));
                evaluate(cells, term);
                let slabs = term.par_chunks(of_cells).zip(values.par_chunks_mut(of_values));
                slabs
                    .map(|(term, values)| layout.load(term, values))
                    .reduce(|| true, |one, other| one && other)
            }),
            None => {
                layout.store(f, cells);
                evaluate(cells, term);
                layout.load(term, &mut values)
            }
        };
        (values, is_finite, rhs.take_incidents())
    }
}
