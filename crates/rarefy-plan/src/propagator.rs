//! The matrix of one step of a linear equation.

use faer::Mat;
use faer::linalg::solvers::Solve;
use rarefy_collision::{Deflated, DiagonalPlusLowRank, Jacobian, Linearization, Symbols, eigenvalues};
use rarefy_time::{Base, Complex64, Integrator, Method, System, Term, Update};

type Matrix = Mat<Complex64>;
type Derivative<'a> = dyn FnMut(Term, &Matrix) -> Matrix + 'a;

/// Steps the identity. `derivative` applies a term of the equation to each column of a matrix.
pub(crate) fn propagator(
    method: &Method,
    step: f64,
    size: usize,
    derivative: &dyn Fn(Term, &Matrix) -> Matrix,
) -> Matrix {
    stepped(method, step, Mat::identity(size, size), &mut |term, state| derivative(term, state))
}

/// The eigenvalues of the matrix of an IMEX step at the collision rate `rate`, the largest first.
pub fn split_amplifications(
    operator: &Linearization,
    rate: f64,
    symbols: &Symbols,
    method: &Method,
    step: f64,
) -> Option<Vec<Complex64>> {
    let deflated = operator.deflated(rate, symbols);
    let mut factors = split_propagator(&deflated, method, step).eigenvalues()?;
    let alone = |&transport: &Complex64| method.split_amplification(transport, (-deflated.bulk).into(), step);
    factors.extend(deflated.uncoupled.iter().map(alone));
    factors.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    Some(factors)
}

/// The same as [`split_amplifications`] in any order, by a dense solve, as its check.
pub fn dense_split_amplifications(
    operator: &Linearization,
    rate: f64,
    symbols: &Symbols,
    method: &Method,
    step: f64,
) -> Option<Vec<Complex64>> {
    let diagonal = operator.transport(symbols);
    let size = diagonal.len();
    eigenvalues(propagator(method, step, size, &|term, state| {
        if let Term::Implicit(h) = term {
            operator.implicit_term(rate, h, state)
        } else {
            Mat::from_fn(size, size, |i, j| diagonal[i] * state[(i, j)])
        }
    }))
}

/// The same for an operator with a penalty, from its Jacobian and that of its `remainder`.
pub fn penalised_amplifications(
    whole: &Jacobian,
    remainder: &Jacobian,
    transport: &[Complex64],
    method: &Method,
    step: f64,
) -> Option<Vec<Complex64>> {
    let mut factors = Vec::new();
    for (whole, explicit) in whole.blocks(transport).zip(remainder.blocks(transport)) {
        let size = whole.nrows();
        let penalty = whole - &explicit;
        factors.extend(eigenvalues(propagator(method, step, size, &|term, state| {
            let Term::Implicit(h) = term else { return &explicit * state };
            let stage = Mat::from_fn(size, size, |i, j| f64::from(i == j) - h * penalty[(i, j)]);
            stage.partial_piv_lu().solve(&penalty * state)
        }))?);
    }
    factors.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    Some(factors)
}

/// The matrix of an IMEX step on the coupled unknowns.
///
/// Every stage is a matrix X = diag(x) + WVᵀ, which is stepped as the columns [x W]. All stages share V.
/// An implicit term is βX + UC(XᵀU)ᵀ with a diagonal C, so it appends UC to W and XᵀU to V.
pub fn split_propagator(operator: &Deflated, method: &Method, step: f64) -> DiagonalPlusLowRank {
    let shapes = &operator.shapes;
    let (size, modes) = shapes.shape();
    let rank = modes * method.evaluations_per_step() as usize;
    let mut right = Matrix::zeros(size, rank);
    let mut filled = 0;
    let identity = Mat::from_fn(size, 1 + rank, |_, j| f64::from(j == 0).into());
    let columns = stepped(method, step, identity, &mut |term, state| {
        let Term::Implicit(h) = term else {
            return Mat::from_fn(size, 1 + rank, |i, j| operator.coupled[i] * state[(i, j)]);
        };
        let factor = |rate: f64| -rate / (1.0 + rate * h);
        let bulk = factor(operator.bulk);
        let mut terms = Mat::from_fn(size, 1 + rank, |i, j| state[(i, j)] * bulk);
        let earlier = &right * (state.subcols(1, rank).transpose() * shapes);
        for (k, &rate) in operator.rates.iter().enumerate() {
            for i in 0..size {
                right[(i, filled + k)] = state[(i, 0)] * shapes[(i, k)] + earlier[(i, k)];
                terms[(i, 1 + filled + k)] = shapes[(i, k)] * (factor(rate) - bulk);
            }
        }
        filled += modes;
        terms
    });
    DiagonalPlusLowRank {
        diagonal: columns.col_as_slice(0).to_vec(),
        left: columns.subcols(1, rank).to_owned(),
        right,
    }
}

fn stepped(method: &Method, step: f64, mut state: Matrix, derivative: &mut Derivative) -> Matrix {
    let mut system = Linear { shape: state.shape(), derivative };
    Integrator::new().step(method, &mut system, 0.0, step, &mut state);
    state
}

struct Linear<F> {
    shape: (usize, usize),
    derivative: F,
}

impl<F: FnMut(Term, &Matrix) -> Matrix> System for Linear<F> {
    type State = Matrix;

    fn allocate(&self) -> Matrix {
        Mat::zeros(self.shape.0, self.shape.1)
    }

    fn evaluate(&mut self, term: Term, _: f64, state: &Matrix, updates: &mut [Update<Matrix>]) {
        let derivative = (self.derivative)(term, state);
        for update in updates {
            match update.base {
                Base::Zero => update.target.fill(Complex64::ZERO),
                Base::Target => {}
                Base::State(base) => update.target.copy_from(base),
            }
            for column in 0..derivative.ncols() {
                let sums = update.target.col_as_slice_mut(column).iter_mut();
                sums.zip(derivative.col_as_slice(column))
                    .for_each(|(sum, slope)| *sum += slope * update.weight);
            }
        }
    }
}
