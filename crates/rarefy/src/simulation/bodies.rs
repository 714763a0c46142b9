//! What the gas does to the bodies.

use std::array::from_fn;

use rarefy_grid::{Conserved, Gas, Moments};
use rarefy_kinetic::pieces_along_surface;

use super::Simulation;
use super::solution::Solution;
use crate::{BodyLoad, SurfaceLoad};

impl Simulation {
    /// The loads on each flat piece of the body with this name, in their order along its surface.
    ///
    /// They are the rows of `body_NAME.csv`. It is `None` if the case has no such body.
    pub fn surface_loads(&self, name: &str) -> Option<Vec<SurfaceLoad>> {
        let body = self.case().spec().bodies.iter().position(|body| body.name == name)?;
        let walls = self.solution.surface_gas();
        let pieces = pieces_along_surface(&self.equation().space, body).into_iter();
        Some(pieces.map(|piece| self.solution.surface_load(piece, walls[piece])).collect())
    }
}

impl Solution {
    /// The totals for each body, summed in the order of the pieces.
    pub(super) fn body_loads(&self) -> Vec<BodyLoad> {
        let space = &self.equation().space;
        let unloaded = |name: &String| BodyLoad { name: name.clone(), ..BodyLoad::default() };
        let mut totals: Vec<BodyLoad> =
            self.case().spec().bodies.iter().map(|body| unloaded(&body.name)).collect();
        for (number, (piece, wall)) in space.pieces().iter().zip(self.surface_gas()).enumerate() {
            let SurfaceLoad { centre: [x, y], normal, area, pressure, shear, heat_flux, mass_flux } =
                self.surface_load(number, wall);
            let force: [f64; 3] = from_fn(|d| area * (shear[d] - pressure * [normal[0], normal[1], 0.0][d]));
            let total = &mut totals[piece.body];
            if space.is_axisymmetric() {
                // Around a ring, the other two components cancel.
                total.force[0] += force[0];
                total.torque += y * force[2];
            } else {
                (0..3).for_each(|d| total.force[d] += force[d]);
                total.torque += x * force[1] - y * force[0];
            }
            total.area += area;
            total.heat += area * heat_flux;
            total.mass += area * mass_flux;
        }
        totals
    }

    /// The gas of each piece at the time reached.
    fn surface_gas(&self) -> Vec<Gas> {
        let schedule = self.equation().schedule.as_ref();
        let now = |(piece, &start): (usize, &Gas)| {
            schedule.and_then(|schedule| schedule.body_gas(piece, self.time())).unwrap_or(start)
        };
        self.problem.surface_gas_at_start().iter().enumerate().map(now).collect()
    }

    /// Moments of the very values that transport takes its flux from, in the frame of the `wall`.
    fn surface_load(&self, number: usize, wall: Gas) -> SurfaceLoad {
        let equation = self.equation();
        let piece = &equation.space.pieces()[number];
        let values = self.domain.surface_values(number);
        let moments = Moments::about(wall, &equation.velocity, &values);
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
}
