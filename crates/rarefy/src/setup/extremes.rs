//! The boundaries of a run at the times when their values are extreme, which its grid and its steps must allow for.

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_plan::Forcing;
use rarefy_transport::Boundary;

use super::boundaries::{boundaries_at, boundary_gas, fill_placeholders};
use crate::{Case, Result};

/// The boundaries at time 0 and at each such time.
#[derive(Clone, Debug)]
pub(crate) struct Extremes {
    /// The first are those that differ most from the gas at the start.
    pub(super) boundaries: Vec<Vec<[Boundary; 2]>>,
    pub(super) times: Vec<f64>,
    /// If the gas starts uniform and in equilibrium with its sides, when they first disturb it; otherwise 0.
    pub(super) onset: f64,
}

impl Extremes {
    pub(super) fn of(case: &Case, forcing: Option<&Forcing>, initial: &[Gas]) -> Result<Self> {
        let space = case.space_grid();
        let mut all = Vec::new();
        for &time in [0.0].iter().chain(forcing.iter().flat_map(|forcing| &forcing.extreme_times)) {
            let mut boundaries = boundaries_at(case, time)?;
            fill_placeholders(&space, &mut boundaries, initial);
            all.push((departure(&space, &boundaries, initial), time, boundaries));
        }
        let loses_gas = all[0].2.iter().flatten().any(|boundary| boundary.lost_share() > 0.0);
        let is_calm = all[0].0 == 0.0 && !loses_gas && initial.iter().all(|gas| *gas == initial[0]);
        let onset = forcing.filter(|_| is_calm).map_or(0.0, |forcing| forcing.onset);
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (times, boundaries) = all.into_iter().map(|(_, time, boundaries)| (time, boundaries)).unzip();
        Ok(Self { boundaries, times, onset })
    }

    pub(super) fn at_start(&self) -> &[[Boundary; 2]] {
        &self.boundaries
            [self.times.iter().position(|&time| time == 0.0).expect("the start is among the times")]
    }

    /// The gas that the sides send in at all these times.
    pub(super) fn gas(&self, space: &SpaceGrid, initial: &[Gas]) -> Vec<Gas> {
        self.boundaries.iter().flat_map(|boundaries| boundary_gas(space, boundaries, initial)).collect()
    }
}

/// The sum over all faces of the squared relative differences from the gas next to them.
fn departure(space: &SpaceGrid, boundaries: &[[Boundary; 2]], initial: &[Gas]) -> f64 {
    let whole = space.region();
    let mut sum = 0.0;
    for side in space.sides() {
        let boundary = &boundaries[side.axis][side.end];
        for (gas, cell) in boundary.gas(side, whole, whole).into_iter().zip(side.layer(whole).cells()) {
            let inner = initial[whole.index(cell)];
            let compression = if boundary.properties().reflects() { 0.0 } else { (gas.rho / inner.rho).ln() };
            let warming = (gas.temperature / inner.temperature).ln();
            let slip: f64 = (0..3).map(|d| (gas.u[d] - inner.u[d]).powi(2)).sum();
            sum += compression.powi(2) + warming.powi(2) + slip / inner.temperature;
        }
    }
    sum
}
