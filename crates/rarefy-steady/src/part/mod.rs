//! The work of a cycle on the distribution of one block. Every process does its own, on the leader's orders.

mod force;
mod guard;
mod history;
mod records;
mod sweep;
mod threads;

use rarefy_collision::Maxwellian;
use rarefy_grid::{Buffer, Region};
use rarefy_kinetic::{BlockRhs, Guest, Semidiscretization};
use rarefy_time::Base;
use rarefy_transport::Scheme;

use self::force::ForceFactor;
use self::guard::{add_safely, conserved};
use self::history::History;
pub(crate) use self::records::{AndersonUpdate, Change, DEPTH, Order, Overlaps, Record, Swept};
use self::sweep::Sweep;
use crate::basis::Basis;
use crate::scales::gap;
use crate::trial::Trial;

/// The most copies of f that a solver holds: f, g, a residual, the best state, a frozen term and the history.
pub const COPIES: u64 = 5 + DEPTH as u64;

/// With a force, a sweep is a step in pseudo-time, of which this many take a molecule across the gap.
const FORCE_DAMPING: f64 = 4.0;

/// What a solver keeps beside one block. It holds no copy of f before its first order.
pub struct Part {
    equation: Semidiscretization,
    work: Option<Work>,
}

struct Work {
    basis: Basis,
    gap: f64,
    sweep: Sweep,
    forces: Vec<ForceFactor>,
    /// Where a cycle takes f, before mixing.
    g: Buffer,
    scratch: Buffer,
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
    fn serve(&mut self, order: &str, given: &[f64], f: &mut Buffer, rhs: &mut BlockRhs) -> Vec<f64> {
        let equation = &self.equation;
        let order = serde_json::from_str(order).expect("all processes run the same program");
        if let Order::Start = order {
            self.work = None;
        }
        let work = self.work.get_or_insert_with(|| Work::new(equation, rhs.region(), f));
        let threads = rhs.threads();
        match order {
            Order::Start => {
                let cells = f.chunks(equation.velocity.cell_len());
                return Record::write_all(
                    &cells.map(|cell| conserved(&equation.velocity, cell)).collect::<Vec<_>>(),
                );
            }
            Order::Sweep => return Record::write_all(&work.sweep(equation, f, rhs)),
            Order::Correct { newest } => {
                return Record::write_all(&work.correct(
                    equation,
                    threads,
                    f,
                    &Change::read_all(given),
                    newest,
                ));
            }
            Order::Discretize { scheme, first_order } => {
                work.frozen = None;
                rhs.use_scheme(Scheme::ALL[scheme], &first_order);
            }
            Order::Freeze { linear, first_order } => {
                let mut frozen = Buffer::zeros(f.len());
                rhs.evaluate(f, Base::Zero, 1.0, &mut frozen);
                rhs.use_scheme(Scheme::ALL[linear], &first_order);
                rhs.evaluate(f, Base::Target, -1.0, &mut frozen);
                work.frozen = Some(frozen);
            }
            Order::Keep => work.best.copy_from_slice(&work.g),
            Order::Mix(update) => work.mix(equation, threads, f, &update),
            Order::Return => f.copy_from_slice(&work.best),
        }
        Vec::new()
    }
}

impl Work {
    fn new(equation: &Semidiscretization, region: Region, f: &Buffer) -> Self {
        let forced = (0..3).filter(|&axis| equation.force[axis] != 0.0);
        Self {
            basis: Basis::new(&equation.velocity),
            gap: gap(equation),
            sweep: Sweep::new(equation, region),
            forces: forced
                .map(|axis| ForceFactor::new(&equation.velocity, axis, equation.force[axis]))
                .collect(),
            g: Buffer::zeros(f.len()),
            scratch: Buffer::zeros(f.len()),
            best: f.clone(),
            frozen: None,
            history: vec![0.0; 2 * DEPTH * f.len()],
            units: Vec::new(),
        }
    }

    fn sweep(&mut self, equation: &Semidiscretization, f: &Buffer, rhs: &mut BlockRhs) -> Vec<Swept> {
        let grid = &equation.velocity;
        let len = grid.cell_len();
        let (threads, region) = (rhs.threads(), rhs.region());
        let base = || self.frozen.as_ref().map_or(Base::Zero, Base::State);
        let mut troubled = rhs.evaluate(f, base(), 1.0, &mut self.scratch).troubled;

        let frequency: f64 = self.forces.iter().map(ForceFactor::top_frequency).sum();
        let gap = self.gap;
        let rate = |(): &mut (), cell: &[f64]| {
            let gas = conserved(grid, cell).gas(grid);
            // The force is factored out of the sweep, which is stable only with a finite pseudo-time step. The least
            // positive number avoids 0/0 at a node that neither moves nor collides.
            let damping = frequency.min(FORCE_DAMPING * gas.temperature.sqrt() / gap) + f64::MIN_POSITIVE;
            equation.collision.rate_range(&gas)[1] * equation.collision.spread()[1] + damping
        };
        let rates = threads::map(threads, f.chunks(len), || (), rate);
        self.sweep.solve(region, rhs.neighbours, threads, &rates, &mut self.scratch);
        rhs.merge(&mut self.scratch);
        let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(self.scratch.chunks_mut(len)).zip(rates);
        let damped = threads::map(
            threads,
            cells,
            || (),
            #[inline(always)]
            |(), (((g, f), change), rate)| {
                self.forces.iter().for_each(|force| force.apply(rate, change));
                g.copy_from_slice(f);
                add_safely(grid, change, g)
            },
        );

        troubled.extend(rhs.evaluate(&self.g, base(), 1.0, &mut self.scratch).troubled);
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
