//! The work of a cycle on the distribution of one block. Every process does its own, on the leader's orders.

mod guard;
mod history;
mod records;
mod sweep;
mod threads;

use rarefy_collision::Maxwellian;
use rarefy_grid::{Buffer, Gas, Region};
use rarefy_kinetic::{BlockRhs, Guest, Semidiscretization};
use rarefy_time::Base;

use self::guard::{add_safely, conserved};
use self::history::History;
pub(crate) use self::records::{
    AndersonUpdate, Change, DEPTH, Measured, Order, Overlaps, Reconstruction, Record, Swept,
};
use self::sweep::{ForcedSweep, FreeSweep, Upwinding};
use crate::basis::{Basis, absolute_sum};
use crate::trial::Trial;

/// The most copies of f that a solver holds: f, g, a residual, the best state, a frozen term and the history.
pub const COPIES: u64 = 5 + DEPTH as u64;

/// What a solver keeps beside one block. It holds no copy of f before its first order.
pub struct Part {
    equation: Semidiscretization,
    work: Option<Work>,
}

struct Work {
    basis: Basis,
    upwinding: Upwinding,
    free: FreeSweep,
    forced: ForcedSweep,
    /// Where a cycle takes f, before mixing. After that it is the f that the cycle began with.
    g: Buffer,
    scratch: Buffer,
    /// A second one, once a sweep has held the force.
    spare: Option<Buffer>,
    best: Buffer,
    /// What a limited scheme adds to its linear one, once that is frozen.
    frozen: Option<Buffer>,
    history: Vec<f32>,
    /// ρ and ρT of each cell, as the history counts them.
    units: Vec<[f64; 2]>,
}

impl Part {
    /// For a block of this equation.
    pub fn new(equation: &Semidiscretization) -> Self {
        Self { equation: equation.clone(), work: None }
    }
}

impl Guest for Part {
    type Order = Order;

    fn serve(&mut self, order: &Order, given: &[f64], f: &mut Buffer, rhs: &mut BlockRhs) -> Vec<f64> {
        let equation = &self.equation;
        let work = self.work.get_or_insert_with(|| Work::new(equation, rhs.region(), f));
        let threads = rhs.threads();
        match order {
            Order::Measure => return Record::write_all(&work.measure(equation, f, rhs)),
            Order::Sweep { count, holds_force } => {
                return Record::write_all(&work.sweep(equation, f, rhs, given, *count, *holds_force));
            }
            Order::Correct { newest } => {
                let changes = Change::read_all(given);
                return Record::write_all(&work.correct(equation, threads, f, &changes, *newest));
            }
            Order::Discretize { reconstruction, first_order } => {
                work.frozen = (*reconstruction == Reconstruction::Frozen).then(|| Buffer::zeros(f.len()));
                if let Some(frozen) = &mut work.frozen {
                    rhs.evaluate(f, Base::Zero, 1.0, frozen);
                }
                rhs.use_scheme(reconstruction.scheme(equation.scheme), first_order);
                if let Some(frozen) = &mut work.frozen {
                    rhs.evaluate(f, Base::Target, -1.0, frozen);
                }
            }
            Order::Mix(update) => work.mix(equation, threads, f, update),
            Order::Undo => std::mem::swap(f, &mut work.g),
            Order::Keep => work.best.copy_from_slice(f),
            Order::Return => f.copy_from_slice(&work.best),
            Order::Reset => equation.write_equilibria(Gas::read_all(given).into_iter(), f),
        }
        Vec::new()
    }
}

impl Work {
    fn new(equation: &Semidiscretization, region: Region, f: &Buffer) -> Self {
        let upwinding = Upwinding::new(equation, region);
        Self {
            basis: Basis::new(&equation.velocity),
            free: FreeSweep::new(&equation.velocity, &upwinding),
            forced: ForcedSweep::new(equation, &upwinding),
            upwinding,
            g: Buffer::zeros(f.len()),
            scratch: Buffer::zeros(f.len()),
            spare: None,
            best: f.clone(),
            frozen: None,
            history: vec![0.0; 2 * DEPTH * f.len()],
            units: Vec::new(),
        }
    }

    /// Leaves the residual in the scratch, for the sweep.
    fn measure(&mut self, equation: &Semidiscretization, f: &Buffer, rhs: &mut BlockRhs) -> Vec<Measured> {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        let base = self.frozen.as_ref().map_or(Base::Zero, Base::State);
        let troubled = rhs.evaluate(f, base, 1.0, &mut self.scratch).troubled;
        let mut measured = threads::map(
            rhs.threads(),
            f.chunks(len).zip(self.scratch.chunks(len)),
            || (),
            #[inline(always)]
            |(), (f, residual)| {
                let (masses, energies) = residual.split_at(grid.component_len());
                Measured {
                    conserved: conserved(grid, f),
                    gain: conserved(grid, residual),
                    sizes: [absolute_sum(masses), absolute_sum(energies)],
                    is_troubled: false,
                }
            },
        );
        troubled.into_iter().for_each(|cell| measured[rhs.region().index(cell)].is_troubled = true);
        measured
    }

    fn sweep(
        &mut self,
        equation: &Semidiscretization,
        f: &Buffer,
        rhs: &mut BlockRhs,
        rates: &[f64],
        count: usize,
        holds_force: bool,
    ) -> Vec<Swept> {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        let (threads, region) = (rhs.threads(), rhs.region());
        let mut damped = vec![false; rates.len()];
        let mut troubled = Vec::new();
        for sweep in 0..count {
            if holds_force {
                let change = self.spare.get_or_insert_with(|| Buffer::zeros(f.len()));
                self.forced.solve(&self.upwinding, rhs.neighbours, rates, &self.scratch, change);
                std::mem::swap(&mut self.scratch, change);
            } else {
                self.free.solve(&self.upwinding, rhs.neighbours, threads, rates, &mut self.scratch);
            }
            rhs.merge(&mut self.scratch);
            let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(self.scratch.chunks(len));
            threads::map(
                threads,
                cells.zip(&mut damped),
                || (),
                #[inline(always)]
                |(), (((g, f), change), is_damped)| {
                    if sweep == 0 {
                        g.copy_from_slice(f);
                    }
                    *is_damped |= add_safely(grid, change, g);
                },
            );
            let base = self.frozen.as_ref().map_or(Base::Zero, Base::State);
            troubled.extend(rhs.evaluate(&self.g, base, 1.0, &mut self.scratch).troubled);
        }

        let cells = self.g.chunks(len).zip(self.scratch.chunks(len)).zip(damped);
        let mut swept = threads::map(
            threads,
            cells,
            || (),
            #[inline(always)]
            |(), ((g, residual), is_damped)| {
                let mut swept = Swept { conserved: conserved(grid, g), is_damped, ..Swept::default() };
                self.basis.project(residual, &mut swept.residual);
                swept
            },
        );
        troubled.into_iter().for_each(|cell| swept[region.index(cell)].is_troubled = true);
        swept
    }

    fn correct(
        &mut self,
        equation: &Semidiscretization,
        threads: usize,
        f: &Buffer,
        changes: &[Change],
        newest: Option<(usize, usize)>,
    ) -> Vec<Overlaps> {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        if newest.is_none() {
            self.units =
                changes.iter().map(|Change { from, .. }| [from.rho, from.rho * from.temperature]).collect();
        }
        let histories = histories(&mut self.history, &self.units, grid.components());
        let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(changes).zip(histories);
        let scratch =
            || (Trial::new(grid, &self.basis), Maxwellian::new(grid), Buffer::zeros(len), Buffer::zeros(len));
        threads::map(
            threads,
            cells,
            scratch,
            #[inline(always)]
            |(trial, maxwellian, sum, term), (((g, f), change), mut history)| {
                trial.fit_to(change.about);
                trial.write(&change.x, sum);
                if change.to != change.from {
                    for (gas, sign) in [(change.to, 1.0), (change.from, -1.0)] {
                        maxwellian.fit_to(grid, gas);
                        maxwellian.write(grid, term);
                        sum.iter_mut().zip(term.iter()).for_each(|(sum, term)| *sum += sign * term);
                    }
                }
                add_safely(grid, sum, g);
                history.complete(newest, f, g, term)
            },
        )
    }

    fn mix(
        &mut self,
        equation: &Semidiscretization,
        threads: usize,
        f: &mut Buffer,
        update: &AndersonUpdate,
    ) {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        let histories = histories(&mut self.history, &self.units, grid.components());
        let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(histories);
        threads::map(
            threads,
            cells,
            || Buffer::zeros(len),
            #[inline(always)]
            |change, ((g, f), mut history)| {
                history.extrapolate(update, change);
                history.store(update.slot, 0, f, g);
                g.iter_mut().zip(f).for_each(|(g, f)| *g = f + update.beta * (*g - f));
                add_safely(grid, change, g);
                history.store(update.slot, 1, f, g);
            },
        );
        std::mem::swap(f, &mut self.g);
    }
}

fn histories<'a>(
    values: &'a mut [f32],
    units: &'a [[f64; 2]],
    components: usize,
) -> impl Iterator<Item = History<'a>> {
    let len = values.len() / units.len();
    values
        .chunks_mut(len)
        .zip(units)
        .map(move |(values, units)| History { values, units: &units[..components] })
}
