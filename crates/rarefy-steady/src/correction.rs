//! The second step of a cycle: the change of each cell that the moment equations ask for.

use nalgebra::DMatrix;
use rarefy_grid::{Conserved, Gas, Region, SpaceGrid};
use rarefy_kinetic::{Semidiscretization, Team};

use crate::basis::{Basis, MOST_MOMENTS};
use crate::distance::NEAR;
use crate::increments::{FAR, LARGEST, compounded, conserved, differential, relative, sum};
use crate::invariants::Invariants;
use crate::moments::{MomentEquations, STRICT};
use crate::sums::dot;
use crate::threads;
use crate::totals::{Totals, moments_of};

/// The moment equations of a block, and the totals that their corrections must keep.
pub(crate) struct Corrector {
    equations: Box<dyn MomentEquations>,
    own: Region,
    totals: Totals,
}

/// M(`to`) − M(`from`) + M·Σxₖψₖ in each cell of a block, with the M that the equations are linear about.
pub(crate) struct Changes {
    pub(crate) x: Vec<f64>,
    pub(crate) from: Vec<Gas>,
    pub(crate) to: Vec<Gas>,
}

/// What comes of the moment equations of all blocks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Correction {
    /// The largest change of ρ/ρ, u/√T or T/T that they ask for.
    pub(crate) size: f64,
    /// The share of their residual that the linear solver has left.
    pub(crate) left: f64,
    /// Whether they point against the residual.
    pub(crate) runs_backwards: bool,
}

impl Corrector {
    pub(crate) fn new(
        mut equations: Box<dyn MomentEquations>,
        own: Region,
        basis: &Basis,
        invariants: &Invariants,
        team: Team,
    ) -> Self {
        Self { totals: Totals::new(invariants, basis, &mut *equations, team), equations, own }
    }

    /// The changes that cancel the `residual` of the swept `cells`, and bring the invariants back to their totals.
    pub(crate) fn correct(
        &mut self,
        (equation, basis, team): (&Semidiscretization, &Basis, Team),
        (invariants, totals): (&Invariants, &[f64]),
        cells: &[Conserved],
        residual: &mut [f64],
        tolerance: f64,
    ) -> (Changes, Correction) {
        let lacking = |added: &[Conserved]| -> Vec<f64> {
            let own = invariants.totals(cells.iter().zip(added).map(|(cell, added)| sum(cell, 1.0, added)));
            totals.iter().zip(team.sum_each(own)).map(|(wanted, total)| wanted - total).collect()
        };
        self.totals.remove_sources(team, residual);
        let (mut x, mut left) = self.equations.solve(team, residual, tolerance);
        if team.max(f64::from(!x.iter().all(|x| x.is_finite()))) > 0.0 {
            x.fill(0.0);
            left = 1.0;
        }
        let runs_backwards = self.opposes(&equation.space, team, &x, residual);
        self.totals.restore(&lacking(&self.increments(basis, team, &x)), &mut x);

        let dimensions = equation.velocity.degrees_of_freedom();
        let mut added = self.increments(basis, team, &x);
        let from: Vec<Gas> = cells.iter().map(|cell| cell.gas(&equation.velocity)).collect();
        let steps: Vec<Gas> =
            from.iter().zip(&added).map(|(gas, added)| differential(gas, added, dimensions)).collect();
        let size =
            team.max(from.iter().zip(&steps).map(|(gas, step)| relative(gas, step)).fold(0.0, f64::max));
        let mut to = from.clone();
        // A large correction moves each cell from one Maxwellian to another.
        if size > NEAR && equation.collision.properties().background.is_none() {
            for (cell, x) in x.chunks_mut(basis.len()).enumerate() {
                let share = (LARGEST / relative(&from[cell], &steps[cell])).min(1.0);
                to[cell] = compounded(&from[cell], share, &steps[cell]);
                added[cell] = sum(&conserved(&to[cell], dimensions), -1.0, &cells[cell]);
                let rest = self.equations.remove_equilibrium(cell, x);
                x.iter_mut().for_each(|x| *x *= share.min(FAR / rest));
            }
        }
        self.totals.restore(&lacking(&added), &mut x);
        (Changes { x, from, to }, Correction { size, left, runs_backwards })
    }

    /// The unknowns of a nearly steady change that adds these `amounts` of the invariants.
    pub(crate) fn adding(&self, basis: &Basis, amounts: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; self.own.count() * basis.len()];
        self.totals.restore(amounts, &mut x);
        x
    }

    /// Takes the unknowns `x` of a disturbance through a step in time of 1/`rate`, which the equations must have been
    /// built for. Returns its size before that, in the norm of the entropy.
    pub(crate) fn evolve(&mut self, basis: &Basis, team: Team, rate: f64, x: &mut Vec<f64>) -> f64 {
        let mut moments = moments_of(&*self.equations, basis, &DMatrix::from_column_slice(x.len(), 1, x));
        let [size] = team.sum([dot(x, moments.as_slice())]).map(f64::sqrt);
        self.totals.remove_sources(team, moments.as_mut_slice());
        *x = self.equations.solve(team, (moments * rate).as_slice(), STRICT).0;
        size
    }

    /// What the unknowns add to the conserved moments of each cell.
    fn increments(&self, basis: &Basis, team: Team, x: &[f64]) -> Vec<Conserved> {
        let increment = |moments: &mut [f64; MOST_MOMENTS], (cell, x): (usize, &[f64])| {
            self.equations.moments(cell, x, &mut moments[..basis.conserved]);
            basis.conserved_of(moments)
        };
        threads::map(team.threads, x.chunks(basis.len()).enumerate(), Default::default, increment)
    }

    /// Whether ⟨δf, F⟩ < 0 in the inner product of the entropy, by more than half of what the cells could make it.
    ///
    /// The unknowns `x` are the coefficients of δf/M, so that is their product with the moments of F.
    fn opposes(&self, space: &SpaceGrid, team: Team, x: &[f64], residual: &[f64]) -> bool {
        let count = x.len() / self.own.count();
        let cells = self.own.cells().zip(x.chunks(count)).zip(residual.chunks(count));
        let terms = cells.map(|((cell, x), residual)| space.volume(cell) * dot(x, residual));
        team.sum([terms.map(|term| term + 0.5 * term.abs()).sum()])[0] < 0.0
    }
}
