//! The error that a velocity grid makes in the fluxes of a gas near equilibrium.
//!
//! The discrete Maxwellian has the right mass, momentum and energy, but a stress and a heat flux of its own. Its
//! mean speed, which sets the dissipation of an upwind scheme, is not quite right either.

use std::f64::consts::{PI, SQRT_2};

use rarefy_collision::{Fit, Maxwellian};
use rarefy_grid::{Buffer, Gas, Moments, Region, SpaceGrid, VelocityGrid};
use rarefy_kinetic::{GasField, GasScales, range};

use crate::flight::widest_gap;
use crate::outline::FlowOutline;
use crate::reachable::extreme_lines;
use crate::swirl::swirl_error;

/// The error that a wave takes from a spurious flux, over the range of that flux. This and the next three
/// constants are fitted to runs.
const WAVE_GAIN: f64 = 1.5;
/// The error at a jump, over the jump in the error of the dissipated mass.
const JUMP_GAIN: f64 = 1.0;
/// The error of an atmosphere, over (aL/T)(Δv/σ)⁴.
const FORCE_GAIN: f64 = 0.1;
/// The error that a fitted or an advised spacing leaves in it.
const FORCE_TOLERANCE: f64 = 3e-3;
/// The error of the force adds up over the flight of a molecule with this many σ.
const FORCE_MEMORY: f64 = 2.0;
/// The most crossings over which errors add up where waves can leave, and on the way to a steady state.
const MOST_CROSSINGS: [f64; 2] = [10.0, 1.0];

/// Relative errors in ρ, u/√T and T.
#[derive(Clone, Copy, Debug, Default)]
pub struct FluidError {
    /// From the stress and the heat flux of the discrete Maxwellian, from the force and from a swirl.
    pub fluxes: f64,
    /// From the change in the scheme's dissipation. It is a small part of the error in space.
    pub dissipation: f64,
}

/// What is wrong with the discrete Maxwellian of one cell, along one axis.
#[derive(Clone, Copy, Default)]
struct Defect {
    stress: f64,
    heat_flux: f64,
    /// In ρ times the mean of |v|.
    speed: f64,
}

impl FluidError {
    /// The error of a flow that has the gas `cells` at its end.
    pub fn new(flow: &FlowOutline, grid: &VelocityGrid, cells: &dyn GasField) -> Self {
        let scales = GasScales::of(cells.iter());
        let lines = extreme_lines(cells, flow.space.axes().len());
        let mut error = Self::default();
        for (axis, space) in flow.space.axes().iter().enumerate() {
            let crossings = crossings(flow, axis, scales.temperature.sqrt());
            let cells_crossed = crossings * space.cells as f64;
            let lines = lines.iter().filter(|&&(along, _)| along == axis);
            for gas in lines.flat_map(|&(_, line)| gas_along(flow.space, cells, line)) {
                let defects = defects(grid, &gas, axis, &scales);
                for flux in [|defect: &Defect| defect.stress, |defect: &Defect| defect.heat_flux] {
                    let [low, high] = range(defects.iter().map(flux));
                    let steps = defects.windows(2).map(|pair| (flux(&pair[1]) - flux(&pair[0])).abs());
                    let steepest = steps.clone().fold(0.0, f64::max);
                    let at_once = (WAVE_GAIN * (high - low)).min(steepest * cells_crossed);
                    let accumulated = steps.sum::<f64>() * crossings;
                    error.fluxes = error.fluxes.max(at_once).max(accumulated);
                }
                let smeared = smearing(flow, &gas, &defects, cells_crossed);
                error.dissipation = error.dissipation.max(smeared);
            }
            error.fluxes = error.fluxes.max(force_error(flow, grid, axis));
        }
        if grid.is_polar() {
            error.fluxes = error.fluxes.max(swirl_error(flow, cells.iter(), grid.shape()[1]));
        }
        error
    }
}

/// How often a molecule with this speed crosses the domain.
fn crossings(flow: &FlowOutline, axis: usize, speed: f64) -> f64 {
    let crossings = speed * flow.end / flow.space.axes()[axis].length();
    if flow.seeks_steady_state {
        crossings.min(MOST_CROSSINGS[1])
    } else if flow.is_closed(axis) && flow.diffuse_ends(axis) == 0 {
        crossings
    } else {
        crossings.min(MOST_CROSSINGS[0])
    }
}

/// The gas of each stretch of a line that no body interrupts.
fn gas_along(space: &SpaceGrid, cells: &dyn GasField, line: Region) -> Vec<Vec<Gas>> {
    let line: Vec<([usize; 3], Gas)> = line.cells().zip(cells.within(line)).collect();
    let stretches = line.split(|&(cell, _)| space.is_solid(cell)).filter(|stretch| !stretch.is_empty());
    stretches.map(|stretch| stretch.iter().map(|&(_, gas)| gas).collect()).collect()
}

fn defects(grid: &VelocityGrid, line: &[Gas], axis: usize, scales: &GasScales) -> Vec<Defect> {
    let mut maxwellian = Maxwellian::new(grid);
    let mut cell = Buffer::zeros(grid.cell_len());
    let speeds: Vec<f64> = (0..grid.component_len()).map(|slot| grid.velocity(slot)[axis].abs()).collect();
    let mut defects = Vec::with_capacity(line.len());
    for run in line.chunk_by(|a, b| a == b) {
        let gas = run[0];
        let mut defect = Defect::default();
        if maxwellian.fit_to(grid, gas) != Fit::Impossible {
            maxwellian.write(grid, &mut cell);
            let moments = Moments::of(grid, &cell);
            let sigma = gas.temperature.sqrt();
            let pressure = gas.rho * gas.temperature;
            let speed = cell.iter().zip(&speeds).map(|(mass, speed)| mass * speed).sum::<f64>() / gas.rho;
            // The error shows in u and T however thin the gas, but only as far as it is hot.
            let weight = gas.temperature / scales.temperature;
            defect = Defect {
                stress: weight * (moments.pressure[axis][axis] / pressure - 1.0) * gas.rho / scales.rho,
                heat_flux: weight * 2.0 * moments.heat_flux[axis]
                    / (pressure * sigma * grid.degrees_of_freedom().sqrt()),
                speed: gas.rho * (speed - sigma * mean_speed(gas.u[axis] / sigma))
                    / scales.temperature.sqrt(),
            };
        }
        defects.extend(run.iter().map(|_| defect));
    }
    defects
}

/// The mean of |v| for a Maxwellian with σ = 1: u·erf(u/√2) + √(2/π)·exp(−u²/2).
fn mean_speed(u: f64) -> f64 {
    u * libm::erf(u / SQRT_2) + (2.0 / PI).sqrt() * (-0.5 * u * u).exp()
}

/// The scheme diffuses Σ|v|f, so it diffuses the error in that sum into ρ.
fn smearing(flow: &FlowOutline, line: &[Gas], defects: &[Defect], cells_crossed: f64) -> f64 {
    // The dissipation is a difference of this even order, which is 2^order for the shortest wave.
    let order = flow.scheme.order() + 1;
    let strength = flow.scheme.symbol(PI).re / 2_f64.powi(order as i32);
    let mut differences: Vec<f64> = defects.iter().map(|defect| defect.speed).collect();
    for _ in 0..order {
        differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    let error = |(difference, centre): (&f64, usize)| {
        let jump = defects[centre + 1].speed - defects[centre - 1].speed;
        (strength * difference.abs() * cells_crossed).min(JUMP_GAIN * jump.abs()) / line[centre].rho
    };
    differences.iter().zip(order / 2..).map(error).fold(0.0, f64::max)
}

/// The force differentiates f to fourth order in Δv.
fn force_error(flow: &FlowOutline, grid: &VelocityGrid, axis: usize) -> f64 {
    let nodes = &grid.axes()[axis];
    if !flow.has_weight(axis) || !nodes.is_uniform() {
        return 0.0;
    }
    FORCE_TOLERANCE * (widest_gap(nodes, &flow.mean_gas(), axis) / spacing_for_force(flow, axis)).powi(4)
}

/// The widest Δv along an axis that keeps an atmosphere at rest. It is infinite if the gas has no weight there.
pub fn spacing_for_force(flow: &FlowOutline, axis: usize) -> f64 {
    if !flow.has_weight(axis) {
        return f64::INFINITY;
    }
    let temperature = flow.mean_gas().temperature;
    let sigma = temperature.sqrt();
    // Collisions wipe out the error, which is in fifth moments. So it is largest where they are rarest.
    let [least_rate, _] =
        range(flow.given_gas().flat_map(|gas| flow.collision.extreme_rates(gas)).map(f64::abs));
    let length = flow.space.axes()[axis].length();
    let path = length.min(FORCE_MEMORY * sigma * flow.end.min(least_rate.recip()));
    let work = flow.force[axis].abs() * path / temperature;
    sigma * (FORCE_TOLERANCE / (FORCE_GAIN * work)).powf(0.25)
}
