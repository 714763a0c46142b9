//! The boundaries of a run at the times when their values are extreme, which its grid and its steps must allow for.

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::GasField;
use rarefy_plan::Forcing;
use rarefy_transport::Boundary;

use super::bodies::{body_walls, surface_gas};
use super::boundaries::{boundaries_at, boundary_gas, fill_placeholders};
use crate::{Case, Result};

/// The boundaries at time 0 and at each such time.
#[derive(Clone, Debug)]
pub(crate) struct Surroundings {
    /// The first are those that differ most from the gas at the start.
    pub(super) boundaries: Vec<Vec<[Boundary; 2]>>,
    /// The walls of the bodies at time 0.
    pub(super) bodies: Vec<Boundary>,
    /// The gas of their pieces at time 0, and then at each other time. It has the density of their cells.
    pub(super) surface_gas: Vec<Gas>,
    pub(super) times: Vec<f64>,
    /// If the gas starts uniform and in equilibrium with its sides, when they first disturb it; otherwise 0.
    pub(super) onset: f64,
}

impl Surroundings {
    pub(super) fn of(case: &Case, forcing: Option<&Forcing>, initial: &dyn GasField) -> Result<Self> {
        let space = case.space_grid();
        let inner = |cell| initial.at(cell);
        let mut all = Vec::new();
        let mut surface = Vec::new();
        for &time in [0.0].iter().chain(forcing.iter().flat_map(|forcing| &forcing.extreme_times)) {
            let (boundaries, pieces) = surroundings_at(case, time, &inner)?;
            all.push((departure(&space, &boundaries, initial), time, boundaries));
            surface.extend(pieces);
        }
        let surface_at_start = &surface[..space.pieces().len()];
        let bodies = body_walls(case, surface_at_start);
        let loses_gas = all[0].2.iter().flatten().chain(&bodies).any(|boundary| boundary.lost_share() > 0.0);
        let first = initial.at([0; 3]);
        let is_calm = all[0].0 == 0.0
            && !loses_gas
            && initial.iter().chain(surface_at_start.iter().copied()).all(|gas| gas == first);
        let onset = forcing.filter(|_| is_calm).map_or(0.0, |forcing| forcing.onset);
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (times, boundaries) = all.into_iter().map(|(_, time, boundaries)| (time, boundaries)).unzip();
        Ok(Self { boundaries, bodies, surface_gas: surface, times, onset })
    }

    pub(super) fn at_start(&self) -> &[[Boundary; 2]] {
        &self.boundaries
            [self.times.iter().position(|&time| time == 0.0).expect("the start is among the times")]
    }

    /// The gas that the sides and the bodies send in at all these times.
    pub(super) fn gas(&self, space: &SpaceGrid, initial: &dyn GasField) -> Vec<Gas> {
        let at_sides = self.boundaries.iter().flat_map(|boundaries| boundary_gas(space, boundaries, initial));
        let on_pieces = self.surface_gas.iter().zip(space.pieces().iter().cycle());
        let emitted = on_pieces.filter(|(_, piece)| self.bodies[piece.body].lost_share() < 1.0);
        at_sides.chain(emitted.map(|(&gas, _)| gas)).collect()
    }
}

/// The boundaries and the gas of the bodies' pieces at a time, beside the `inner` gas of each cell.
pub(super) fn surroundings_at(
    case: &Case,
    time: f64,
    inner: &dyn Fn([usize; 3]) -> Gas,
) -> Result<(Vec<[Boundary; 2]>, Vec<Gas>)> {
    let space = case.space_grid();
    let mut boundaries = boundaries_at(case, time)?;
    fill_placeholders(&space, &mut boundaries, inner);
    let pieces = surface_gas(case, time, inner)?.into_iter().zip(space.pieces());
    Ok((boundaries, pieces.map(|(gas, piece)| Gas { rho: inner(piece.cell).rho, ..gas }).collect()))
}

/// The sum over all faces of the squared relative differences from the gas next to them.
fn departure(space: &SpaceGrid, boundaries: &[[Boundary; 2]], initial: &dyn GasField) -> f64 {
    let whole = space.region();
    let mut sum = 0.0;
    for side in space.sides() {
        let boundary = &boundaries[side.axis][side.end];
        for (gas, cell) in boundary.gas(side, whole, whole).into_iter().zip(side.layer(whole).cells()) {
            let inner = initial.at(cell);
            let compression = if boundary.properties().reflects() { 0.0 } else { (gas.rho / inner.rho).ln() };
            let warming = (gas.temperature / inner.temperature).ln();
            let slip: f64 = (0..3).map(|d| (gas.u[d] - inner.u[d]).powi(2)).sum();
            sum += compression.powi(2) + warming.powi(2) + slip / inner.temperature;
        }
    }
    sum
}
