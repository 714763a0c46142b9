//! The gas that the boundaries of each enclosure suggest. It owes nothing to the guess but the totals that must stay.
//!
//! The velocity grid is fitted to it, and the cycles start from it if the guess is of no use.

use std::array::from_fn;

use rarefy_grid::{Gas, SpaceGrid};
use rarefy_kinetic::{Semidiscretization, mean_gas};
use rarefy_transport::{Boundary, FluidLimit};
use serde::{Deserialize, Serialize};

use crate::enclosure::Enclosure;
use crate::sums::dot;

/// What holds and drives a gas. It needs no velocity grid.
#[derive(Clone, Copy)]
pub struct Vessel<'a> {
    /// The mesh.
    pub space: &'a SpaceGrid,
    /// The lower and the upper boundary of each space axis.
    pub boundaries: &'a [[Boundary; 2]],
    /// The wall of each body.
    pub bodies: &'a [Boundary],
    /// The gas of each of their pieces.
    pub surface_gas: &'a [Gas],
    /// The acceleration.
    pub force: [f64; 3],
    /// Those of a molecule.
    pub degrees_of_freedom: f64,
    /// Whether the gas has collisions.
    pub collides: bool,
}

/// An isothermal atmosphere for each enclosure. There is none where the steady state depends on the guess.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Nominal(Vec<Option<Atmosphere>>);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Atmosphere {
    /// The density at the `origin`.
    rho: f64,
    u: [f64; 3],
    temperature: f64,
    origin: [f64; 3],
    /// The part of the acceleration that a wall or a mirror bears.
    gravity: [f64; 3],
}

impl Atmosphere {
    /// ρ ∝ exp(a·x/T).
    fn at(&self, position: [f64; 3]) -> Gas {
        let Self { rho, u, temperature, origin, gravity } = *self;
        let work: f64 = (0..3).map(|d| gravity[d] * (position[d] - origin[d])).sum();
        Gas { rho: rho * (work / temperature).exp(), u, temperature }
    }
}

impl Nominal {
    /// That of a vessel whose cells hold this `guess`.
    pub fn of(vessel: &Vessel, guess: &dyn Fn([usize; 3]) -> Gas) -> Self {
        let Vessel { space, boundaries, bodies, surface_gas, .. } = *vessel;
        let enclosures = Enclosure::between(space, boundaries, bodies, surface_gas);
        Self(enclosures.iter().map(|enclosure| atmosphere(vessel, enclosure, guess)).collect())
    }

    /// Its gas in each cell of the mesh, as a function. A solid cell has none.
    pub fn profile(self, space: SpaceGrid) -> impl Fn([usize; 3]) -> Option<Gas> + Send + Sync {
        let labels = space.cuts().map(|cuts| cuts.compartments());
        move |cell| {
            let label = labels.as_ref().map_or(Some(0), |labels| labels[space.region().index(cell)])?;
            Some(self.0.get(label)?.as_ref()?.at(space.centre(cell)))
        }
    }
}

/// The nominal gas of each cell, or else the `guess` for it.
pub(crate) fn nominal_cells(equation: &Semidiscretization, guess: &[Gas]) -> Vec<Gas> {
    let Semidiscretization { space, boundaries, bodies, force, .. } = equation;
    let vessel = Vessel {
        space,
        boundaries,
        bodies,
        surface_gas: &equation.surface_gas(),
        force: *force,
        degrees_of_freedom: equation.velocity.degrees_of_freedom(),
        collides: equation.collision.properties().collides,
    };
    let whole = space.region();
    let profile = Nominal::of(&vessel, &|cell| guess[whole.index(cell)]).profile(space.clone());
    whole.cells().zip(guess).map(|(cell, &guess)| profile(cell).unwrap_or(guess)).collect()
}

fn atmosphere(
    vessel: &Vessel,
    enclosure: &Enclosure,
    guess: &dyn Fn([usize; 3]) -> Gas,
) -> Option<Atmosphere> {
    let space = vessel.space;
    let whole = space.region();
    let cells = || whole.cells().filter(|&cell| enclosure.contains[whole.index(cell)]);
    let mean = || mean_gas(cells().map(|cell| (guess(cell), space.volume(cell))));
    let is_borne = |d: usize| {
        vessel.boundaries.get(d).is_some_and(|ends| ends.iter().any(|end| end.properties().reflects()))
    };
    let gravity = from_fn(|d| if is_borne(d) { vessel.force[d] } else { 0.0 });
    let around = |Gas { rho, u, temperature }, cell| Atmosphere {
        rho,
        u,
        temperature,
        origin: space.centre(cell),
        gravity,
    };

    let atmosphere = if enclosure.is_closed() {
        let mean = mean();
        let gas = if enclosure.is_insulated() {
            let moments = cells().map(|cell| (guess(cell), space.volume(cell)));
            mixed(vessel, enclosure, mean, moments)?
        } else {
            let u = enclosure.common_motion().unwrap_or_default().u;
            Gas { rho: mean.rho, u, temperature: given_temperature(enclosure)? }
        };
        let shape = around(Gas { rho: 1.0, ..gas }, cells().next()?);
        let filling = mean_gas(cells().map(|cell| (shape.at(space.centre(cell)), space.volume(cell)))).rho;
        Atmosphere { rho: gas.rho / filling, ..shape }
    } else {
        let (gas, cell) = feed(enclosure)?;
        // A subsonic outflow takes the surroundings from the guess.
        let is_subsonic = |gas: Gas| is_subsonic(gas, vessel.degrees_of_freedom);
        let outflows =
            enclosure.contacts.iter().filter(|contact| contact.properties.fluid_limit == FluidLimit::Outflow);
        if is_subsonic(gas) && outflows.map(|contact| guess(contact.cell)).any(is_subsonic) {
            return None;
        }
        around(gas, cell)
    };
    cells().all(|cell| atmosphere.at(space.centre(cell)).is_physical()).then_some(atmosphere)
}

/// Whether a gas is slower than sound, if its molecules have so many degrees of freedom.
pub fn is_subsonic(gas: Gas, degrees_of_freedom: f64) -> bool {
    dot(&gas.u, &gas.u) < (1.0 + 2.0 / degrees_of_freedom) * gas.temperature
}

/// The mean temperature of the boundaries that set one, over their area.
fn given_temperature(enclosure: &Enclosure) -> Option<f64> {
    let given =
        || enclosure.contacts.iter().filter_map(|contact| Some((contact.temperature()?, contact.area)));
    // Differences from the first keep a common temperature exact.
    let (first, _) = given().next()?;
    let excess: f64 = given().map(|(temperature, area)| area * (temperature - first)).sum();
    Some(first + excess / given().map(|(_, area)| area).sum::<f64>())
}

/// The gas that enters at the highest pressure, and the cell where it does.
fn feed(enclosure: &Enclosure) -> Option<(Gas, [usize; 3])> {
    let feeds = enclosure.contacts.iter().filter(|contact| contact.properties.supplies_gas);
    let pressures =
        feeds.filter_map(|contact| contact.gas.map(|gas| (gas.rho * gas.temperature, gas, contact)));
    // A pressure comes back from its ρ and T with round-off.
    let is_higher = |new: f64, old: f64| new > old * (1.0 + 8.0 * f64::EPSILON);
    let (pressure, gas, contact) =
        pressures.reduce(|most, new| if is_higher(new.0, most.0) { new } else { most })?;
    let temperature = contact.temperature().or_else(|| given_temperature(enclosure))?;
    let rho = if temperature == gas.temperature { gas.rho } else { pressure / temperature };
    Some((Gas { rho, u: gas.u, temperature }, contact.cell))
}

/// The uniform gas with the mass, the momentum and the energy that an insulated enclosure keeps of its `parts`.
///
/// With a force, with a swirl or without collisions, the end is not uniform.
fn mixed(
    vessel: &Vessel,
    enclosure: &Enclosure,
    mean: Gas,
    parts: impl Iterator<Item = (Gas, f64)>,
) -> Option<Gas> {
    if vessel.force != [0.0; 3] || vessel.space.is_axisymmetric() || !vessel.collides {
        return None;
    }
    let walls = enclosure.common_motion()?.u;
    let u: [f64; 3] = from_fn(|d| if enclosure.keeps_momentum(d) { mean.u[d] } else { walls[d] });
    let heated = |(gas, volume): (Gas, f64)| {
        let slip: [f64; 3] = from_fn(|d| gas.u[d] - u[d]);
        (
            Gas { u, temperature: gas.temperature + dot(&slip, &slip) / vessel.degrees_of_freedom, ..gas },
            volume,
        )
    };
    Some(Gas { u, ..mean_gas(parts.map(heated)) })
}
