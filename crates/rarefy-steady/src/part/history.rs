//! One cell's share of the history of Anderson mixing.

use super::records::{AndersonUpdate, Overlaps};
use crate::basis::dot;

/// Smaller values would become subnormal in single precision, which is slow.
const LEAST: f64 = 1e-30;

/// The slots, each with a Δe and a Δf in single precision. The newest holds e itself until the next step.
pub(super) struct History<'a> {
    pub(super) values: &'a mut [f32],
    /// The unit of each component: ρ and ρT.
    pub(super) units: &'a [f64],
}

impl History<'_> {
    /// Completes the newest slot with the step from `f` to `g`, which it also writes into `step`.
    #[inline(always)]
    pub(super) fn complete(
        &mut self,
        newest: Option<(usize, usize)>,
        f: &[f64],
        g: &[f64],
        step: &mut [f64],
    ) -> Overlaps {
        let len = f.len();
        step.iter_mut().zip(f).zip(g).for_each(|((step, f), g)| *step = g - f);
        self.scale(step, f64::recip);
        let mut overlaps = Overlaps { step: step.iter().map(|e| e.abs()).sum(), ..Overlaps::default() };
        let Some((slot, slots)) = newest else { return overlaps };
        for (difference, e) in self.values[2 * slot * len..].iter_mut().zip(&*step) {
            *difference = single(e - f64::from(*difference));
        }
        let (newest, update) = self.values[2 * slot * len..][..2 * len].split_at(len);
        overlaps.update = dot(update, update);
        for (j, other) in self.values.chunks(2 * len).take(slots).enumerate() {
            overlaps.with_step[j] = dot(step, other);
            overlaps.with_newest[j] = dot(newest, other);
        }
        overlaps
    }

    /// Writes −Σγⱼ(Δfⱼ + βΔeⱼ).
    #[inline(always)]
    pub(super) fn extrapolate(
        &self,
        AndersonUpdate { beta, gamma, .. }: &AndersonUpdate,
        change: &mut [f64],
    ) {
        change.fill(0.0);
        for (gamma, slot) in
            gamma.iter().zip(self.values.chunks(2 * change.len())).filter(|(gamma, _)| **gamma != 0.0)
        {
            let (steps, updates) = slot.split_at(change.len());
            for ((change, &step), &update) in change.iter_mut().zip(steps).zip(updates) {
                *change -= gamma * (beta * f64::from(step) + f64::from(update));
            }
        }
        self.scale(change, |unit| unit);
    }

    /// Puts `to` − `from` into one half of a slot: 0 for e, and 1 for Δf.
    #[inline(always)]
    pub(super) fn store(&mut self, slot: usize, half: usize, from: &[f64], to: &[f64]) {
        let len = from.len() / self.units.len();
        let target = self.values[(2 * slot + half) * from.len()..].chunks_mut(len);
        for (((target, from), to), unit) in target.zip(from.chunks(len)).zip(to.chunks(len)).zip(self.units) {
            let weight = unit.recip();
            target
                .iter_mut()
                .zip(from)
                .zip(to)
                .for_each(|((target, from), to)| *target = single((to - from) * weight));
        }
    }

    #[inline(always)]
    fn scale(&self, cell: &mut [f64], factor: fn(f64) -> f64) {
        let len = cell.len() / self.units.len();
        for (component, &unit) in cell.chunks_mut(len).zip(self.units) {
            let factor = factor(unit);
            component.iter_mut().for_each(|value| *value *= factor);
        }
    }
}

#[inline(always)]
fn single(value: f64) -> f32 {
    (if value.abs() < LEAST { 0.0 } else { value }) as f32
}
