//! The matrix of one step of a linear equation.

use faer::Mat;
use rarefy_time::{Base, Complex64, Integrator, Method, System, Term, Update};

type Matrix = Mat<Complex64>;

/// Steps the identity. `slope` applies a term of the equation to each column of a matrix.
pub(crate) fn propagator(
    method: &Method,
    step: f64,
    size: usize,
    slope: impl Fn(Term, &Matrix) -> Matrix,
) -> Matrix {
    let mut matrix = Mat::identity(size, size);
    Integrator::new().step(method, &mut Linear { size, slope }, 0.0, step, &mut matrix);
    matrix
}

struct Linear<F> {
    size: usize,
    slope: F,
}

impl<F: Fn(Term, &Matrix) -> Matrix> System for Linear<F> {
    type State = Matrix;

    fn allocate(&self) -> Matrix {
        Mat::zeros(self.size, self.size)
    }

    fn evaluate(&mut self, term: Term, _: f64, state: &Matrix, updates: &mut [Update<Matrix>]) {
        let (size, slope) = (self.size, (self.slope)(term, state));
        for update in updates {
            let base = |at: (usize, usize)| match update.base {
                Base::Zero => Complex64::ZERO,
                Base::Target => update.target[at],
                Base::State(base) => base[at],
            };
            *update.target = Mat::from_fn(size, size, |i, j| base((i, j)) + slope[(i, j)] * update.weight);
        }
    }
}
