//! The second step of a cycle: the change of each cell that the moment equations ask for.

use rarefy_grid::{Conserved, Gas};
use rarefy_kinetic::Semidiscretization;

use crate::basis::{Basis, MOST_MOMENTS};
use crate::increments::{conserved, differential, inner, moved, relative, sum};
use crate::moments::{Linearization, MomentEquations, moment_equations};
use crate::part::{Change, Swept};
use crate::totals::Totals;

/// Above this size, a correction moves each cell from one Maxwellian to another.
const LARGEST_LINEAR: f64 = 0.02;
/// A correction takes at most this share of a cell's ρ or T, and adds at most this much that is out of equilibrium.
pub(crate) const LARGEST: f64 = 0.3;

/// It may add this many times ρ or T, and change u by this many times √T, so that a shock moves a cell in each cycle.
const LARGEST_GAIN: f64 = 3.0;
const LARGEST_KICK: f64 = 1.8;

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
}

impl Corrector {
    pub(crate) fn new(equation: &Semidiscretization, basis: &Basis, about: &Linearization) -> Self {
        let mut equations = moment_equations(equation, basis, about);
        let totals = Totals::new(equation, basis, &mut *equations);
        Self { gas: about.gas.to_vec(), equations, totals }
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
        let lacking = |added: &[Conserved]| -> Vec<Conserved> {
            let lost = start.iter().zip(cells).map(|(start, cell)| sum(start, -1.0, &cell.conserved));
            lost.zip(added).map(|(lost, added)| sum(&lost, -1.0, added)).collect()
        };
        let mut residual: Vec<f64> = cells.iter().flat_map(|cell| &cell.residual[..count]).copied().collect();
        self.totals.remove_sources(&mut residual);
        let (mut x, mut left) = self.equations.solve(&residual, tolerance);
        if !x.iter().all(|x| x.is_finite()) {
            x.fill(0.0);
            left = 1.0;
        }
        self.totals.restore(&lacking(&self.increments(basis, &x)), &mut x);

        let dimensions = equation.velocity.degrees_of_freedom();
        let mut added = self.increments(basis, &x);
        let from: Vec<Gas> = cells.iter().map(|cell| cell.conserved.gas(&equation.velocity)).collect();
        let steps: Vec<Gas> =
            from.iter().zip(&added).map(|(gas, added)| differential(gas, added, dimensions)).collect();
        let size = from.iter().zip(&steps).map(|(gas, step)| relative(gas, step)).fold(0.0, f64::max);
        let mut to = from.clone();
        if size > LARGEST_LINEAR && equation.collision.properties().background.is_none() {
            for (cell, x) in x.chunks_mut(count).enumerate() {
                let share = safe_share(&from[cell], &steps[cell]);
                to[cell] = moved(&from[cell], share, &steps[cell]);
                added[cell] = sum(&conserved(&to[cell], dimensions), -1.0, &cells[cell].conserved);
                let rest = self.equations.remove_equilibrium(cell, x);
                x.iter_mut().for_each(|x| *x *= share.min(LARGEST / rest));
            }
        }
        self.totals.restore(&lacking(&added), &mut x);
        let change = |(cell, unknowns): (usize, &[f64])| {
            let mut x = [0.0; MOST_MOMENTS];
            x[..count].copy_from_slice(unknowns);
            Change { about: self.gas[cell], x, from: from[cell], to: to[cell] }
        };
        Correction { changes: x.chunks(count).enumerate().map(change).collect(), size, left }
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

/// The share of a step that a gas may take in one cycle.
fn safe_share(gas: &Gas, step: &Gas) -> f64 {
    let share = |change: f64| if change > 0.0 { LARGEST_GAIN / change } else { LARGEST / change.abs() };
    let kick = (inner(&step.u, &step.u) / gas.temperature).sqrt();
    [share(step.rho / gas.rho), share(step.temperature / gas.temperature), LARGEST_KICK / kick]
        .into_iter()
        .fold(1.0, f64::min)
}
