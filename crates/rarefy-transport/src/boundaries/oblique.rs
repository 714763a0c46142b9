//! A mirror at any angle, whose images of the nodes lie between nodes.
//!
//! The image is interpolated, and divided by the error that this makes in the Maxwellian of the gas, which is its own
//! image. A last factor gives it the fluxes of mass, momentum and energy of an exact image.

use std::array::from_fn;
use std::f64::consts::TAU;

use nalgebra::{Matrix5, Vector5};
use pulp::Scalar;
use rarefy_grid::{Conserved, Gas, VelocityGrid};

use super::condition::WorkSpace;
use super::incidence::Incidence;

/// Keeps the correction small where the nodes that enter cannot tell its five terms apart.
const RIDGE: f64 = 1e-12;
/// The most that an image is multiplied by. Any more of the Maxwellian's error is added instead.
///
/// In its far tails that error is a factor without bound, by which a wider tail would grow at each reflection.
const MOST_GAIN: f64 = 2.0;
/// For the same reason the last factor, which is a polynomial, fades beyond this many thermal speeds.
const FADING_SPEED: f64 = 5.0;

#[derive(Debug)]
pub(super) struct ObliqueMirror {
    /// Each node that enters, a node around its image, and the share of that one's mass which it gets.
    transfers: Vec<(u32, u32, f64)>,
    /// The nodes that enter, and their velocities.
    entering: Vec<(usize, [f64; 3])>,
}

impl ObliqueMirror {
    pub(super) fn new(Incidence { grid, normal, inward, .. }: &Incidence) -> Self {
        let slots = (0..grid.component_len()).filter(|&slot| inward[slot] > 0.0 && grid.weight(slot) > 0.0);
        let entering: Vec<_> = slots.map(|slot| (slot, grid.velocity(slot))).collect();
        let mut transfers = Vec::new();
        for &(slot, v) in &entering {
            for (source, share) in surrounding(grid, from_fn(|d| v[d] - 2.0 * inward[slot] * normal[d])) {
                transfers.push((slot as u32, source as u32, share * grid.weight(slot) / grid.weight(source)));
            }
        }
        Self { transfers, entering }
    }

    fn interpolate(&self, grid: &VelocityGrid, cell: &[f64], image: &mut [f64]) {
        image.fill(0.0);
        for (image, cell) in image.chunks_mut(grid.component_len()).zip(cell.chunks(grid.component_len())) {
            for &(slot, source, share) in &self.transfers {
                image[slot as usize] += share * cell[source as usize];
            }
        }
    }

    /// Writes into the entering nodes of `image` the reflection of `cell`, which holds about this `gas`.
    pub(super) fn reflect(
        &self,
        incidence: &Incidence,
        gas: Gas,
        cell: &[f64],
        image: &mut [f64],
        work: &mut WorkSpace,
    ) {
        let Incidence { grid, normal, .. } = incidence;
        let WorkSpace { equilibria, other: maxwellian, emitted: smeared, spare } = work;
        let reflected = |v: [f64; 3], factor: f64| {
            let along: f64 = (0..3).map(|d| normal[d] * v[d]).sum();
            from_fn(|d| v[d] - factor * along * normal[d])
        };
        // The motion towards the wall is heat after the reflection.
        let u: [f64; 3] = reflected(gas.u, 1.0);
        let stopped: f64 = (0..3).map(|d| (gas.u[d] - u[d]).powi(2)).sum();
        let temperature = gas.temperature + stopped / grid.degrees_of_freedom();
        equilibria.write(Gas { u, temperature, ..gas }, maxwellian);
        self.interpolate(grid, cell, image);
        self.interpolate(grid, maxwellian, smeared);
        for ((image, &exact), &smeared) in image.iter_mut().zip(maxwellian.iter()).zip(smeared.iter()) {
            let is_bounded = exact < MOST_GAIN * smeared;
            *image =
                if is_bounded { *image * (exact / smeared) } else { exact + MOST_GAIN * (*image - smeared) };
        }

        // Fluxes in the frame and the units of that Maxwellian.
        let speed = temperature.sqrt();
        let scaled = |Conserved { mass, momentum, energy }: Conserved| {
            let [x, y, z] = from_fn(|d| (momentum[d] - u[d] * mass) / speed);
            let work: f64 = (0..3).map(|d| u[d] * (momentum[d] - 0.5 * u[d] * mass)).sum();
            Vector5::new(mass, x, y, z, (energy - work) / temperature)
        };
        let mut excess = |cell: &[f64], image: &[f64]| {
            let arriving = incidence.moments(Scalar, &incidence.outward_speed, cell, spare);
            let wanted = scaled(Conserved { momentum: reflected(arriving.momentum, 2.0), ..arriving });
            scaled(incidence.moments(Scalar, &incidence.inward_speed, image, spare)) - wanted
        };
        // The quadrature error in the Maxwellian's own fluxes is not corrected, so that equilibrium is exact.
        let lacking = excess(maxwellian, maxwellian) - excess(cell, image);
        let invariants = |v: [f64; 3]| {
            let [x, y, z] = from_fn(|d| (v[d] - u[d]) / speed);
            Vector5::new(1.0, x, y, z, 0.5 * (x * x + y * y + z * z))
        };
        let fading = |v: [f64; 3]| {
            let square: f64 = (0..3).map(|d| (v[d] - u[d]).powi(2)).sum();
            (1.0 + (square / (FADING_SPEED * speed).powi(2)).powi(2)).recip()
        };
        let mut response = Matrix5::zeros();
        for &(slot, v) in &self.entering {
            // A node also carries the energy of its reduced dimensions.
            let reduced =
                image.get(slot + grid.component_len()).map_or(0.0, |energy| energy.abs() / temperature);
            let carried = invariants(v) * image[slot].abs() + Vector5::new(0.0, 0.0, 0.0, 0.0, reduced);
            response += carried * invariants(v).transpose() * (incidence.inward[slot] * fading(v));
        }
        response += Matrix5::identity() * (RIDGE * response[(0, 0)]);
        let coefficients = response.lu().solve(&lacking).unwrap_or_default();
        for &(slot, v) in &self.entering {
            let change = coefficients.dot(&invariants(v)) * fading(v);
            for value in image[slot..].iter_mut().step_by(grid.component_len()) {
                *value += change * value.abs();
            }
        }

        // A multiple of the Maxwellian cancels the net mass flux to round-off, even if that solve has failed.
        let flux = |speeds: &[f64], cell: &[f64]| -> f64 {
            (0..grid.component_len()).map(|slot| speeds[slot] * cell[slot]).sum()
        };
        let lost = flux(&incidence.outward_speed, cell) - flux(&incidence.inward_speed, image);
        let share = lost / flux(&incidence.inward_speed, maxwellian).max(f64::MIN_POSITIVE);
        image.iter_mut().zip(maxwellian.iter()).for_each(|(image, m)| *image += share * m);
    }
}

/// The nodes around a velocity, with the weights of linear interpolation. Beyond the grid there are none.
fn surrounding(grid: &VelocityGrid, [x, y, z]: [f64; 3]) -> Vec<(usize, f64)> {
    let coordinates = if grid.is_polar() { [x, z.atan2(y).rem_euclid(TAU), y.hypot(z)] } else { [x, y, z] };
    let mut found = vec![(0, 1.0)];
    for (d, axis) in grid.axes().iter().enumerate() {
        let (nodes, at) = (axis.nodes(), coordinates[d]);
        let last = nodes.len() - 1;
        let above = nodes.partition_point(|&node| node < at);
        let pair = match (above, grid.is_polar(), d) {
            _ if (1..=last).contains(&above) => {
                let share = (at - nodes[above - 1]) / (nodes[above] - nodes[above - 1]);
                [(above - 1, 1.0 - share), (above, share)]
            }
            (_, true, 1) => {
                let share = (at - nodes[last]).rem_euclid(TAU) / axis.spacing();
                [(last, 1.0 - share), (0, share)]
            }
            (0, true, 2) => [(0, 1.0), (0, 0.0)],
            _ => {
                let nearest = above.min(last);
                [
                    (nearest, 1.0 - (at - nodes[nearest]).abs() / axis.spacing().max(f64::MIN_POSITIVE)),
                    (0, 0.0),
                ]
            }
        };
        let along = pair.into_iter().filter(|&(_, share)| share > 1e-12);
        found = along
            .flat_map(|(node, share)| {
                found.iter().map(move |(slot, weight)| (slot + node * grid.stride(d), weight * share))
            })
            .collect();
    }
    found
}
