//! The second step of a cycle: the change of each cell that the moment equations ask for.

use nalgebra::DMatrix;
use rarefy_grid::{Conserved, Gas, SpaceGrid};
use rarefy_kinetic::Semidiscretization;

use crate::balance::Ledger;
use crate::basis::{Basis, MOST_MOMENTS};
use crate::distance::NEAR;
use crate::increments::{FAR, LARGEST, compounded, conserved, differential, inner, relative, sum};
use crate::invariants::Invariants;
use crate::moments::{Linearization, MomentEquations, STRICT, moment_equations};
use crate::part::{Change, Swept};
use crate::totals::{Totals, moments_of};

/// The moment equations, and the totals that their corrections must keep.
pub(crate) struct Corrector {
    /// The gas that they are linear about.
    pub(crate) gas: Vec<Gas>,
    equations: Box<dyn MomentEquations>,
    totals: Totals,
}

/// What comes of the moment equations.
pub(crate) struct Correction {
    pub(crate) changes: Vec<Change>,
    /// The largest change of ρ/ρ, u/√T or T/T that they ask for.
    pub(crate) size: f64,
    /// The share of their residual that the linear solver has left.
    pub(crate) left: f64,
    /// Whether they point against the residual.
    pub(crate) runs_backwards: bool,
}

impl Corrector {
    pub(crate) fn new(
        equation: &Semidiscretization,
        basis: &Basis,
        invariants: &Invariants,
        about: &Linearization,
    ) -> Self {
        let mut equations = moment_equations(equation, basis, about);
        let totals = Totals::new(invariants, basis, &mut *equations);
        Self { gas: about.gas.to_vec(), equations, totals }
    }

    /// The changes that cancel the residual of the swept cells, and bring the invariants back to their totals.
    pub(crate) fn correct(
        &mut self,
        equation: &Semidiscretization,
        basis: &Basis,
        ledger: &Ledger,
        cells: &[Swept],
        tolerance: f64,
    ) -> Correction {
        let count = basis.len();
        let lacking = |added: &[Conserved]| {
            ledger.lacking(cells.iter().zip(added).map(|(cell, added)| sum(&cell.conserved, 1.0, added)))
        };
        let mut residual: Vec<f64> = cells.iter().flat_map(|cell| &cell.residual[..count]).copied().collect();
        self.totals.remove_sources(&mut residual);
        let (mut x, mut left) = self.equations.solve(&residual, tolerance);
        if !x.iter().all(|x| x.is_finite()) {
            x.fill(0.0);
            left = 1.0;
        }
        let runs_backwards = opposes(&equation.space, &x, &residual);
        self.totals.restore(&lacking(&self.increments(basis, &x)), &mut x);

        let dimensions = equation.velocity.degrees_of_freedom();
        let mut added = self.increments(basis, &x);
        let from: Vec<Gas> = cells.iter().map(|cell| cell.conserved.gas(&equation.velocity)).collect();
        let steps: Vec<Gas> =
            from.iter().zip(&added).map(|(gas, added)| differential(gas, added, dimensions)).collect();
        let size = from.iter().zip(&steps).map(|(gas, step)| relative(gas, step)).fold(0.0, f64::max);
        let mut to = from.clone();
        // A large correction moves each cell from one Maxwellian to another.
        if size > NEAR && equation.collision.properties().background.is_none() {
            for (cell, x) in x.chunks_mut(count).enumerate() {
                let share = (LARGEST / relative(&from[cell], &steps[cell])).min(1.0);
                to[cell] = compounded(&from[cell], share, &steps[cell]);
                added[cell] = sum(&conserved(&to[cell], dimensions), -1.0, &cells[cell].conserved);
                let rest = self.equations.remove_equilibrium(cell, x);
                x.iter_mut().for_each(|x| *x *= share.min(FAR / rest));
            }
        }
        self.totals.restore(&lacking(&added), &mut x);
        let change = |(cell, unknowns): (usize, &[f64])| {
            let mut x = [0.0; MOST_MOMENTS];
            x[..count].copy_from_slice(unknowns);
            Change { about: self.gas[cell], x, from: from[cell], to: to[cell] }
        };
        Correction { changes: x.chunks(count).enumerate().map(change).collect(), size, left, runs_backwards }
    }

    /// Takes the unknowns `x` of a disturbance through a step in time of 1/`rate`, which the equations must have been
    /// built for. Returns its size before that, in the norm of the entropy.
    pub(crate) fn evolve(&mut self, basis: &Basis, rate: f64, x: &mut Vec<f64>) -> f64 {
        let mut moments = moments_of(&*self.equations, basis, &DMatrix::from_column_slice(x.len(), 1, x));
        let size = inner(x, moments.as_slice()).sqrt();
        self.totals.remove_sources(moments.as_mut_slice());
        *x = self.equations.solve((moments * rate).as_slice(), STRICT).0;
        size
    }

    /// What the unknowns add to the conserved moments of each cell.
    fn increments(&self, basis: &Basis, x: &[f64]) -> Vec<Conserved> {
        let mut moments = vec![0.0; basis.len()];
        let increment = |(cell, x): (usize, &[f64])| {
            self.equations.moments(cell, x, &mut moments);
            basis.conserved_of(&moments)
        };
        x.chunks(basis.len()).enumerate().map(increment).collect()
    }
}

/// Whether ⟨δf, F⟩ < 0 in the inner product of the entropy, by more than half of what the cells could make it.
///
/// The unknowns `x` are the coefficients of δf/M, so that is their product with the moments of F.
fn opposes(space: &SpaceGrid, x: &[f64], residual: &[f64]) -> bool {
    let count = x.len() / space.region().count();
    let cells = space.region().cells().zip(x.chunks(count)).zip(residual.chunks(count));
    let terms = cells.map(|((cell, x), residual)| space.volume(cell) * inner(x, residual));
    terms.map(|term| term + 0.5 * term.abs()).sum::<f64>() < 0.0
}
