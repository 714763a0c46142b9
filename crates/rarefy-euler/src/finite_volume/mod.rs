//! A finite-volume solver on a box in one, two or three dimensions.

mod arrays;
mod axis;
mod conserved;
mod flux;
mod hydrostatic;
mod mesh;
mod stencil;
mod stretching;
mod sweep;
mod walls;
mod weno;
mod work;

use std::array::from_fn;

pub use axis::{Axis, Boundary};
use conserved::{Conserved, add, blend, conserved, dot, is_gas, primitive, sound_speed};
use mesh::Mesh;
use stencil::{GAUSS_POINTS, GAUSS_WEIGHTS};
use sweep::Sweep;
use walls::Wall;

use crate::{Error, Primitive};

/// Δt·Σ(|u| + c)/Δx. Density and pressure stay positive up to ½.
const COURANT: f64 = 0.45;
/// How often a step may be halved because one of its stages was not a gas.
const MOST_HALVINGS: usize = 30;

/// A flow that obeys ∂(ρ, ρu, E)/∂t + ∇·(ρu, ρu⊗u + p, (E + p)u) = (0, ρa, ρu·a).
///
/// The scheme is of fifth order in space and third in time: WENO in characteristic variables, the HLLC flux
/// at three Gauss points along each direction of a face, and SSP-RK3. It keeps ρ and p positive. The velocity
/// has three components on any mesh. Cells are listed with x slowest, and threads do not change the result.
///
/// Between walls the energy is conserved, counting the potential of the force. The order is lower along an
/// axis whose wall the force points at or away from.
///
/// ```
/// use rarefy_euler::{Axis, Boundary::Outflow, FiniteVolume, Primitive};
///
/// let tube = vec![Axis::new(0.0, 1.0, 100, [Outflow, Outflow])];
/// let mut sod = FiniteVolume::new(1.4, tube, [0.0; 3], |[x, _, _]| {
///     if x < 0.5 { Primitive::new(1.0, [0.0; 3], 1.0) } else { Primitive::new(0.125, [0.0; 3], 0.1) }
/// })?;
/// while sod.time() < 0.2 {
///     sod.step_towards(0.2)?;
/// }
/// assert!((sod.centres()[60].p() - 0.30313).abs() < 1e-3);
/// # Ok::<(), rarefy_euler::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FiniteVolume {
    gamma: f64,
    acceleration: [f64; 3],
    mesh: Mesh,
    /// For each axis, the faces on the walls that the force points at or away from.
    walls: [Vec<Wall>; 3],
    time: f64,
    evaluations: u64,
    /// The cell averages, with their ghosts filled.
    cells: Vec<Conserved>,
    stage: Vec<Conserved>,
    /// A forward Euler step from `stage`.
    advanced: Vec<Conserved>,
    faces: Vec<[Conserved; 2]>,
    fluxes: Vec<Conserved>,
}

impl FiniteVolume {
    /// The flow at time 0, whose cells hold the averages of `initial`, a function of the point (x, y, z).
    pub fn new(
        gamma: f64,
        axes: Vec<Axis>,
        acceleration: [f64; 3],
        mut initial: impl FnMut([f64; 3]) -> Primitive,
    ) -> Result<Self, Error> {
        Self::start(gamma, axes, acceleration, |mesh, index| cell_average(gamma, mesh, index, &mut initial))
    }

    /// The flow at time 0. `average` gives each cell, from its place in the mesh.
    fn start(
        gamma: f64,
        axes: Vec<Axis>,
        acceleration: [f64; 3],
        mut average: impl FnMut(&Mesh, usize) -> Result<Conserved, Error>,
    ) -> Result<Self, Error> {
        if !(gamma > 1.0 && gamma.is_finite()) {
            return Err(Error::Gamma(gamma));
        }
        if !acceleration.iter().all(|a| a.is_finite()) {
            return Err(Error::Acceleration(acceleration));
        }
        let mesh = Mesh::new(gamma, axes)?;
        // Asks for all six arrays at once, since the system may grant each alone and then run out.
        Vec::<[Conserved; 6]>::new().try_reserve_exact(mesh.len).map_err(|_| Error::Memory)?;
        let mut cells = vec![[0.0; 5]; mesh.len];
        for index in mesh.interior() {
            cells[index] = average(&mesh, index)?;
        }
        mesh.fill_ghosts(gamma, acceleration, &mut cells);
        let walls = from_fn(|d| if acceleration[d] == 0.0 { Vec::new() } else { walls::across(&mesh, d) });
        let [stage, advanced, fluxes] = from_fn(|_| cells.clone());
        let faces = vec![[[0.0; 5]; 2]; mesh.len];
        Ok(Self {
            gamma,
            acceleration,
            mesh,
            walls,
            time: 0.0,
            evaluations: 0,
            cells,
            stage,
            advanced,
            faces,
            fluxes,
        })
    }

    /// The time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The number of evaluations of the right-hand side so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The state that has the mean mass, momentum and energy of each cell.
    pub fn averages(&self) -> Vec<Primitive> {
        self.primitives(&self.cells).collect()
    }

    /// The state at the centre of each cell, to fifth order.
    pub fn centres(&self) -> Vec<Primitive> {
        self.primitives(&Sweep { gamma: self.gamma, mesh: &self.mesh, cells: &self.cells }.centres())
            .collect()
    }

    /// Takes the longest stable step that does not pass the time `stop`, and returns its length.
    ///
    /// Takes none unless `stop` lies ahead. After an error the flow is as it was.
    pub fn step_towards(&mut self, stop: f64) -> Result<f64, Error> {
        let remaining = (stop - self.time).max(0.0);
        if remaining == 0.0 {
            return Ok(0.0);
        }
        let rates = self.crossing_rates();
        let total: f64 = rates.iter().sum();
        let stable_step = COURANT / total;
        let shares = rates.map(|rate| rate / total);
        let mut step = remaining.min(stable_step);
        for _ in 0..MOST_HALVINGS {
            if self.time + step > self.time && self.try_step(step, stable_step, shares) {
                self.time = if step == remaining { stop } else { stop.min(self.time + step) };
                return Ok(step);
            }
            step *= 0.5;
        }
        Err(Error::Stalled(self.time))
    }

    /// Steps until the time `end`. After an error the flow is as its last good step left it.
    pub fn advance_to(&mut self, end: f64) -> Result<(), Error> {
        while self.time < end {
            self.step_towards(end)?;
        }
        Ok(())
    }

    fn primitives(&self, cells: &[Conserved]) -> impl Iterator<Item = Primitive> {
        self.mesh.interior().map(|index| primitive(self.gamma, &cells[index]))
    }

    /// The narrowest cells that the fastest wave crosses per unit time along each axis, counting the speed that the
    /// force adds over one cell.
    fn crossing_rates(&self) -> [f64; 3] {
        let mut speeds = [0.0_f64; 3];
        for state in self.cells.iter().map(|cell| primitive(self.gamma, cell)) {
            let sound = sound_speed(self.gamma, state);
            speeds = from_fn(|d| speeds[d].max(state.u()[d].abs() + sound));
        }
        let force = dot(self.acceleration, self.acceleration).sqrt();
        let rate = |d: usize, axis: &Axis| speeds[d] / axis.spacing + (force / axis.spacing).sqrt();
        from_fn(|d| self.mesh.axes.get(d).map_or(0.0, |axis| rate(d, axis)))
    }

    /// A step of SSP-RK3, unless one of its stages is not a gas. `shares` divide it among the axes.
    fn try_step(&mut self, step: f64, stable_step: f64, shares: [f64; 3]) -> bool {
        self.stage.copy_from_slice(&self.cells);
        for weight in [1.0, 0.25, 2.0 / 3.0] {
            self.forward_euler(step, stable_step, shares);
            for index in self.mesh.interior() {
                self.stage[index] = blend(&self.cells[index], weight, &self.advanced[index]);
                if !is_gas(&self.stage[index]) {
                    return false;
                }
            }
            self.mesh.fill_ghosts(self.gamma, self.acceleration, &mut self.stage);
        }
        std::mem::swap(&mut self.cells, &mut self.stage);
        true
    }

    fn forward_euler(&mut self, step: f64, stable_step: f64, shares: [f64; 3]) {
        self.evaluations += 1;
        let a = self.acceleration;
        for (advanced, q @ &[rho, mx, my, mz, _]) in self.advanced.iter_mut().zip(&self.stage) {
            *advanced = add(q, step, &[0.0, rho * a[0], rho * a[1], rho * a[2], dot(a, [mx, my, mz])]);
        }
        let sweep = Sweep { gamma: self.gamma, mesh: &self.mesh, cells: &self.stage };
        for (d, axis) in self.mesh.axes.iter().enumerate() {
            let ratio = step / axis.spacing;
            sweep.fluxes(d, 2.0 * ratio / shares[d], &self.walls[d], &mut self.faces, &mut self.fluxes);
            // Ghosts get stale fluxes, and nothing reads them.
            let faces = self.fluxes.iter().zip(&self.fluxes[self.mesh.strides[d]..]);
            for (index, (advanced, (lower, upper))) in self.advanced.iter_mut().zip(faces).enumerate() {
                let ratio = if axis.faces.is_some() { step / self.mesh.width(index, d) } else { ratio };
                *advanced = add(advanced, ratio, &add(lower, -1.0, upper));
            }
            if !self.walls[d].is_empty() {
                let flow = work::Flow { mesh: &self.mesh, axis: d, cells: &self.stage, fluxes: &self.fluxes };
                flow.correct(a[d], step, stable_step, &mut self.advanced);
            }
        }
    }
}

/// The mean of the conserved variables over a cell, by Gauss's rule along each axis.
fn cell_average(
    gamma: f64,
    mesh: &Mesh,
    index: usize,
    initial: &mut impl FnMut([f64; 3]) -> Primitive,
) -> Result<Conserved, Error> {
    let (dimensions, mut mean) = (mesh.axes.len(), [0.0; 5]);
    for point in 0..3_usize.pow(dimensions as u32) {
        let nodes = [point % 3, point / 3 % 3, point / 9];
        let state = initial(mesh.point(index, nodes.map(|g| GAUSS_POINTS[g])));
        let q = conserved(gamma, state);
        if !is_gas(&q) {
            return Err(Error::NotAGas { role: "initial", state });
        }
        mean = add(&mean, nodes[..dimensions].iter().map(|&g| GAUSS_WEIGHTS[g]).product(), &q);
    }
    Ok(mean)
}
