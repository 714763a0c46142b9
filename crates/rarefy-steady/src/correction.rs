//! The second step of a cycle: the change of each cell that the moment equations ask for.

use std::array::from_fn;

use nalgebra::{DMatrix, DVector};
use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::Semidiscretization;

use crate::basis::{Basis, MOST_MOMENTS};
use crate::increments::{conserved, differential, inner, moved, relative, sum};
use crate::invariants::Invariant;
use crate::linear::knob;
use crate::moments::{Linearization, MomentEquations, moment_equations};
use crate::part::{Change, Swept};

/// Above this size, a correction moves each cell from one Maxwellian to another.
const LARGEST_LINEAR: f64 = 0.02;
/// No cell's ρ/ρ, u/√T or T/T is corrected by more than this in a cycle.
pub(crate) const LARGEST: f64 = 0.3;

/// The moment equations, and the totals that their corrections must keep.
pub(crate) struct Corrector {
    /// The gas that they are linear about.
    pub(crate) gas: Vec<Gas>,
    equations: Box<dyn MomentEquations>,
    invariants: Vec<Invariant>,
    /// The polynomial of each invariant in each cell.
    polynomials: Vec<Vec<[f64; MOST_MOMENTS]>>,
    /// From amounts of the invariants to the factors of M times their polynomials that hold those amounts.
    inverse_gram: DMatrix<f64>,
}

/// What comes of the moment equations.
pub(crate) struct Correction {
    pub(crate) changes: Vec<Change>,
    /// The largest change of ρ/ρ, u/√T or T/T that they ask for.
    pub(crate) size: f64,
    /// The share of their residual that the linear solver has left.
    pub(crate) left: f64,
}

impl Corrector {
    pub(crate) fn new(equation: &Semidiscretization, basis: &Basis, about: &Linearization) -> Self {
        let equations = moment_equations(equation, basis, about);
        let invariants = Invariant::all(equation);
        let in_cells = |invariant: &Invariant| {
            equation.space.centres().map(|x| invariant.polynomial(x, basis)).collect()
        };
        let polynomials: Vec<Vec<_>> = invariants.iter().map(in_cells).collect();
        let mut gram = DMatrix::zeros(polynomials.len(), polynomials.len());
        let mut moments = vec![0.0; basis.len()];
        for cell in 0..about.gas.len() {
            for (j, trial) in polynomials.iter().enumerate() {
                equations.moments(cell, &trial[cell][..basis.len()], &mut moments);
                polynomials
                    .iter()
                    .enumerate()
                    .for_each(|(i, test)| gram[(i, j)] += inner(&test[cell], &moments));
            }
        }
        let inverse_gram = gram.clone().lu().try_inverse().unwrap_or(gram * 0.0);
        Self { gas: about.gas.to_vec(), equations, invariants, polynomials, inverse_gram }
    }

    /// The changes that cancel the residual of the swept cells, and bring the invariants back to those at the `start`.
    pub(crate) fn correct(
        &mut self,
        equation: &Semidiscretization,
        basis: &Basis,
        start: &[Conserved],
        cells: &[Swept],
        tolerance: f64,
    ) -> Correction {
        let count = basis.len();
        let mut residual: Vec<f64> = cells.iter().flat_map(|cell| &cell.residual[..count]).copied().collect();
        self.remove_sources(count, &mut residual);
        let (x, left) = self.equations.solve(&residual, tolerance);

        let mut moments = vec![0.0; count];
        let increment = |(cell, x): (usize, &[f64])| {
            self.equations.moments(cell, x, &mut moments);
            basis.conserved_of(&moments)
        };
        let increments: Vec<Conserved> = x.chunks(count).enumerate().map(increment).collect();
        let dimensions = equation.velocity.degrees_of_freedom();
        let gas: Vec<Gas> = cells.iter().map(|cell| cell.conserved.gas(&equation.velocity)).collect();
        let steps: Vec<Gas> =
            gas.iter().zip(&increments).map(|(gas, added)| differential(gas, added, dimensions)).collect();
        let size = gas.iter().zip(&steps).map(|(gas, step)| relative(gas, step)).fold(0.0, f64::max);
        let is_linear = size < LARGEST_LINEAR || equation.collision.properties().background.is_some();
        let largest = knob("KX", LARGEST);

        let mut changes = Vec::with_capacity(cells.len());
        let mut deficits = DVector::zeros(self.invariants.len());
        for (cell, position) in equation.space.centres().enumerate() {
            let mut change =
                Change { about: self.gas[cell], x: [0.0; MOST_MOMENTS], from: gas[cell], to: gas[cell] };
            let mut added = Conserved::default();
            if size.is_finite() {
                change.x[..count].copy_from_slice(&x[cell * count..][..count]);
                added = increments[cell];
            }
            if size.is_finite() && !is_linear {
                let share = (largest / relative(&gas[cell], &steps[cell])).min(1.0);
                change.to = moved(&gas[cell], share, &steps[cell]);
                added = sum(&conserved(&change.to, dimensions), -1.0, &cells[cell].conserved);
                let rest = self.equations.remove_equilibrium(cell, &mut change.x[..count]);
                change.x = change.x.map(|x| x * share.min(largest / rest));
            }
            let lacking = sum(&sum(&start[cell], -1.0, &cells[cell].conserved), -1.0, &added);
            deficits
                .iter_mut()
                .zip(&self.invariants)
                .for_each(|(sum, invariant)| *sum += invariant.of(position, &lacking));
            changes.push(change);
        }
        for (factor, polynomials) in (&self.inverse_gram * deficits).iter().zip(&self.polynomials) {
            for (change, polynomial) in changes.iter_mut().zip(polynomials) {
                change.x = from_fn(|k| change.x[k] + factor * polynomial[k]);
            }
        }
        Correction { changes, size, left }
    }

    /// Takes the net source of each invariant out of a residual, since no steady change could cancel it. It is
    /// round-off, or the small error of the scheme in the potential energy.
    fn remove_sources(&self, count: usize, residual: &mut [f64]) {
        let total = |polynomials: &Vec<[f64; MOST_MOMENTS]>| {
            polynomials.iter().zip(residual.chunks(count)).map(|(p, r)| inner(p, r)).sum()
        };
        let sources = DVector::from_iterator(self.polynomials.len(), self.polynomials.iter().map(total));
        let mut moments = vec![0.0; count];
        for (factor, polynomials) in (&self.inverse_gram * sources).iter().zip(&self.polynomials) {
            for (cell, residual) in residual.chunks_mut(count).enumerate() {
                self.equations.moments(cell, &polynomials[cell][..count], &mut moments);
                residual.iter_mut().zip(&moments).for_each(|(residual, moment)| *residual -= factor * moment);
            }
        }
    }
}
