//! What the gas does to each face of a wall, and to each piece of a body.
//!
//! The loads are moments of the very values that transport takes its fluxes from, in the frame of the surface.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas, Moments, Side};
use serde::Serialize;

use crate::notation::side_name;
use crate::solution::Solution;

/// What the gas does to a unit area of a wall.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WallLoad {
    /// The wall's key in `[boundary]`, such as `x_lower`.
    pub side: String,
    /// The force along the outward normal.
    pub pressure: f64,
    /// The force along the wall.
    pub shear: [f64; 3],
    /// The heat that flows from the gas into the wall.
    pub heat_flux: f64,
}

/// A row of `body_NAME.csv`: a flat piece of a body's surface, and what the gas does to a unit of its area.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceLoad {
    /// Its middle.
    pub centre: [f64; 2],
    /// The unit normal that points into the gas.
    pub normal: [f64; 2],
    /// Its area.
    pub area: f64,
    /// The force against the normal.
    pub pressure: f64,
    /// The force along the surface.
    pub shear: [f64; 3],
    /// The heat that flows from the gas into the body.
    pub heat_flux: f64,
    /// The mass that sticks.
    pub mass_flux: f64,
}

impl SurfaceLoad {
    /// The header of `body_NAME.csv`.
    pub const COLUMNS: &[&str] = &[
        "x",
        "y",
        "normal_x",
        "normal_y",
        "area",
        "pressure",
        "shear_x",
        "shear_y",
        "shear_z",
        "heat_flux",
        "mass_flux",
    ];

    /// The values under [`Self::COLUMNS`].
    pub fn values(&self) -> Vec<f64> {
        let Self { centre, normal, area, pressure, shear, heat_flux, mass_flux } = *self;
        [&centre[..], &normal, &[area, pressure], &shear, &[heat_flux, mass_flux]].concat()
    }
}

/// The load on each face of a wall, in the order of its cells.
pub(crate) fn face_loads(solution: &Solution, side: Side) -> Vec<WallLoad> {
    let equation = solution.equation();
    let normal = side.axis;
    let outward = side.outward();
    let load = |(cell, wall)| {
        let values = solution.domain.values(cell, Some(side));
        let Moments { pressure, heat_flux, .. } = Moments::about(wall, &equation.velocity, &values);
        WallLoad {
            side: side_name(side),
            pressure: pressure[normal][normal],
            shear: from_fn(|d| if d == normal { 0.0 } else { outward * pressure[normal][d] + 0.0 }),
            heat_flux: outward * heat_flux[normal],
        }
    };
    let walls = equation.boundary_gas_at(side, solution.time());
    side.layer(equation.space.region()).cells().zip(walls).map(load).collect()
}

/// The load on the piece with this number.
pub(crate) fn piece_load(solution: &Solution, number: usize) -> SurfaceLoad {
    let equation = solution.equation();
    let piece = &equation.space.pieces()[number];
    let values = solution.domain.surface_values(number);
    let moments = Moments::about(piece_gas(solution, number), &equation.velocity, &values);
    let normal = [piece.normal[0], piece.normal[1], 0.0];
    let along_normal = |vector: [f64; 3]| vector[0] * normal[0] + vector[1] * normal[1];
    let stress = moments.pressure.map(along_normal);
    let pressure = along_normal(stress);
    let sticks = equation.bodies[piece.body].lost_share() > 0.0;
    let momentum = || Conserved::of(pulp::Scalar, &equation.velocity, &values).momentum;
    SurfaceLoad {
        centre: piece.centre,
        normal: piece.normal,
        area: piece.area,
        pressure,
        shear: from_fn(|d| pressure * normal[d] - stress[d] + 0.0),
        heat_flux: -along_normal(moments.heat_flux),
        mass_flux: if sticks { -along_normal(momentum()) } else { 0.0 },
    }
}

/// The gas of a piece at the time reached.
fn piece_gas(solution: &Solution, number: usize) -> Gas {
    let schedule = solution.equation().schedule.as_ref();
    let now = schedule.and_then(|schedule| schedule.body_gas(number, solution.time()));
    now.unwrap_or(solution.problem.surface_gas_at_start()[number])
}
