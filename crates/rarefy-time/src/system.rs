//! What an integrator needs from an ODE.

use smallvec::SmallVec;

/// Short lists stay on the stack, so that a step allocates nothing.
pub(crate) type Updates<'a, Y> = SmallVec<[Update<'a, Y>; 8]>;

/// Which function of the state an evaluation asks for, when y′ = F(t, y) = E(t, y) + S(t, y) with S stiff.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// F(t, y).
    Whole,
    /// E(t, y). Only IMEX methods ask for it.
    NonStiff,
    /// The slope k that solves k = S(t, y + h·k), for the step h given. Only IMEX methods ask for it.
    Implicit(f64),
    /// y itself. Only telescopic methods and those with inner steps of second order ask for it, to add up slopes.
    Identity,
}

/// What an [`Update`] adds its slope to.
#[derive(Debug)]
pub enum Base<'a, Y: ?Sized> {
    /// Nothing.
    Zero,
    /// The target's own value.
    Target,
    /// Another state.
    State(&'a Y),
}

impl<Y: ?Sized> Clone for Base<'_, Y> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Y: ?Sized> Copy for Base<'_, Y> {}

/// The assignment `target ← base + weight·slope`.
///
/// States enter with a factor of exactly one, so that whatever the slopes conserve, a step conserves.
#[derive(Debug)]
#[non_exhaustive]
pub struct Update<'a, Y: ?Sized> {
    /// The state to write.
    pub target: &'a mut Y,
    /// What the slope is added to.
    pub base: Base<'a, Y>,
    /// The factor of the slope.
    pub weight: f64,
    /// Whether the target only serves to find slopes. Its round-off then never reaches what the slopes conserve.
    #[doc(hidden)]
    pub is_transient: bool,
}

impl<'a, Y: ?Sized> Update<'a, Y> {
    /// The assignment `target ← base + weight·slope`.
    pub fn new(target: &'a mut Y, base: Base<'a, Y>, weight: f64) -> Self {
        Self { target, base, weight, is_transient: false }
    }
}

impl<T> Update<'_, Vec<T>>
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    /// Carries out the assignment with a slope that is held in memory.
    pub fn apply(&mut self, slope: &[T]) {
        for (index, (target, &slope)) in self.target.iter_mut().zip(slope).enumerate() {
            *target = match self.base {
                Base::Zero => slope * self.weight,
                Base::Target => *target + slope * self.weight,
                Base::State(base) => base[index] + slope * self.weight,
            };
        }
    }
}

/// An ODE whose evaluation also does the Runge-Kutta combinations.
///
/// A large system can then use each piece of a slope while it is in cache and never store the whole.
/// For a plain function, use [`Ode`].
pub trait System {
    /// The vector of unknowns.
    type State;

    /// A state with any contents.
    fn allocate(&self) -> Self::State;

    /// Evaluates `term` at (`time`, `state`) and carries out every update with that slope.
    fn evaluate(&mut self, term: Term, time: f64, state: &Self::State, updates: &mut [Update<Self::State>]);

    /// One stage of an IMEX method. Carries out `updates` with E(`state`), solves the implicit slope at the first
    /// target, and adds that slope to every target. A system that does it all in one pass needs no `spare` state.
    #[doc(hidden)]
    fn evaluate_stage(
        &mut self,
        stage: ImexStage,
        state: &Self::State,
        updates: &mut [Update<Self::State>],
        spare: &mut Option<Self::State>,
    ) {
        self.evaluate(Term::NonStiff, stage.explicit_time, state, updates);
        let known = spare.get_or_insert_with(|| self.allocate());
        std::mem::swap(known, updates[0].target);
        let weighted = updates.iter_mut().zip(stage.implicit_weights);
        let mut updates: Updates<_> = weighted
            .map(|(update, &weight)| Update::new(&mut *update.target, Base::Target, weight))
            .collect();
        updates[0].base = Base::State(known);
        self.evaluate(Term::Implicit(stage.implicit_weights[0]), stage.implicit_time, known, &mut updates);
    }
}

/// What [`System::evaluate_stage`] needs besides the updates of its explicit slope.
#[derive(Clone, Copy, Debug)]
pub struct ImexStage<'a> {
    /// The time of the explicit slope.
    pub explicit_time: f64,
    /// The time of the implicit slope.
    pub implicit_time: f64,
    /// The factor of the implicit slope in each update. The first is the h of [`Term::Implicit`].
    pub implicit_weights: &'a [f64],
}

/// The ODE y′ = F(t, y) for a function `rhs(t, y, slope)`.
///
/// It has no stiff part of its own, so an IMEX method treats all of it explicitly.
pub struct Ode<F> {
    rhs: F,
    slope: Vec<f64>,
    evaluations: u64,
}

impl<F: FnMut(f64, &[f64], &mut [f64])> Ode<F> {
    /// The ODE with this many unknowns and this right-hand side.
    ///
    /// The state that it is given must have exactly that length.
    pub fn new(unknowns: usize, rhs: F) -> Self {
        Self { rhs, slope: vec![0.0; unknowns], evaluations: 0 }
    }

    /// How often the right-hand side has been called.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

impl<F: FnMut(f64, &[f64], &mut [f64])> System for Ode<F> {
    type State = Vec<f64>;

    fn allocate(&self) -> Vec<f64> {
        vec![0.0; self.slope.len()]
    }

    fn evaluate(&mut self, term: Term, time: f64, state: &Vec<f64>, updates: &mut [Update<Vec<f64>>]) {
        match term {
            Term::Whole | Term::NonStiff => {
                (self.rhs)(time, state, &mut self.slope);
                self.evaluations += 1;
            }
            Term::Implicit(_) => self.slope.fill(0.0),
            Term::Identity => self.slope.copy_from_slice(state),
        }
        updates.iter_mut().for_each(|update| update.apply(&self.slope));
    }
}
