//! Keeps the invariants through a correction. The moment equations are singular along them, or nearly so.

use nalgebra::{DMatrix, DVector};
use rarefy_kinetic::Team;

use crate::basis::Basis;
use crate::invariants::{Invariants, Kept};
use crate::moments::{MomentEquations, STRICT};
use crate::sums::dot;

/// Each matrix has a column for each invariant, and a row for each moment of each cell of a block.
pub(crate) struct Totals {
    /// What turns the moments of the cells into the invariants.
    tests: DMatrix<f64>,
    /// Residuals with a unit source of one invariant, and none of the others.
    sources: DMatrix<f64>,
    /// Nearly steady changes that add a unit of one invariant, and nothing to the others.
    modes: DMatrix<f64>,
}

impl Totals {
    pub(crate) fn new(
        invariants: &Invariants,
        basis: &Basis,
        equations: &mut dyn MomentEquations,
        team: Team,
    ) -> Self {
        let Invariants { all: invariants, positions } = invariants;
        let matrix = |weight: fn(f64) -> f64| {
            let entries = invariants.iter().flat_map(|Kept { invariant, volumes, .. }| {
                positions.iter().zip(volumes).flat_map(move |(&position, &volume)| {
                    invariant
                        .polynomial(position, basis)
                        .map(|entry| entry * weight(volume))
                        .into_iter()
                        .take(basis.len())
                })
            });
            DMatrix::from_iterator(positions.len() * basis.len(), invariants.len(), entries)
        };
        let tests = matrix(|volume| volume);
        let polynomials = matrix(|volume| f64::from(volume > 0.0));
        let sources = moments_of(equations, basis, &polynomials);
        let sources = &sources * inverse(tests.tr_mul(&sources), team);

        // M times the polynomial is nearly steady. But the scheme does not quite conserve a potential energy, so
        // the equations are only nearly singular along it. One inverse iteration gives their own near-null vector.
        let mut modes = polynomials;
        for index in (0..invariants.len()).filter(|&index| invariants[index].invariant.is_inexact()) {
            let mode = DVector::from_vec(equations.solve(team, sources.column(index).as_slice(), STRICT).0);
            let [square] = team.sum([mode.norm_squared()]);
            modes.set_column(index, &(mode / square.sqrt()));
        }
        let modes = &modes * inverse(tests.tr_mul(&moments_of(equations, basis, &modes)), team);
        Self { tests, sources, modes }
    }

    /// Takes the net source of each invariant out of a residual, since no steady change could cancel it. It is
    /// round-off, or the small error of the scheme in the potential energy.
    pub(crate) fn remove_sources(&self, team: Team, residual: &mut [f64]) {
        for (test, source) in self.tests.column_iter().zip(self.sources.column_iter()) {
            let [amount] = team.sum([dot(test.as_slice(), residual)]);
            residual
                .iter_mut()
                .zip(source.iter())
                .for_each(|(residual, source)| *residual -= amount * source);
        }
    }

    /// Adds to the unknowns `x` these amounts of the invariants.
    pub(crate) fn restore(&self, lacking: &[f64], x: &mut [f64]) {
        for (amount, mode) in lacking.iter().zip(self.modes.column_iter()) {
            x.iter_mut().zip(mode.iter()).for_each(|(x, mode)| *x += amount * mode);
        }
    }
}

/// The moments of the changes whose unknowns are these columns.
pub(crate) fn moments_of(
    equations: &dyn MomentEquations,
    basis: &Basis,
    changes: &DMatrix<f64>,
) -> DMatrix<f64> {
    let mut moments = changes.clone();
    let cells = changes.nrows() / basis.len();
    let pairs = changes.as_slice().chunks(basis.len()).zip(moments.as_mut_slice().chunks_mut(basis.len()));
    pairs.enumerate().for_each(|(index, (x, moments))| equations.moments(index % cells, x, moments));
    moments
}

/// That of the sum of the matrices of all processes.
fn inverse(own: DMatrix<f64>, team: Team) -> DMatrix<f64> {
    let size = own.nrows();
    let matrix = DMatrix::from_vec(size, size, team.sum_each(own.data.into()));
    let inverse = (size > 0).then(|| matrix.lu().try_inverse()).flatten();
    inverse.unwrap_or_else(|| DMatrix::zeros(size, size))
}
