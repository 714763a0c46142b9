//! One step of each method.

use std::cell::Cell;
use std::mem::replace;

use smallvec::SmallVec;

use crate::stages::{Pool, Stages, scaled};
use crate::{Base, ImexStage, ImexTableau, InnerMethod, Method, Projective, System, Tableau, Term, Update};

/// Takes steps, and owns the work space for them. After the first step it allocates nothing.
pub struct Integrator<Y> {
    pool: Pool<Y>,
    previous: Option<Y>,
}

impl<Y> Default for Integrator<Y> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Y> Integrator<Y> {
    /// An integrator for the states of one system.
    pub fn new() -> Self {
        Self { pool: Pool::new(), previous: None }
    }

    /// Advances `state` from `time` to exactly `time + step`.
    pub fn step<S: System<State = Y>>(
        &mut self,
        method: &Method,
        system: &mut S,
        time: f64,
        step: f64,
        state: &mut Y,
    ) {
        self.pool.give(self.previous.take());
        let mut stepper = Stepper { system, pool: &mut self.pool };
        let next = match method {
            Method::Explicit(tableau) => stepper.explicit(tableau, time, step, state),
            Method::Projective(method) if step > method.damping_time() => {
                stepper.projective(method, time, step, state)
            }
            Method::Projective(method) => stepper.short_step(method, time, step, state),
            Method::Imex(tableau) => stepper.imex(tableau, time, step, state),
        };
        self.previous = Some(replace(state, next));
    }

    /// Like [`Self::step`], as two steps of half the length. [`Self::undo`] undoes both.
    pub fn step_in_halves<S: System<State = Y>>(
        &mut self,
        method: &Method,
        system: &mut S,
        time: f64,
        step: f64,
        state: &mut Y,
    ) {
        let half = 0.5 * step;
        self.step(method, system, time, half, state);
        let start = self.previous.take();
        self.step(method, system, time + half, half, state);
        self.pool.give(replace(&mut self.previous, start));
    }

    /// Puts back the state from before the last step. Does nothing if that step is undone already.
    pub fn undo(&mut self, state: &mut Y) {
        self.pool.give(self.previous.take().map(|previous| replace(state, previous)));
    }
}

struct Stepper<'a, S: System> {
    system: &'a mut S,
    pool: &'a mut Pool<S::State>,
}

impl<Y, S: System<State = Y>> Stepper<'_, S> {
    fn fresh(&mut self) -> Y {
        self.pool.take(self.system)
    }

    fn explicit(&mut self, tableau: &Tableau, time: f64, step: f64, start: &Y) -> Y {
        let mut stages = Stages::new(tableau.stages());
        for stage in 0..tableau.stages() {
            let state = stages.take(stage);
            let weight = |row| scaled(tableau.row(row)[stage], step);
            let mut updates = stages.updates(stage, start, || self.fresh(), weight);
            let stage_time = time + tableau.node(stage) * step;
            self.system.evaluate(Term::Whole, stage_time, state.as_ref().unwrap_or(start), &mut updates);
            self.pool.give(state);
        }
        stages.finished(tableau.stages())
    }

    fn imex(&mut self, tableau: &ImexTableau, time: f64, step: f64, start: &Y) -> Y {
        let ImexTableau { explicit, implicit } = tableau;
        let mut stages = Stages::new(tableau.stages());
        for stage in 0..tableau.stages() {
            let state = stages.take(stage);
            let weight = |row| Some(explicit.row(row)[stage] * step);
            let mut updates = stages.updates(stage, start, || self.fresh(), weight);
            let weights: SmallVec<[f64; 8]> = implicit[stage..].iter().map(|row| row[stage] * step).collect();
            let parts = ImexStage {
                explicit_time: time + explicit.node(stage) * step,
                implicit_time: time + explicit.node(stage + 1) * step,
                implicit_weights: &weights,
            };
            let mut spare = self.pool.spare();
            self.system.evaluate_stage(parts, state.as_ref().unwrap_or(start), &mut updates, &mut spare);
            self.pool.give(spare.into_iter().chain(state));
        }
        stages.finished(tableau.stages())
    }

    fn projective(&mut self, method: &Projective, time: f64, step: f64, start: &Y) -> Y {
        let (tableau, depth) = (&method.tableau, method.levels().len());
        let h = method.level_step(depth);
        let weight = |row, stage: usize| scaled(tableau.row(row)[stage], method.extrapolation(row, step));
        let mut stages = Stages::new(tableau.stages());

        // Every stage extrapolates from the end of the first K + 1 damping steps. Stages that use the first
        // slope take the last of those steps along; the others need its result stored.
        let damped = self.damp(method, depth, method.k(), time, (start, None), false);
        let state = damped.as_ref().unwrap_or(start);
        let mut base = (1..=tableau.stages()).any(|row| weight(row, 0).is_none()).then(|| self.fresh());
        let mut updates = stages.updates(0, state, || self.fresh(), |row| Some(h + weight(row, 0)?));
        updates.extend(base.as_mut().map(|base| Update::new(base, Base::State(state), h)));
        self.slope(method, depth, time + method.k() as f64 * h, state, &mut updates);
        drop(updates);
        self.pool.give(damped);

        for stage in 1..tableau.stages() {
            let stage_time = time + method.stage_time(stage, step);
            let damped =
                self.damp(method, depth, method.k(), stage_time, (start, Some(stages.finished(stage))), true);
            let base = base.as_ref().unwrap_or(start);
            let mut updates = stages.updates(stage, base, || self.fresh(), |row| weight(row, stage));
            let state = damped.as_ref().unwrap_or(start);
            self.slope(method, depth, stage_time + method.k() as f64 * h, state, &mut updates);
            self.pool.give(damped);
        }
        self.pool.give(base);
        stages.finished(tableau.stages())
    }

    /// Covers a step too short to project with whole damping steps, longest first, and one partial step.
    fn short_step(&mut self, method: &Projective, time: f64, step: f64, start: &Y) -> Y {
        let deficit = method.short_step_deficit(step);
        let mut state = deficit.map(|deficit| self.add_curvature(deficit, method.inner_step(), time, start));
        let mut remaining = step;
        for depth in (0..=method.levels().len()).rev() {
            let whole_steps = (remaining / method.level_step(depth)).floor();
            state = self.damp(
                method,
                depth,
                whole_steps as usize,
                time + (step - remaining),
                (start, state),
                false,
            );
            remaining -= whole_steps * method.level_step(depth);
        }
        let (last, mut next) = (state.as_ref().unwrap_or(start), self.fresh());
        let update = Update::new(&mut next, Base::State(last), remaining);
        self.inner_slope(method, time + (step - remaining), remaining, last, &mut [update]);
        self.pool.give(state);
        next
    }

    /// y + `factor`·y″, with y″ from the slopes at both ends of a forward Euler step of size h.
    fn add_curvature(&mut self, factor: f64, h: f64, time: f64, start: &Y) -> Y {
        let (mut ahead, mut sum) = (self.fresh(), self.fresh());
        let mut updates = [
            Update::new(&mut ahead, Base::State(start), h),
            Update::new(&mut sum, Base::State(start), -factor / h),
        ];
        self.system.evaluate(Term::Whole, time, start, &mut updates);
        self.system.evaluate(
            Term::Whole,
            time + h,
            &ahead,
            &mut [Update::new(&mut sum, Base::Target, factor / h)],
        );
        self.pool.give([ahead]);
        sum
    }

    /// Takes `count` steps of the innermost `depth` levels from `state`, for which `None` means `start`.
    ///
    /// The result [`is_transient`](Update::is_transient) unless the step goes on from it.
    fn damp(
        &mut self,
        method: &Projective,
        depth: usize,
        count: usize,
        time: f64,
        (start, mut state): (&Y, Option<Y>),
        is_transient: bool,
    ) -> Option<Y> {
        let h = method.level_step(depth);
        for index in 0..count {
            let (last, mut next) = (state.as_ref().unwrap_or(start), self.fresh());
            let update = Update { is_transient, ..Update::new(&mut next, Base::State(last), h) };
            self.slope(method, depth, time + index as f64 * h, last, &mut [update]);
            self.pool.give(state.replace(next));
        }
        state
    }

    /// Carries out `updates` with the mean slope of one step of the innermost `depth` levels.
    ///
    /// The slope is summed from right-hand sides. A difference of two states would divide round-off by δt.
    fn slope(&mut self, method: &Projective, depth: usize, time: f64, start: &Y, updates: &mut [Update<Y>]) {
        let Some(below) = depth.checked_sub(1) else {
            return self.inner_slope(method, time, method.inner_step(), start, updates);
        };
        let (level, h) = (method.levels()[below], method.level_step(below));
        let (mut mean, mut state) = (self.fresh(), None);
        for index in 0..=level.k() {
            let (last, time) = (state.as_ref().unwrap_or(start), time + index as f64 * h);
            let sum = if index == 0 { Base::Zero } else { Base::Target };
            if index < level.k() {
                let mut next = self.fresh();
                let advance = Update::new(&mut next, Base::State(last), h);
                let accumulate = Update::new(&mut mean, sum, 1.0 / level.ratio());
                self.slope(method, below, time, last, &mut [advance, accumulate]);
                self.pool.give(state.replace(next));
            } else {
                let extrapolate = Update::new(&mut mean, sum, (1.0 + level.m()) / level.ratio());
                self.slope(method, below, time, last, &mut [extrapolate]);
            }
        }
        self.system.evaluate(Term::Identity, time, &mean, updates);
        self.pool.give(state.into_iter().chain([mean]));
    }

    /// The same for one step of length h of the inner method.
    fn inner_slope(&mut self, method: &Projective, time: f64, h: f64, start: &Y, updates: &mut [Update<Y>]) {
        match method.inner_method() {
            InnerMethod::ForwardEuler => self.system.evaluate(Term::Whole, time, start, updates),
            InnerMethod::Heun => {
                let (mut ahead, mut mean) = (self.fresh(), self.fresh());
                let advance = Update::new(&mut ahead, Base::State(start), h);
                let first_half = Update::new(&mut mean, Base::Zero, 0.5);
                self.system.evaluate(Term::Whole, time, start, &mut [advance, first_half]);
                let second_half = Update::new(&mut mean, Base::Target, 0.5);
                self.system.evaluate(Term::Whole, time + h, &ahead, &mut [second_half]);
                self.system.evaluate(Term::Identity, time, &mean, updates);
                self.pool.give([ahead, mean]);
            }
        }
    }
}

impl Method {
    /// The most states that an [`Integrator`] holds at once, with the caller's own.
    pub fn storage(&self) -> u64 {
        /// Counts the states of a step that does no work.
        struct Counter(Cell<u64>);
        impl System for Counter {
            type State = ();
            fn allocate(&self) {
                self.0.set(self.0.get() + 1);
            }
            fn evaluate(&mut self, _: Term, _: f64, (): &(), _: &mut [Update<()>]) {}
        }
        let mut counter = Counter(Cell::new(1));
        Integrator::new().step(self, &mut counter, 0.0, f64::MAX, &mut ());
        counter.0.get()
    }
}
