//! A collision term that a program supplies.

use std::fmt;
use std::sync::Arc;

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Gas, VelocityGrid};

use super::bgk::Bgk;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Outcome, Properties, Rates};
use crate::relaxation::{Equilibrium, Relaxation};

/// Writes a cell's collision term, in units of ν/ε, at each unknown.
pub type CustomTerm = dyn Fn(&CellValues, &mut [f64]) + Send + Sync;

/// A model that is known only by its values.
#[derive(Clone)]
pub struct Custom {
    /// The term.
    pub term: Arc<CustomTerm>,
    /// Its slowest and fastest relaxation rates, in units of ν/ε.
    pub rates: [f64; 2],
}

impl fmt::Debug for Custom {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Custom").field("rates", &self.rates).finish_non_exhaustive()
    }
}

impl Operator for Custom {
    type WorkSpace<S: Simd> = (Relaxation<S>, Translator);

    fn properties(&self) -> Properties {
        Properties { has_implicit_stage: false, rates: Rates::Bounded(self.rates), ..Bgk.properties() }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        (Relaxation::new(simd, grid, Equilibrium::Discrete), Translator::new(grid))
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, simd: S, work: &mut Self::WorkSpace<S>, batch: Batch) {
        assert!(batch.h == 0.0, "a custom model has no implicit stage");
        let (relaxation, translator) = work;
        relaxation.find_equilibria(&batch);
        simd.outlined(
            #[inline(always)]
            || translator.write_terms(self, relaxation, batch),
        );
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        // BGK stands in for it, at any rate in its range.
        Modes::conserving(nodes, 1.0)
    }
}

/// A cell as values at the nodes, without the weights and the padding of its storage.
#[derive(Clone, Debug)]
pub struct CellValues {
    /// The moments of f.
    pub gas: Gas,
    /// The velocity of each node.
    pub velocities: Vec<[f64; 3]>,
    /// The quadrature weight of each node.
    pub weights: Vec<f64>,
    /// f at each unknown.
    pub f: Vec<f64>,
    /// The discrete Maxwellian at each unknown.
    pub maxwellian: Vec<f64>,
}

/// One thread's work space for a [`Custom`] model.
#[derive(Clone, Debug)]
pub(crate) struct Translator {
    /// The place of each unknown in a stored cell.
    slots: Vec<usize>,
    values: CellValues,
    term: Vec<f64>,
}

impl Translator {
    fn new(grid: &VelocityGrid) -> Self {
        let slots: Vec<usize> = grid.slots().collect();
        let (nodes, zeros) = (&slots[..slots.len() / grid.components()], vec![0.0; slots.len()]);
        let values = CellValues {
            gas: Gas::UNIT,
            velocities: nodes.iter().map(|&slot| grid.velocity(slot)).collect(),
            weights: nodes.iter().map(|&slot| grid.weight(slot)).collect(),
            f: zeros.clone(),
            maxwellian: zeros.clone(),
        };
        Self { slots, values, term: zeros }
    }

    /// Writes the terms of a batch that has found its equilibria.
    #[inline(always)]
    fn write_terms<S: Simd>(&mut self, custom: &Custom, work: &mut Relaxation<S>, mut batch: Batch) {
        let rates = work.find_rates(&mut batch);
        let Relaxation { maxwellians, correction, .. } = work;
        let len = batch.grid.cell_len();
        for (lane, outcome) in batch.outcomes.iter_mut().enumerate() {
            let term = &mut batch.terms[lane * len..][..len];
            if *outcome == Outcome::Regular {
                correction.write_maxwellian(maxwellians, batch.grid, lane, term);
                self.write_term(custom, maxwellians.gas.lane(lane), &batch.cells[lane * len..], term);
                // The term's moments need not be small, so a second pass removes the round-off of the first.
                for _ in 0..2 {
                    correction.conserve(maxwellians, batch.grid, lane, term);
                }
                term.iter_mut().for_each(|value| *value *= rates.lane(lane));
            }
            if *outcome == Outcome::Troubled || !term.iter().all(|value| value.is_finite()) {
                *outcome = Outcome::Troubled;
                term.fill(0.0);
            }
        }
    }

    /// Replaces the Maxwellian in `stored` by the model's term for a cell of this gas.
    fn write_term(&mut self, custom: &Custom, gas: Gas, cell: &[f64], stored: &mut [f64]) {
        let values = &mut self.values;
        values.gas = gas;
        for (unknown, (&slot, weight)) in self.slots.iter().zip(values.weights.iter().cycle()).enumerate() {
            values.f[unknown] = cell[slot] / weight;
            values.maxwellian[unknown] = stored[slot] / weight;
        }
        // What the model leaves unwritten then fails the run, instead of passing for another cell's term.
        self.term.fill(f64::NAN);
        (custom.term)(values, &mut self.term);
        for ((&slot, weight), term) in self.slots.iter().zip(values.weights.iter().cycle()).zip(&self.term) {
            stored[slot] = weight * term;
        }
    }
}
