//! The states that a step works in.

use smallvec::SmallVec;

use crate::system::Updates;
use crate::{Base, System, Update};

/// Spare states. They are allocated on first use and then reused.
pub(crate) struct Pool<Y>(Vec<Y>);

impl<Y> Pool<Y> {
    pub(crate) fn new() -> Self {
        Self(Vec::with_capacity(16))
    }

    pub(crate) fn take(&mut self, system: &impl System<State = Y>) -> Y {
        self.spare().unwrap_or_else(|| system.allocate())
    }

    pub(crate) fn spare(&mut self) -> Option<Y> {
        self.0.pop()
    }

    pub(crate) fn give(&mut self, state: impl IntoIterator<Item = Y>) {
        self.0.extend(state);
    }
}

/// The partial sums of the stages still to come.
///
/// Each slope is added to them as it is evaluated, so no slope is stored, and a stage takes up memory
/// only from its first non-zero coefficient on.
pub(crate) struct Stages<Y>(SmallVec<[Option<Y>; 8]>);

impl<Y> Stages<Y> {
    /// Stages 0 to `last`.
    pub(crate) fn new(last: usize) -> Self {
        Self((0..=last).map(|_| None).collect())
    }

    /// The updates that add `weight(s)` times a slope to every stage s after `current`.
    /// A stage that has had no slope yet starts from `start`.
    pub(crate) fn updates<'a>(
        &'a mut self,
        current: usize,
        start: &'a Y,
        mut fresh: impl FnMut() -> Y,
        weight: impl Fn(usize) -> Option<f64>,
    ) -> Updates<'a, Y> {
        let later = self.0.iter_mut().enumerate().skip(current + 1);
        let update = |(stage, sum): (usize, &'a mut Option<Y>)| {
            let weight = weight(stage)?;
            let base = if sum.is_some() { Base::Target } else { Base::State(start) };
            Some(Update::new(sum.get_or_insert_with(&mut fresh), base, weight))
        };
        later.filter_map(update).collect()
    }

    /// Removes a finished stage. It is `None` if all its coefficients were zero.
    pub(crate) fn take(&mut self, stage: usize) -> Option<Y> {
        self.0[stage].take()
    }

    /// Removes a finished stage whose node c is not zero.
    pub(crate) fn finished(&mut self, stage: usize) -> Y {
        self.take(stage).expect("a row with a non-zero sum has a non-zero entry")
    }
}

/// `scale·coefficient`, or `None` if the coefficient is zero.
pub(crate) fn scaled(coefficient: f64, scale: f64) -> Option<f64> {
    (coefficient != 0.0).then_some(coefficient * scale)
}
