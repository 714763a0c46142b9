//! ODEs whose unknowns are an array of any shape.

use ndarray::{Array, ArrayView, ArrayViewMut, Dimension, ShapeBuilder, Zip};

use crate::system::{Base, System, Term, Update};

/// The ODE y′ = F(t, y) for a function `rhs(t, y, slope)` on [`ndarray`] views. It is otherwise an [`Ode`](crate::Ode).
///
/// ```
/// use ndarray::array;
/// use rarefy_time::{ArrayOde, Integrator, Method, Tableau};
///
/// let mut y = array![[1.0, 2.0], [3.0, 4.0]];
/// let mut ode = ArrayOde::new(y.raw_dim(), |_, y, mut slope| slope.assign(&-&y));
/// Integrator::new().step(&Method::Explicit(Tableau::rk4()), &mut ode, 0.0, 0.1, &mut y);
/// assert!((y[[1, 1]] - 4.0 * f64::exp(-0.1)).abs() < 1e-6);
/// ```
pub struct ArrayOde<F, D> {
    rhs: F,
    slope: Array<f64, D>,
    evaluations: u64,
}

impl<D: Dimension, F: FnMut(f64, ArrayView<f64, D>, ArrayViewMut<f64, D>)> ArrayOde<F, D> {
    /// The ODE for states of this shape.
    ///
    /// The state that it is given must have exactly that shape.
    pub fn new(shape: impl ShapeBuilder<Dim = D>, rhs: F) -> Self {
        Self { rhs, slope: Array::zeros(shape), evaluations: 0 }
    }

    /// How often the right-hand side has been called.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

impl<D: Dimension, F: FnMut(f64, ArrayView<f64, D>, ArrayViewMut<f64, D>)> System for ArrayOde<F, D> {
    type State = Array<f64, D>;

    fn allocate(&self) -> Self::State {
        Array::zeros(self.slope.raw_dim())
    }

    fn evaluate(&mut self, term: Term, time: f64, state: &Self::State, updates: &mut [Update<Self::State>]) {
        match term {
            Term::Whole | Term::NonStiff => {
                (self.rhs)(time, state.view(), self.slope.view_mut());
                self.evaluations += 1;
            }
            Term::Implicit(_) => self.slope.fill(0.0),
            Term::Identity => self.slope.assign(state),
        }
        for Update { target, base, weight, .. } in updates {
            let values = Zip::from(&mut **target).and(&self.slope);
            match *base {
                Base::Zero => values.for_each(|target, slope| *target = slope * *weight),
                Base::Target => values.for_each(|target, slope| *target += slope * *weight),
                Base::State(base) => {
                    values.and(base).for_each(|target, slope, base| *target = base + slope * *weight)
                }
            }
        }
    }
}
