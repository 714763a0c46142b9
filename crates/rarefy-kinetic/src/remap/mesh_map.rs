//! The old cells that each new cell is made of.
//!
//! All velocity nodes share the weights, which the moments choose. So a jump keeps a gas between its two states.

use std::array::from_fn;
use std::collections::BTreeSet;

use rarefy_grid::{Gas, Region, Side, SpaceGrid};

use super::chambers::{Chambers, centroid};
use super::stencil::{Stencil, Weights, merged};
use crate::{GasScales, Semidiscretization, Solids};

/// A highest difference above this share of the range of its window shows a jump.
///
/// At a step the share is at least 1, and in a sine of eight cells to a period at most 0.2.
const JUMP: f64 = 0.3;
/// A window that varies by less than this share of the whole flow is judged as if it varied by that.
const LEAST_RANGE: f64 = 1e-3;
/// The variation of a uniform gas, so that it can still take a correction.
const LEAST_VARIATION: f64 = 1e-24;

/// One new cell.
pub(super) struct Blend {
    /// The numbers of old cells, with weights that add up to 1.
    pub(super) weights: Weights,
    /// The square of the relative range of their gas.
    pub(super) variation: f64,
    /// Whether the weights are of high order along every axis.
    pub(super) is_smooth: bool,
}

pub(super) struct MeshMap<'a> {
    old: &'a SpaceGrid,
    new: &'a SpaceGrid,
    gas: &'a [Gas],
    chambers: &'a Chambers,
    solids: Solids,
    stencils: [Vec<Stencil>; 3],
    /// The relative range of the whole flow.
    range: f64,
}

impl<'a> MeshMap<'a> {
    /// From the `old` mesh, whose cells hold this `gas`, to that of `equation`.
    pub(super) fn new(
        old: &'a SpaceGrid,
        gas: &'a [Gas],
        equation: &'a Semidiscretization,
        chambers: &'a Chambers,
    ) -> Self {
        let new = &equation.space;
        let is_periodic = |axis: usize| axis < new.axes().len() && equation.is_periodic(axis);
        let stencils = from_fn(|d| Stencil::all(old.axes().get(d), new.axes().get(d), is_periodic(d)));
        let with_gas = old.region().cells().zip(gas).filter(|&(cell, _)| !old.is_solid(cell));
        let range = GasScales::of(with_gas.map(|(_, gas)| *gas)).range;
        Self { old, new, gas, chambers, solids: Solids::of(new), stencils, range }
    }

    /// A solid cell is a copy of the nearest one with gas, and merged cells share their mean.
    pub(super) fn blend(&self, cell: [usize; 3]) -> Blend {
        let region = self.new.region();
        let cell = region.cell(self.solids.source(region.index(cell)));
        let group = self.new.cuts().and_then(|cuts| Some(&cuts.groups[cuts.cell(cell).group?]));
        let (weights, is_smooth) = match group {
            Some(members) => (self.weights_of_group(members), false),
            None => self.weights(cell),
        };
        let range = GasScales::of(weights.iter().map(|&(old, _)| self.gas[old])).range;
        Blend { weights, variation: (range * range).max(LEAST_VARIATION), is_smooth }
    }

    fn weights_of_group(&self, members: &[[usize; 3]]) -> Weights {
        let by_volume = |&member: &[usize; 3]| {
            let volume = self.new.volume(member);
            self.weights(member).0.into_iter().map(move |(old, weight)| (old, volume * weight))
        };
        normalized(merged(members.iter().flat_map(by_volume).collect()))
    }

    /// Those of a cell with gas, and whether they are all of high order.
    fn weights(&self, cell: [usize; 3]) -> (Weights, bool) {
        let stencils: [&Stencil; 3] = from_fn(|d| &self.stencils[d][cell[d]]);
        let reach = stencils.map(Stencil::cells);
        let is_whole = |space: &SpaceGrid, cell| space.cuts().is_none_or(|cuts| cuts.cell(cell).is_whole);
        if !is_whole(self.new, cell) || !combinations(&reach).all(|old| is_whole(self.old, old)) {
            return (self.weights_at_body(cell, stencils), false);
        }
        let is_smooth: [bool; 3] = from_fn(|axis| self.is_smooth_along(axis, stencils[axis], &reach));
        let factors = from_fn(|d| if is_smooth[d] { &stencils[d].pointwise } else { &stencils[d].mean });
        (product(self.old.region(), factors), is_smooth == [true; 3])
    }

    /// Whether no line of cells along an axis has a jump, within the `reach` of a new cell.
    fn is_smooth_along(&self, axis: usize, stencil: &Stencil, reach: &[Vec<usize>; 3]) -> bool {
        let mut across = reach.clone();
        across[axis] = vec![0];
        combinations(&across).all(|mut cell| {
            stencil.differences.iter().all(|difference| {
                let mut gas_at = |place: usize| {
                    cell[axis] = place;
                    self.gas[self.old.region().index(cell)]
                };
                let window: Vec<(Gas, f64)> =
                    difference.iter().map(|&(place, weight)| (gas_at(place), weight)).collect();
                !has_jump(&window, LEAST_RANGE * self.range)
            })
        })
    }

    /// The mean of the old cells that the gas of a new one is joined to, without going round a body.
    fn weights_at_body(&self, cell: [usize; 3], stencils: [&Stencil; 3]) -> Weights {
        let region = self.old.region();
        let anchor = self.anchor(cell);
        let mut joined = BTreeSet::new();
        let mut waiting = vec![anchor];
        let mut weights = product(region, stencils.map(|stencil| &stencil.mean));
        let is_weighted = |old: &[usize; 3]| weights.iter().any(|&(number, _)| number == region.index(*old));
        while let Some(old) = waiting.pop() {
            if joined.insert(region.index(old))
                && let Some(cuts) = self.old.cuts()
            {
                waiting.extend(Side::all(2).filter_map(|side| cuts.neighbour(old, side)).filter(is_weighted));
            }
        }
        weights.retain(|(number, _)| self.old.cuts().is_none() || joined.contains(number));
        if weights.is_empty() { vec![(region.index(anchor), 1.0)] } else { normalized(weights) }
    }

    /// The nearest old cell with gas of the same chamber, or with any gas if the old mesh lacks that chamber.
    fn anchor(&self, cell: [usize; 3]) -> [usize; 3] {
        let point = centroid(self.new, cell);
        let middle = self.old.cell_at(point);
        let whole = self.old.region();
        let chamber = self.chambers.of_new(cell);
        let distance = |old: &[usize; 3]| {
            let there = centroid(self.old, *old);
            (0..3).map(|d| point[d] - there[d]).fold(0.0, f64::hypot)
        };
        let nearest = |radius: usize, chamber: Option<usize>| {
            let lower = middle.map(|place| place.saturating_sub(radius));
            let upper = from_fn(|d| (middle[d] + radius + 1).min(whole.upper[d]));
            let with_gas = Region { lower, upper }.cells().filter(|&old| !self.old.is_solid(old));
            let suitable =
                with_gas.filter(|&old| chamber.is_none_or(|chamber| self.chambers.of_old(old) == chamber));
            suitable.min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let widest = whole.upper.into_iter().max().unwrap_or(1);
        let mut radii = [0, 1, 4, widest].into_iter();
        radii
            .find_map(|radius| nearest(radius, Some(chamber)))
            .or_else(|| nearest(widest, None))
            .unwrap_or(middle)
    }
}

/// Whether the highest difference of ρ, ρu or p is large beside their range. The `window` holds its weights.
fn has_jump(window: &[(Gas, f64)], least_range: f64) -> bool {
    let rho = window.iter().map(|(gas, _)| gas.rho).fold(0.0, f64::max);
    let pressure = window.iter().map(|(gas, _)| gas.rho * gas.temperature).fold(0.0, f64::max);
    // u counts from that of the first cell, so that a stream is judged like a gas at rest.
    let frame = window[0].0.u;
    let relative = |gas: &Gas| {
        let [x, y, z] = from_fn(|d| gas.rho * (gas.u[d] - frame[d]) / (rho.sqrt() * pressure.sqrt()));
        [gas.rho / rho, x, y, z, gas.rho * gas.temperature / pressure]
    };
    let mut difference = 0.0_f64;
    let mut range = least_range;
    for quantity in 0..5 {
        let values = window.iter().map(|(gas, weight)| (relative(gas)[quantity], weight));
        let [lowest, highest] = crate::range(values.clone().map(|(value, _)| value));
        let first = relative(&window[0].0)[quantity];
        difference =
            difference.max(values.map(|(value, weight)| (value - first) * weight).sum::<f64>().abs());
        range = range.max(highest - lowest);
    }
    difference > JUMP * range
}

/// Every cell that has one of these places along each axis.
fn combinations([xs, ys, zs]: &[Vec<usize>; 3]) -> impl Iterator<Item = [usize; 3]> {
    zs.iter().flat_map(move |&k| ys.iter().flat_map(move |&j| xs.iter().map(move |&i| [i, j, k])))
}

/// The tensor product of the weights along each axis.
fn product(region: Region, [xs, ys, zs]: [&Weights; 3]) -> Weights {
    let mut weights = Vec::with_capacity(xs.len() * ys.len() * zs.len());
    for &(k, z) in zs {
        for &(j, y) in ys {
            weights.extend(xs.iter().map(|&(i, x)| (region.index([i, j, k]), x * y * z)));
        }
    }
    weights
}

fn normalized(mut weights: Weights) -> Weights {
    let sum: f64 = weights.iter().map(|&(_, weight)| weight).sum();
    weights.iter_mut().for_each(|(_, weight)| *weight /= sum);
    weights
}
