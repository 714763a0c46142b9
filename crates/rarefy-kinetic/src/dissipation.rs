//! How much the scheme dissipates, beside the gas itself.
//!
//! Both are entropy productions at the faces between cells. The gas has that of Navier-Stokes. The scheme has
//! the flux ½⟨|v|⟩(q₋ − q₊) of each field q, where q₋ and q₊ are its reconstructions from the two sides.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

use rarefy_grid::{Gas, Side};
use rarefy_transport::FluidLimit;

use crate::gas_field::{GasField, lines_along};
use crate::semidiscretization::Semidiscretization;
use crate::weights::is_regular;

/// The ghost cells on each side of a line.
const GHOSTS: usize = 3;
/// A gas whose neighbouring cells differ by less than this, relatively, is uniform but for round-off.
const UNIFORM: f64 = 1e-11;
/// The weight of a pressure difference among the gradients of the gas. It stands for the motion that follows.
const PRESSURE_WEIGHT: f64 = 0.1;

/// The scheme's dissipation over the gas's own, for this gas. It is 0 if that is uniform, or does not collide.
pub fn dissipation(equation: &Semidiscretization, field: &dyn GasField) -> f64 {
    if !equation.collision.properties().collides {
        return 0.0;
    }
    let space = &equation.space;
    let mut scheme = 0.0;
    let mut gas = 0.0;
    for (axis, mesh) in space.axes().iter().enumerate() {
        for line in lines_along(space.region(), axis) {
            let cells = field.within(line);
            let line: Vec<[usize; 3]> = line.cells().collect();
            let is_open = |&below: &[usize; 3], &above: &[usize; 3]| {
                is_regular(space, below) && is_regular(space, above) && space.face_area(axis, above) > 0.0
            };
            for run in line.chunk_by(is_open).filter(|run| is_regular(space, run[0])) {
                let is_whole = run.len() == mesh.cells;
                let is_ring = is_whole && equation.is_periodic(axis);
                let ends = [run[0][axis] == 0, run[run.len() - 1][axis] + 1 == mesh.cells];
                let at_sides = ends.map(|is_end| is_end && (is_whole || !equation.is_periodic(axis)));
                let states =
                    with_ghosts(equation, axis, cells[run[0][axis]..][..run.len()].to_vec(), at_sides);
                let faces = run.len() - usize::from(!is_ring);
                let mut productions = vec![0.0; faces];
                for (i, stencil) in states.windows(2 * GHOSTS).skip(1).take(faces).enumerate() {
                    let [below, above] = [run[i], run[(i + 1) % run.len()]];
                    let face = Face::new(equation, axis, stencil);
                    if face.is_varying() {
                        let area = space.face_area(axis, above);
                        productions[i] = area * face.numerical();
                        let spacing = mesh.width(below[axis]).midpoint(mesh.width(above[axis]));
                        gas += area * face.physical(below, spacing);
                    }
                }
                scheme += magnitude(&productions, if is_ring { 0 } else { GHOSTS - 1 });
            }
        }
    }
    if gas > 0.0 { (scheme / gas).min(f64::MAX) } else { 0.0 }
}

/// The scheme may carry heat uphill at one face and downhill at another, and both are errors.
///
/// Only at the `outer` faces of each end, whose stencils reach past it, do the signs alternate without harm.
fn magnitude(productions: &[f64], outer: usize) -> f64 {
    let outer = outer.min(productions.len() / 2);
    let (lower, rest) = productions.split_at(outer);
    let (inner, upper) = rest.split_at(rest.len() - outer);
    let ends = [lower, upper].map(|faces| faces.iter().sum::<f64>());
    inner.iter().chain(&ends).map(|production| production.abs()).sum()
}

/// A run of cells, continued as its boundaries continue it. An end that is not `at_sides` lies at a body.
fn with_ghosts(equation: &Semidiscretization, axis: usize, cells: Vec<Gas>, at_sides: [bool; 2]) -> Vec<Gas> {
    let count = cells.len();
    let inner = |end: usize, depth: usize| {
        let depth = depth.min(count - 1);
        if end == 0 { cells[depth] } else { cells[count - 1 - depth] }
    };
    // The profile goes straight on, through its value at the side.
    let continued = |end: usize, depth: usize| {
        let [first, second, image] = [0, 1, depth].map(|depth| fields(inner(end, depth)));
        let [rho, ux, uy, uz, temperature] = from_fn(|i| 3.0 * first[i] - second[i] - image[i]);
        Gas { rho, u: [ux, uy, uz], temperature }
    };
    let ghost = |end: usize, depth: usize| {
        let boundary = equation.boundary(Side { axis, end });
        let mut image = inner(end, depth);
        match boundary.fluid_limit {
            _ if !at_sides[end] => continued(end, depth),
            FluidLimit::Periodic => inner(1 - end, depth % count),
            FluidLimit::Outflow | FluidLimit::Inflow => inner(end, 0),
            FluidLimit::Pressure | FluidLimit::Vacuum => continued(end, depth),
            FluidLimit::SlipWall if boundary.is_wall || equation.force[axis] != 0.0 => continued(end, depth),
            FluidLimit::SlipWall => {
                image.u[axis] = -image.u[axis];
                // Across the axis of symmetry the swirl turns round too.
                if equation.space.is_symmetry_axis(Side { axis, end }) {
                    image.u[2] = -image.u[2];
                }
                image
            }
        }
    };
    let lower = (0..GHOSTS).rev().map(|depth| ghost(0, depth));
    lower.chain(cells.iter().copied()).chain((0..GHOSTS).map(|depth| ghost(1, depth))).collect()
}

fn fields(Gas { rho, u: [ux, uy, uz], temperature }: Gas) -> [f64; 5] {
    [rho, ux, uy, uz, temperature]
}

/// One face, with three cells on each side.
struct Face<'a> {
    equation: &'a Semidiscretization,
    axis: usize,
    /// The mean of the two cells at the face.
    mean: Gas,
    /// ρ/ρ̄, 1 + (u − ū)/√T̄ and T/T̄ of each cell. They are near 1, so a limiter treats them as it treats f.
    scaled: [[f64; 5]; 2 * GHOSTS],
    stencil: &'a [Gas],
}

impl<'a> Face<'a> {
    fn new(equation: &'a Semidiscretization, axis: usize, stencil: &'a [Gas]) -> Self {
        let [left, right] = [stencil[GHOSTS - 1], stencil[GHOSTS]].map(fields);
        let middle @ [rho, ux, uy, uz, temperature] = from_fn(|i| 0.5 * (left[i] + right[i]));
        let speed = temperature.sqrt();
        let units = [rho, speed, speed, speed, temperature];
        let scaled = from_fn(|cell| {
            let values = fields(stencil[cell]);
            from_fn(|i| 1.0 + (values[i] - middle[i]) / units[i])
        });
        Self { equation, axis, mean: Gas { rho, u: [ux, uy, uz], temperature }, scaled, stencil }
    }

    /// The relative change of each field across the face.
    fn steps(&self) -> [f64; 5] {
        from_fn(|i| self.scaled[GHOSTS][i] - self.scaled[GHOSTS - 1][i])
    }

    fn is_varying(&self) -> bool {
        self.steps().iter().any(|step| step.abs() > UNIFORM)
    }

    fn numerical(&self) -> f64 {
        let steps = self.steps();
        let production = |i: usize| {
            if steps[i] == 0.0 {
                return 0.0;
            }
            let from = |cells: [usize; 5]| {
                self.equation
                    .scheme
                    .face_value(cells.map(|k| self.scaled[k][i]), cells.map(|k| self.stencil[k]))
            };
            (from([5, 4, 3, 2, 1]) - from([0, 1, 2, 3, 4])) * steps[i]
        };
        // Faster molecules carry more of the normal momentum and of the heat.
        let heat = 0.5 * (self.equation.velocity.degrees_of_freedom() + 1.0);
        let motion: f64 = (0..3).map(|d| production(1 + d) * if d == self.axis { 2.0 } else { 1.0 }).sum();
        let Gas { rho, u, temperature } = self.mean;
        // ½⟨|v|⟩, exact for a gas at rest and for a fast stream.
        let half_speed = ((temperature + FRAC_PI_2 * u[self.axis].powi(2)) / TAU).sqrt();
        rho * half_speed * (production(0) + motion + heat * production(4))
    }

    /// That of the gas, whose two cells lie `spacing` apart from the one `below` on.
    fn physical(&self, below: [usize; 3], spacing: f64) -> f64 {
        let Semidiscretization { velocity, collision, force, .. } = self.equation;
        let Gas { rho, temperature, .. } = self.mean;
        let [density, u @ .., warming] = self.steps();
        let dimensions = velocity.degrees_of_freedom();
        let normal = 2.0 * (1.0 - 1.0 / dimensions);
        let viscous: f64 = (0..3).map(|d| u[d].powi(2) * if d == self.axis { normal } else { 1.0 }).sum();
        let conductive = 0.5 * (dimensions + 2.0) * warming.powi(2) / collision.properties().prandtl;
        // A hydrostatic gas produces no entropy, so the potential drop aΔx/T is added to keep the ratio finite.
        let fall = force[self.axis] * spacing / temperature;
        let compressive = PRESSURE_WEIGHT * (density + warming).powi(2) + fall.powi(2);
        let viscosity = rho * temperature / self.equation.rate(below, &self.mean);
        viscosity / spacing * (viscous + conductive + compressive)
    }
}

#[cfg(test)]
mod tests {
    use rarefy_collision::{Collision, Frequency, Model};
    use rarefy_grid::{SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
    use rarefy_transport::{Boundary, Scheme};

    use super::*;
    use crate::HeldGas;

    /// The figure for a wave of temperature at uniform pressure, which only conduction damps.
    fn of_heat_wave(model: Model) -> f64 {
        let equation = Semidiscretization {
            space: SpaceGrid::new(vec![SpaceAxis::uniform(0.0, TAU, 16)]),
            velocity: VelocityGrid::new(&[VelocityAxis::midpoint(-8.0, 8.0, 16)], 2),
            scheme: Scheme::Upwind1,
            boundaries: vec![[Boundary::Periodic, Boundary::Periodic]],
            bodies: Vec::new(),
            force: [0.0; 3],
            schedule: None,
            collision: Collision::new(model, 0.1, Frequency::constant(1.0)),
            density: 1.0,
        };
        let temperatures = equation.space.centres().map(|[x, _, _]| 1.0 + 0.1 * x.sin());
        let gas = |temperature: f64| Gas { rho: 1.0 / temperature, temperature, ..Gas::UNIT };
        dissipation(&equation, &HeldGas::new(equation.space.region(), temperatures.map(gas).collect()))
    }

    #[test]
    fn the_gas_conducts_in_inverse_proportion_to_its_prandtl_number() {
        let prandtl = 0.7;
        for model in [Model::Shakhov { prandtl }, Model::EsBgk { prandtl }] {
            assert!((of_heat_wave(model) / of_heat_wave(Model::Bgk) - prandtl).abs() < 1e-12);
        }
    }
}
