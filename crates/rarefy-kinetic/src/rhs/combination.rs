//! Runge-Kutta combinations, done cell by cell while the derivative is in cache.

use rarefy_grid::Buffer;
use rarefy_grid::simd::{Lanes, Pack, Simd};
use rarefy_time::{Base, Update};
use rarefy_transport::Sink;
use smallvec::SmallVec;

pub(super) type Combinations<'a> = SmallVec<[Combination<'a>; 8]>;

/// One thread's part of `target ← base + weight·derivative`, to which an IMEX stage adds its implicit slope.
pub(super) struct Combination<'a> {
    target: &'a mut [f64],
    /// Where `target` starts in the whole distribution.
    offset: usize,
    base: Base<'a, [f64]>,
    weight: f64,
    implicit_weight: f64,
}

impl<'a> Combination<'a> {
    pub(super) fn new(update: &'a mut Update<Buffer>, implicit_weight: f64) -> Self {
        let base = match update.base {
            Base::Zero => Base::Zero,
            Base::Target => Base::Target,
            Base::State(state) => Base::State(&state[..]),
        };
        Self { target: update.target, offset: 0, base, weight: update.weight, implicit_weight }
    }

    /// The parts before and after a position in the whole distribution.
    pub(super) fn split(self, at: usize) -> (Self, Self) {
        let (below, above) = self.target.split_at_mut(at - self.offset);
        (Self { target: below, ..self }, Self { target: above, offset: at, ..self })
    }

    /// The target, from a position in the whole distribution on.
    #[inline(always)]
    pub(super) fn target_from(&self, start: usize) -> &[f64] {
        &self.target[start - self.offset..]
    }

    /// So many values of it, to be written.
    #[inline(always)]
    pub(super) fn target_mut(&mut self, start: usize, len: usize) -> &mut [f64] {
        &mut self.target[start - self.offset..][..len]
    }

    /// Does the part that begins at `start` in the whole distribution.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&mut self, simd: S, start: usize, derivative: &[f64]) {
        let count = derivative.len() / S::F64_LANES;
        let derivative = simd.read(derivative, count);
        let weight = self.weight;
        self.add(
            simd,
            start,
            count,
            #[inline(always)]
            |i, base| derivative.at(i).mul_add(weight, base),
        );
    }

    /// The same in an IMEX stage.
    #[inline(always)]
    pub(super) fn apply_both<S: Simd>(&mut self, simd: S, start: usize, explicit: &[f64], implicit: &[f64]) {
        let count = explicit.len() / S::F64_LANES;
        let explicit = simd.read(explicit, count);
        let implicit = simd.read(implicit, count);
        let Self { weight, implicit_weight, .. } = *self;
        self.add(
            simd,
            start,
            count,
            #[inline(always)]
            |i, base| implicit.at(i).mul_add(implicit_weight, explicit.at(i).mul_add(weight, base)),
        );
    }

    /// Adds the implicit slope to a target that has its explicit one.
    #[inline(always)]
    pub(super) fn apply_implicit<S: Simd>(&mut self, simd: S, start: usize, implicit: &[f64]) {
        let weight = self.implicit_weight;
        Combination { target: self.target, base: Base::Target, weight, ..*self }.apply(simd, start, implicit);
    }

    /// Sets `count` packs of the target to `sum(index, base)`.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, start: usize, count: usize, sum: impl Fn(usize, Pack<S>) -> Pack<S>) {
        let mut target = simd.write(&mut self.target[start - self.offset..], count);
        match self.base {
            Base::Zero => {
                for i in 0..count {
                    target.set(i, sum(i, simd.splat(0.0)));
                }
            }
            Base::Target => {
                for i in 0..count {
                    target.set(i, sum(i, target.at(i)));
                }
            }
            Base::State(base) => {
                let base = simd.read(&base[start..], count);
                for i in 0..count {
                    target.set(i, sum(i, base.at(i)));
                }
            }
        }
    }
}

/// The combinations from a position in the whole distribution on, for the flux loop. `zeros` stands in for a base of zero.
#[inline(always)]
pub(super) fn sinks<'a>(
    combinations: &'a mut [Combination],
    start: usize,
    zeros: &'a [f64],
) -> SmallVec<[Sink<'a>; 8]> {
    let sink = |Combination { target, offset, base, weight, .. }: &'a mut Combination| {
        let base = match *base {
            Base::Zero => Some(zeros),
            Base::Target => None,
            Base::State(base) => Some(&base[start..]),
        };
        let target = target[start - *offset..].as_chunks_mut().0;
        Sink { target, base: base.map(|base| base.as_chunks().0), weight: *weight }
    };
    combinations.iter_mut().map(sink).collect()
}
