//! What the BGK family shares: the equilibrium of each cell of a batch, and relaxation towards it.
//!
//! The phases are generic over the instruction set alone, so all models use one compiled copy.

use rarefy_grid::simd::{Lanes, MAX_LANES, Pack, Simd};
use rarefy_grid::{Conserved, VelocityGrid, sum_invariants};

use crate::correction::Correction;
use crate::gram::Invariants;
use crate::lanes::Sums;
use crate::maxwellians::{Fit, Maxwellians};
use crate::mild::{LARGEST_SHARE, write_mild_steps};
use crate::operator::{Batch, Factors, Outcome};

/// Which Maxwellian a cell relaxes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Equilibrium {
    /// The one with the discrete moments of f.
    Discrete,
    /// The continuous one, sampled at the nodes.
    Sampled,
}

/// The work space of a model of the BGK family.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation<S: Simd> {
    pub(crate) maxwellians: Maxwellians<S>,
    pub(crate) correction: Correction<S>,
    equilibrium: Equilibrium,
}

impl<S: Simd> Relaxation<S> {
    pub(crate) fn new(simd: S, grid: &VelocityGrid, equilibrium: Equilibrium) -> Self {
        Self {
            maxwellians: Maxwellians::new(simd, grid),
            correction: Correction::new(simd, grid),
            equilibrium,
        }
    }

    /// Finds the gas and the Maxwellian of each cell.
    #[inline(never)]
    pub(crate) fn find_equilibria(&mut self, batch: &Batch) {
        let simd = self.maxwellians.simd;
        simd.outlined(
            #[inline(always)]
            || {
                let mut sums =
                    Sums::of(simd, batch.grid, if batch.sums.is_empty() { batch.cells } else { &[] });
                for (lane, &known) in batch.sums.iter().enumerate() {
                    sums.set_lane(lane, known);
                }
                let gas = sums.gases(batch.grid);
                match self.equilibrium {
                    Equilibrium::Discrete => self.maxwellians.fit(batch.grid, gas),
                    Equilibrium::Sampled => _ = self.maxwellians.sample(batch.grid, gas),
                }
            },
        );
    }

    /// Returns ν/ε of each cell. Those without a rate or an equilibrium become troubled, and the rest regular.
    #[inline(always)]
    pub(crate) fn find_rates(&self, batch: &mut Batch) -> Pack<S> {
        let mut rates = self.maxwellians.simd.splat(0.0);
        for lane in 0..batch.outcomes.len() {
            let has_equilibrium = self.maxwellians.fits[lane] != Fit::Impossible;
            let rate =
                if has_equilibrium { batch.rate(lane, &self.maxwellians.gas.lane(lane)) } else { None };
            batch.outcomes[lane] = if rate.is_some() { Outcome::Regular } else { Outcome::Troubled };
            rates.set_lane(lane, rate.unwrap_or(0.0));
        }
        rates
    }

    /// Writes the terms of BGK.
    #[inline(always)]
    pub(crate) fn relax(&mut self, mut batch: Batch) {
        self.maxwellians.simd.outlined(
            #[inline(always)]
            || {
                let rates = implicit(self.find_rates(&mut batch), batch.h);
                self.write_differences(&mut batch, rates);
                let len = batch.grid.cell_len();
                for (lane, &outcome) in batch.outcomes.iter().enumerate() {
                    // If M lacks the moments of f by far, the round-off of their removal has to be removed too.
                    if self.maxwellians.fits[lane] == Fit::Approximate && outcome != Outcome::Troubled {
                        let term = &mut batch.terms[lane * len..][..len];
                        self.correction.conserve(&self.maxwellians, batch.grid, lane, term);
                    }
                }
            },
        );
    }

    /// The same as factors, for each cell that has a plain Maxwellian. A step needs no more if it magnifies no round-off.
    #[inline(always)]
    pub(crate) fn relax_in_factors(&mut self, mut batch: Batch, Factors { step, relaxed, first }: Factors) {
        let simd = self.maxwellians.simd;
        simd.outlined(
            #[inline(always)]
            || {
                let (grid, count) = (batch.grid, batch.outcomes.len());
                let rates = self.find_rates(&mut batch);
                let shares = rates * step.unwrap_or(0.0);
                let mut has_factors = [false; MAX_LANES];
                for (lane, has_factors) in has_factors[..count].iter_mut().enumerate() {
                    *has_factors = self.maxwellians.fits[lane] == Fit::Exact
                        && batch.outcomes[lane] == Outcome::Regular
                        && shares.lane(lane).abs() <= LARGEST_SHARE;
                }
                if has_factors[..count].contains(&false) {
                    self.relax(batch.part(0, count));
                    if let Some(step) = step {
                        take_step(simd, step, batch.cells, batch.terms);
                    }
                }
                let lanes = (0..count).filter(|&lane| has_factors[lane]).map(|lane| (lane, first + lane));
                if step.is_some() {
                    return write_mild_steps(&mut self.maxwellians, grid, shares, lanes, relaxed);
                }
                self.cancel_excess(&batch, rates);
                for (lane, cell) in lanes {
                    self.correction.write_factors(&self.maxwellians, grid, lane, relaxed, cell);
                }
            },
        );
    }

    /// Makes the correction `factor`·(M − f), without conserved moments.
    ///
    /// Those of M − f are round-off and Newton's last error. They are removed before a division by ε could magnify them,
    /// or they could pass for a heat flux or a stress.
    #[inline(never)]
    fn cancel_excess(&mut self, batch: &Batch, factor: Pack<S>) {
        let Self { maxwellians, correction, equilibrium } = self;
        let Batch { grid, cells, .. } = *batch;
        let simd = maxwellians.simd;
        simd.outlined(
            #[inline(always)]
            || {
                let mut polynomial = Invariants::constant(simd, 0.0);
                if *equilibrium == Equilibrium::Discrete {
                    let mut excess = Sums::zero(simd);
                    for lane in 0..batch.outcomes.len() {
                        excess.set_lane(
                            lane,
                            excess_over(maxwellians, grid, lane, &cells[lane * grid.cell_len()..]),
                        );
                    }
                    polynomial = maxwellians.cancelling(&excess);
                }
                correction.set(maxwellians, grid, polynomial, factor);
            },
        );
    }

    /// Writes `factor`·(M − f), and zeros for troubled cells.
    #[inline(never)]
    pub(crate) fn write_differences(&mut self, batch: &mut Batch, factor: Pack<S>) {
        self.cancel_excess(batch, factor);
        let Self { maxwellians, correction, .. } = self;
        let Batch { grid, cells, .. } = *batch;
        let simd = maxwellians.simd;
        let len = grid.cell_len();
        simd.outlined(
            #[inline(always)]
            || {
                for (lane, &outcome) in batch.outcomes.iter().enumerate() {
                    let term = &mut batch.terms[lane * len..][..len];
                    if outcome == Outcome::Troubled {
                        term.fill(0.0);
                    } else {
                        correction.write_difference(maxwellians, grid, lane, &cells[lane * len..], term);
                    }
                }
            },
        );
    }

    /// Turns a model's own differences, its targets minus f, into the terms that relax to them at these rates.
    #[inline(never)]
    pub(crate) fn relax_to_targets(&mut self, batch: Batch, rates: Pack<S>) {
        let Self { maxwellians, correction, .. } = self;
        let Batch { grid, h, terms, outcomes, .. } = batch;
        let simd = maxwellians.simd;
        simd.outlined(
            #[inline(always)]
            || {
                let polynomial = maxwellians.cancelling(&Sums::of(simd, grid, terms));
                correction.set(maxwellians, grid, polynomial, implicit(rates, h));
                for (lane, &outcome) in outcomes.iter().enumerate() {
                    if outcome != Outcome::Troubled {
                        correction.add_to(maxwellians, grid, lane, &mut terms[lane * grid.cell_len()..]);
                    }
                }
            },
        );
    }
}

/// Turns the `terms` Q of some cells into f + `step`·Q.
#[inline(always)]
fn take_step<S: Simd>(simd: S, step: f64, cells: &[f64], terms: &mut [f64]) {
    let count = cells.len() / S::F64_LANES;
    let (f, mut next) = (simd.read(cells, count), simd.write(terms, count));
    for i in 0..count {
        next.set(i, next.at(i).mul_add(step, f.at(i)));
    }
}

/// Collisions keep the moments that M depends on, so the implicit stage is relaxation at this slower rate.
#[inline(always)]
fn implicit<S: Simd>(rates: Pack<S>, h: f64) -> Pack<S> {
    rates / (1.0 + rates * h)
}

/// The conserved moments of M − f, with each node rounded as [`Correction::write_difference`] rounds it.
#[inline(always)]
fn excess_over<S: Simd>(m: &Maxwellians<S>, grid: &VelocityGrid, lane: usize, f: &[f64]) -> Conserved {
    let simd = m.simd;
    let columns = grid.row_len() / S::F64_LANES;
    let rows = &m.rows[..grid.rows().len()];
    let count = columns * rows.len();
    let along_x = simd.read(m.columns(grid, lane), columns);
    let mut sums = sum_invariants(
        simd,
        grid,
        f,
        #[inline(always)]
        |column, row, mass| along_x.at(column).mul_add(rows[row].lane(lane), -mass),
    );
    if grid.reduced() > 0 {
        let energies = simd.read(&f[grid.component_len()..], count);
        let mut total = simd.splat(0.0);
        for column in 0..columns {
            let energy = along_x.at(column) * m.reduced_energy(grid, lane);
            let mut column_total = simd.splat(0.0);
            for (row, mass) in rows.iter().enumerate() {
                column_total += energy.mul_add(mass.lane(lane), -energies.at(row * columns + column));
            }
            total += column_total;
        }
        sums.energy += total.sum();
    }
    sums
}
