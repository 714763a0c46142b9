//! The copies of the distribution that a cycle works on, and its passes over them.

use rarefy_collision::{Collision, Maxwellian};
use rarefy_grid::{Buffer, Conserved, Gas, Region};
use rarefy_kinetic::Face;
use rarefy_kinetic::{BlockRhs, Semidiscretization, Sites};
use rarefy_time::Base;
use rarefy_transport::Scheme;

use super::best::Best;
use super::guard::{add_safely, conserved};
use super::history::History;
use super::records::{AndersonUpdate, Measured, Overlaps, Swept};
use super::sweep::{ForcedSweep, FreeSweep, Upwinding};
use crate::basis::Basis;
use crate::correction::Changes;
use crate::sums::absolute_sum;
use crate::threads;
use crate::trial::Trials;

/// Those of one block, beside its f.
pub(super) struct Iterates {
    collision: Collision,
    sites: Sites,
    upwinding: Upwinding,
    free: FreeSweep,
    forced: ForcedSweep,
    /// Where a cycle takes f, before mixing. After that it is the f that the cycle began with.
    g: Buffer,
    scratch: Buffer,
    /// A second one, once a sweep has held the force.
    spare: Option<Buffer>,
    best: Best,
    /// What a limited scheme adds to its linear one, once that is frozen.
    frozen: Option<Buffer>,
    pub(super) history: History,
    /// The conserved moments of each cell of g after the sweeps.
    pub(super) swept: Vec<Conserved>,
    /// The moments of its residual.
    pub(super) residual: Vec<f64>,
}

impl Iterates {
    pub(super) fn new(equation: &Semidiscretization, region: Region) -> Self {
        let upwinding = Upwinding::new(equation, region);
        let [g, scratch] = [region.count() * equation.velocity.cell_len(); 2].map(Buffer::zeros);
        Self {
            collision: equation.collision.clone(),
            sites: Sites::of(equation, region),
            free: FreeSweep::new(&equation.velocity, &upwinding),
            forced: ForcedSweep::new(equation, &upwinding),
            upwinding,
            g,
            scratch,
            spare: None,
            best: Best::Present,
            frozen: None,
            history: History::new(&equation.velocity, region.count()),
            swept: Vec::new(),
            residual: Vec::new(),
        }
    }

    /// Changes the scheme. If it `freezes`, what the last one added to the residual of f stays.
    pub(super) fn discretize(
        &mut self,
        equation: &Semidiscretization,
        f: &Buffer,
        rhs: &mut BlockRhs,
        scheme: Scheme,
        first_order: &[Face],
        freezes: bool,
    ) {
        self.frozen = freezes.then(|| Buffer::zeros(f.len()));
        if let Some(frozen) = &mut self.frozen {
            rhs.evaluate(f, Base::Zero, 1.0, frozen);
        }
        rhs.use_scheme(scheme, first_order);
        self.upwinding.use_scheme(equation, scheme, first_order);
        if let Some(frozen) = &mut self.frozen {
            rhs.evaluate(f, Base::Target, -1.0, frozen);
        }
    }

    /// Leaves the residual in the scratch, for the sweep.
    pub(super) fn measure(&mut self, basis: &Basis, f: &Buffer, rhs: &mut BlockRhs) -> Vec<Measured> {
        let grid = &basis.grid;
        let len = grid.cell_len();
        let base = self.frozen.as_ref().map_or(Base::Zero, Base::State);
        let troubled = rhs.evaluate(f, base, 1.0, &mut self.scratch).troubled;
        let mut measured = threads::map(
            rhs.team.threads,
            f.chunks(len).zip(self.scratch.chunks(len)).enumerate(),
            || (),
            #[inline(always)]
            |(), (index, (f, residual))| {
                let (masses, energies) = residual.split_at(grid.component_len());
                let sums = conserved(grid, f);
                let (gas, site) = (sums.gas(grid), self.sites.at(index));
                Measured {
                    conserved: sums,
                    rate: self.collision.rate_at(&gas, site),
                    top_rate: self.collision.rate_range_at(&gas, site)[1] * self.collision.spread()[1],
                    gain: conserved(grid, residual),
                    sizes: [absolute_sum(masses), absolute_sum(energies)],
                    is_troubled: false,
                }
            },
        );
        troubled.into_iter().for_each(|cell| measured[rhs.region().index(cell)].is_troubled = true);
        measured
    }

    /// Sweeps `count` times from f to g, and projects the residual of that.
    pub(super) fn sweep(
        &mut self,
        basis: &Basis,
        f: &Buffer,
        rhs: &mut BlockRhs,
        rates: &[f64],
        count: usize,
        holds_force: bool,
    ) -> Vec<Swept> {
        let grid = &basis.grid;
        let len = grid.cell_len();
        let (threads, region) = (rhs.team.threads, rhs.region());
        let mut cells = vec![Swept::default(); rates.len()];
        self.best.leave_previous(&mut self.g);
        for sweep in 0..count {
            if holds_force {
                let change = self.spare.get_or_insert_with(|| Buffer::zeros(f.len()));
                self.forced.solve(&self.upwinding, rhs.neighbours, rates, &self.scratch, change);
                std::mem::swap(&mut self.scratch, change);
            } else {
                self.free.solve(&self.upwinding, rhs.neighbours, threads, rates, &mut self.scratch);
            }
            rhs.merge(&mut self.scratch);
            let values = self.g.chunks_mut(len).zip(f.chunks(len)).zip(self.scratch.chunks(len));
            threads::each(
                threads,
                values.zip(&mut cells).enumerate(),
                #[inline(always)]
                |(index, (((g, f), change), cell))| {
                    if sweep == 0 {
                        g.copy_from_slice(f);
                    }
                    cell.is_damped |= add_safely(grid, change, g);
                    if sweep + 1 == count {
                        cell.conserved = conserved(grid, g);
                        cell.rate = self.collision.rate_at(&cell.conserved.gas(grid), self.sites.at(index));
                    }
                },
            );
            let base = self.frozen.as_ref().map_or(Base::Zero, Base::State);
            for cell in rhs.evaluate(&self.g, base, 1.0, &mut self.scratch).troubled {
                cells[region.index(cell)].is_troubled = true;
            }
        }

        self.residual.resize(cells.len() * basis.len(), 0.0);
        threads::each(
            threads,
            self.scratch.chunks(len).zip(self.residual.chunks_mut(basis.len())).zip(&mut cells),
            #[inline(always)]
            |((residual, moments), cell)| {
                basis.projection.project(residual, moments);
                cell.gain = basis.conserved_of(moments);
            },
        );
        self.swept = cells.iter().map(|cell| cell.conserved).collect();
        cells
    }

    /// Applies the changes to g, and completes the `newest` slot of the history for its β, in one pass.
    pub(super) fn correct(
        &mut self,
        (basis, trials): (&Basis, &Trials),
        threads: usize,
        f: &Buffer,
        changes: &Changes,
        newest: (Option<(usize, usize)>, f64),
    ) -> Vec<Overlaps> {
        let grid = &basis.grid;
        let len = grid.cell_len();
        let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(self.history.cells()).enumerate();
        threads::map(
            threads,
            cells,
            || (Maxwellian::new(grid), [len; 2].map(Buffer::zeros)),
            #[inline(always)]
            |(maxwellian, [sum, term]), (index, ((g, f), mut history))| {
                trials.get(basis, index).write(&changes.x[index * basis.len()..][..basis.len()], sum);
                let (from, to) = (changes.from[index], changes.to[index]);
                if to != from {
                    for (gas, sign) in [(to, 1.0), (from, -1.0)] {
                        maxwellian.fit_to(grid, gas);
                        maxwellian.write(grid, term);
                        sum.iter_mut().zip(term.iter()).for_each(|(sum, term)| *sum += sign * term);
                    }
                }
                add_safely(grid, sum, g);
                history.complete(newest, &from, [f, g], [sum, term])
            },
        )
    }

    /// Mixes the next f, and begins a slot of the history, in one pass.
    pub(super) fn mix(&mut self, basis: &Basis, threads: usize, f: &mut Buffer, update: &AndersonUpdate) {
        let grid = &basis.grid;
        let len = grid.cell_len();
        let cells = self.g.chunks_mut(len).zip(f.chunks(len)).zip(self.history.cells());
        threads::map(
            threads,
            cells,
            || Buffer::zeros(len),
            #[inline(always)]
            |change, ((g, f), mut history)| {
                history.extrapolate(update, change);
                g.iter_mut().zip(f).for_each(|(g, f)| *g = f + update.beta * (*g - f));
                add_safely(grid, change, g);
                history.begin(update.slot, [f, g], change);
            },
        );
        self.swap(f);
    }

    /// Makes g the state, and the state g.
    pub(super) fn swap(&mut self, f: &mut Buffer) {
        std::mem::swap(f, &mut self.g);
        self.best.follow_swap();
    }

    pub(super) fn keep(&mut self) {
        self.best = Best::Present;
    }

    pub(super) fn return_to_best(&mut self, f: &mut Buffer) {
        self.best.restore(f, &mut self.g);
    }

    /// Makes f the equilibrium of this gas.
    pub(super) fn reset(&mut self, equation: &Semidiscretization, f: &mut Buffer, gas: Vec<Gas>) {
        self.best.leave_present(f);
        equation.write_equilibria(gas.into_iter(), f);
    }
}

/// Adds M·Σxₖψₖ to each cell of `f`.
pub(super) fn add_trials(basis: &Basis, trials: &Trials, threads: usize, x: &[f64], f: &mut [f64]) {
    let len = basis.grid.cell_len();
    let cells = f.chunks_mut(len).zip(x.chunks(basis.len())).enumerate();
    threads::map(
        threads,
        cells,
        || Buffer::zeros(len),
        |change, (index, (f, x))| {
            trials.get(basis, index).write(x, change);
            add_safely(&basis.grid, change, f);
        },
    );
}
