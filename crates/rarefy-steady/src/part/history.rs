//! The history of Anderson mixing, cell by cell: the last differences of f and of the step e = g − f.
//!
//! Δf + βΔe is added to f, and has single precision. With fewer bits, its noise would excite the modes along which the
//! moment equations are nearly singular. Δe alone only chooses the coefficients, and 16 bits of it are enough.

use rarefy_grid::{Buffer, Gas, VelocityGrid};

use super::records::{AndersonUpdate, DEPTH, Overlaps};
use crate::linear::single;
use crate::sums::{absolute_max, absolute_sum, dot};

/// The copies of f that it takes the room of.
pub(super) const COPIES: usize = (3 * DEPTH + 2).div_ceil(4);

/// That of a block.
pub(super) struct History {
    /// Each has Δf + βΔe of all cells, and then their Δe. Its pages take room only once it is used.
    slots: [[Buffer; 2]; DEPTH],
    /// The last e, in single precision, since the next may differ little from it.
    steps: Buffer,
    cells: Vec<Units>,
    len: usize,
    components: usize,
}

#[derive(Clone, Copy, Default)]
struct Units {
    /// That of each component: ρ and ρT.
    components: [f64; 2],
    /// What 1 stands for in the Δe of each slot.
    slots: [f64; DEPTH],
}

/// One cell's share of it. The newest slot has Δf alone, until the next step completes it.
pub(super) struct CellHistory<'a> {
    updates: [&'a mut [f32]; DEPTH],
    differences: [&'a mut [i16]; DEPTH],
    step: &'a mut [f32],
    units: &'a mut Units,
    components: usize,
}

impl History {
    pub(super) fn new(grid: &VelocityGrid, cells: usize) -> Self {
        let len = grid.cell_len();
        Self {
            slots: [[cells * len / 2, cells * len / 4]; DEPTH].map(|slot| slot.map(Buffer::zeros)),
            steps: Buffer::zeros(cells * len / 2),
            cells: vec![Units::default(); cells],
            len,
            components: grid.components(),
        }
    }

    /// Gives back the room of the slots, which are not read again before they are written.
    pub(super) fn forget(&mut self) {
        self.slots.as_flattened_mut().iter_mut().for_each(|half| *half = Buffer::zeros(half.len()));
    }

    pub(super) fn cells(&mut self) -> impl Iterator<Item = CellHistory<'_>> {
        let Self { len, components, .. } = *self;
        let mut slots = self.slots.each_mut().map(|[updates, differences]| {
            (
                bytemuck::cast_slice_mut(updates).chunks_mut(len),
                bytemuck::cast_slice_mut(differences).chunks_mut(len),
            )
        });
        let steps = bytemuck::cast_slice_mut(&mut self.steps).chunks_mut(len);
        steps.zip(&mut self.cells).map(move |(step, units)| CellHistory {
            updates: slots.each_mut().map(|slot| slot.0.next().unwrap_or_default()),
            differences: slots.each_mut().map(|slot| slot.1.next().unwrap_or_default()),
            step,
            units,
            components,
        })
    }
}

impl CellHistory<'_> {
    /// Takes the step from `f` to `g`, and completes the `newest` slot with it, for mixing the share `beta`. Without a
    /// slot, the history begins anew in the units of this `gas`.
    #[inline(always)]
    pub(super) fn complete(
        &mut self,
        (newest, beta): (Option<(usize, usize)>, f64),
        gas: &Gas,
        [f, g]: [&[f64]; 2],
        [step, difference]: [&mut [f64]; 2],
    ) -> Overlaps {
        if newest.is_none() {
            self.units.components = [gas.rho, gas.rho * gas.temperature];
        }
        self.subtract(f, g, step);
        for ((difference, last), &step) in difference.iter_mut().zip(&mut *self.step).zip(&*step) {
            *difference = step - f64::from(*last);
            *last = single(step);
        }
        let mut overlaps = Overlaps { step: absolute_sum(step), ..Overlaps::default() };
        let Some((slot, slots)) = newest else { return overlaps };
        overlaps.update = dot(self.updates[slot], self.updates[slot]);
        for (update, difference) in self.updates[slot].iter_mut().zip(&*difference) {
            *update = single(f64::from(*update) + beta * difference);
        }
        self.units.slots[slot] = round(difference, self.differences[slot]);
        for (j, (other, unit)) in self.differences.iter().zip(self.units.slots).enumerate().take(slots) {
            overlaps.with_step[j] = unit * dot(step, other);
            overlaps.with_newest[j] = unit * self.units.slots[slot] * dot(difference, other);
        }
        overlaps
    }

    /// Writes −Σγⱼ(Δfⱼ + βΔeⱼ).
    #[inline(always)]
    pub(super) fn extrapolate(&self, AndersonUpdate { gamma, .. }: &AndersonUpdate, change: &mut [f64]) {
        change.fill(0.0);
        for (gamma, updates) in gamma.iter().zip(&self.updates).filter(|(gamma, _)| **gamma != 0.0) {
            change
                .iter_mut()
                .zip(updates.iter())
                .for_each(|(change, &update)| *change -= gamma * f64::from(update));
        }
        for (component, unit) in
            change.chunks_mut(self.step.len() / self.components).zip(self.units.components)
        {
            component.iter_mut().for_each(|value| *value *= unit);
        }
    }

    /// Begins a slot with the Δf from `old` to `new`.
    #[inline(always)]
    pub(super) fn begin(&mut self, slot: usize, [old, new]: [&[f64]; 2], scratch: &mut [f64]) {
        self.subtract(old, new, scratch);
        self.updates[slot].iter_mut().zip(scratch).for_each(|(update, exact)| *update = single(*exact));
    }

    /// Writes `to` − `from` in the units of the components.
    #[inline(always)]
    fn subtract(&self, from: &[f64], to: &[f64], difference: &mut [f64]) {
        let len = from.len() / self.components;
        let components = difference.chunks_mut(len).zip(from.chunks(len).zip(to.chunks(len)));
        for ((difference, (from, to)), unit) in components.zip(self.units.components) {
            let weight = unit.recip();
            for (difference, (from, to)) in difference.iter_mut().zip(from.iter().zip(to)) {
                *difference = (to - from) * weight;
            }
        }
    }
}

/// Makes both lists the whole multiples of a unit that are nearest to the `values`, and returns that unit.
#[inline(always)]
fn round(values: &mut [f64], multiples: &mut [i16]) -> f64 {
    // Adding this leaves the nearest integer in the low bits.
    const ROUND: f64 = 1.5 * (1u64 << 52) as f64;
    let unit = absolute_max(values) / f64::from(i16::MAX);
    let (unit, weight) = if unit.is_normal() { (unit, unit.recip()) } else { (0.0, 0.0) };
    for (value, multiple) in values.iter_mut().zip(multiples) {
        let rounded = *value * weight + ROUND;
        (*value, *multiple) = (rounded - ROUND, rounded.to_bits() as i16);
    }
    unit
}
