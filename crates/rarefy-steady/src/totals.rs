//! Keeps the invariants through a correction. The moment equations are singular along them, or nearly so.

use nalgebra::{DMatrix, DVector};
use rarefy_grid::Conserved;
use rarefy_kinetic::Semidiscretization;

use crate::basis::Basis;
use crate::increments::inner;
use crate::invariants::Invariant;
use crate::moments::MomentEquations;

/// The share of the residual that is left in finding a mode.
const MODE_TOLERANCE: f64 = 1e-4;

/// Each matrix has a column for each invariant, and a row for each moment of each cell.
pub(crate) struct Totals {
    invariants: Vec<Invariant>,
    /// The polynomials whose moments the invariants are.
    polynomials: DMatrix<f64>,
    /// Residuals with a unit source of one invariant, and none of the others.
    sources: DMatrix<f64>,
    /// Nearly steady changes that add a unit of one invariant, and nothing to the others.
    modes: DMatrix<f64>,
}

impl Totals {
    pub(crate) fn new(
        equation: &Semidiscretization,
        basis: &Basis,
        equations: &mut dyn MomentEquations,
    ) -> Self {
        let invariants = Invariant::all(equation);
        let in_cell = |invariant: &Invariant, position| {
            invariant.polynomial(position, basis).into_iter().take(basis.len())
        };
        let entries = invariants.iter().flat_map(|invariant| {
            equation.space.centres().flat_map(move |position| in_cell(invariant, position))
        });
        let polynomials =
            DMatrix::from_iterator(equation.space.region().count() * basis.len(), invariants.len(), entries);
        let sources = moments_of(equations, basis, &polynomials);
        let sources = &sources * inverse(polynomials.tr_mul(&sources));

        // M times the polynomial is nearly steady. But the scheme does not quite conserve a potential energy, so
        // the equations amplify that mode by a finite amount, and only the very mode takes that out again.
        let mut modes = polynomials.clone();
        for index in (0..invariants.len()).filter(|&index| invariants[index].has_potential()) {
            let mode = DVector::from_vec(equations.solve(sources.column(index).as_slice(), MODE_TOLERANCE).0);
            modes.set_column(index, &mode.normalize());
        }
        let modes = &modes * inverse(polynomials.tr_mul(&moments_of(equations, basis, &modes)));
        Self { invariants, polynomials, sources, modes }
    }

    /// Takes the net source of each invariant out of a residual, since no steady change could cancel it. It is
    /// round-off, or the small error of the scheme in the potential energy.
    pub(crate) fn remove_sources(&self, residual: &mut [f64]) {
        for (polynomial, source) in self.polynomials.column_iter().zip(self.sources.column_iter()) {
            let amount = inner(polynomial.as_slice(), residual);
            residual
                .iter_mut()
                .zip(source.iter())
                .for_each(|(residual, source)| *residual -= amount * source);
        }
    }

    /// Adds to the unknowns `x` the invariants of what each cell lacks.
    pub(crate) fn restore(&self, equation: &Semidiscretization, lacking: &[Conserved], x: &mut [f64]) {
        for (invariant, mode) in self.invariants.iter().zip(self.modes.column_iter()) {
            let amount: f64 = equation
                .space
                .centres()
                .zip(lacking)
                .map(|(position, cell)| invariant.of(position, cell))
                .sum();
            x.iter_mut().zip(mode.iter()).for_each(|(x, mode)| *x += amount * mode);
        }
    }
}

/// The moments of the changes whose unknowns are these columns.
fn moments_of(equations: &dyn MomentEquations, basis: &Basis, changes: &DMatrix<f64>) -> DMatrix<f64> {
    let mut moments = changes.clone();
    let cells = changes.nrows() / basis.len();
    let pairs = changes.as_slice().chunks(basis.len()).zip(moments.as_mut_slice().chunks_mut(basis.len()));
    pairs.enumerate().for_each(|(index, (x, moments))| equations.moments(index % cells, x, moments));
    moments
}

fn inverse(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let size = matrix.nrows();
    let inverse = (size > 0).then(|| matrix.lu().try_inverse()).flatten();
    inverse.unwrap_or_else(|| DMatrix::zeros(size, size))
}
