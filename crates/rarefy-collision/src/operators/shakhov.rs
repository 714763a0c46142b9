//! Shakhov's model ("Generalization of the Krook kinetic relaxation equation", 1968).
//!
//! The target is M plus a term that carries (1 − Pr) times the heat flux, which so relaxes at Pr·ν/ε.
//!
//! That term is a cubic, so the target is negative in its tail against the heat flux. In a mild flow this does no
//! harm. But fast negative molecules from a hot or dense gas can take all the energy of a cold or thin one. So far
//! from equilibrium the target is made positive. The distance is s = |q|/(p√T), for the heat flux q of the target.

use rarefy_grid::simd::{GROUP, Lanes, Pack, Simd, in_groups};
use rarefy_grid::{Buffer, VelocityGrid};

use super::bgk::Bgk;
use crate::fluxes::{find_across, heat_flux};
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Outcome, Properties, Rates};
use crate::positivity::make_positive;
use crate::relaxation::{Equilibrium, Relaxation};

/// Up to this s the target is Shakhov's, and from twice this s it is positive. A shock at Mach 3 stays below it.
const ONSET: f64 = 1.0;
/// The same in a flow with strong contrasts. Here the negative part has some 1e-7 of the mass.
const STRICT_ONSET: f64 = 0.05;
/// The target carries no more than this s. Its positive part hardly changes beyond.
const LARGEST_HEAT_FLUX: f64 = 2.0 * ONSET;
/// A change to less than this share of the target's mass is not reported.
const NOTICEABLE: f64 = 1e-6;

#[derive(Clone)]
pub(crate) struct Shakhov {
    pub(crate) prandtl: f64,
}

pub(crate) struct WorkSpace<S: Simd> {
    relaxation: Relaxation<S>,
    /// c_y² + c_z² for each row.
    across: Vec<Pack<S>>,
    /// For each row, its part of M times c_y·q_y + c_z·q_z.
    weighted_rows: Vec<Pack<S>>,
    /// The difference of a cell while its target is made positive.
    original: Buffer,
}

impl Operator for Shakhov {
    type WorkSpace<S: Simd> = WorkSpace<S>;

    fn properties(&self) -> Properties {
        let rates = Rates::Exact([self.prandtl.min(1.0), self.prandtl.max(1.0)]);
        // Heat conduction rests on sixth moments.
        Properties {
            prandtl: self.prandtl,
            fewest_nodes: 5,
            rates,
            least_reach: 5.0,
            widest_spacing: 1.0,
            has_signed_target: true,
            ..Bgk.properties()
        }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        let rows = vec![simd.splat(0.0); grid.rows().len()];
        WorkSpace {
            relaxation: Relaxation::new(simd, grid, Equilibrium::Discrete),
            across: rows.clone(),
            weighted_rows: rows,
            original: Buffer::zeros(grid.cell_len()),
        }
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, simd: S, work: &mut Self::WorkSpace<S>, mut batch: Batch) {
        simd.outlined(
            #[inline(always)]
            || {
                work.relaxation.find_equilibria(&batch);
                let rates = work.relaxation.find_rates(&mut batch);
                work.relaxation.write_differences(&mut batch, simd.splat(1.0));

                let share = (self.prandtl - 1.0) / (1.0 + rates * (self.prandtl * batch.h));
                let [x, y, z] = work.find_heat_fluxes(&batch);
                let gas = &work.relaxation.maxwellians;
                let per_unit = share / (gas.gas.rho * gas.theta * gas.theta.sqrt());
                let relative = [x * per_unit, y * per_unit, z * per_unit];
                let size = dot(relative, relative).sqrt();
                // In the implicit stage too, the bound applies to the heat flux at the end of the stage.
                let kept = share * (LARGEST_HEAT_FLUX / size).min(1.0);
                work.add_heat_fluxes(&mut batch, [kept * x, kept * y, kept * z]);
                work.limit(&mut batch, size);
                work.relaxation.relax_to_targets(batch, rates);
            },
        );
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        let heat_flux = (0..nodes.axes).map(|d| nodes.mode(|node| node.c[d] * node.energy));
        Modes::conserving(nodes, 1.0).with(self.prandtl, heat_flux)
    }
}

#[inline(always)]
fn dot<S: Simd>(a: [Pack<S>; 3], b: [Pack<S>; 3]) -> Pack<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl<S: Simd> WorkSpace<S> {
    /// The heat flux of each difference M − f.
    #[inline(always)]
    fn find_heat_fluxes(&mut self, batch: &Batch) -> [Pack<S>; 3] {
        let m = &self.relaxation.maxwellians;
        find_across(m, batch.grid, &mut self.across);
        let mut fluxes = [m.simd.splat(0.0); 3];
        for lane in 0..batch.outcomes.len() {
            let difference = &batch.terms[lane * batch.grid.cell_len()..];
            let q = heat_flux(m.simd, batch.grid, m.gas.lane(lane).u, &self.across, lane, difference);
            for d in 0..3 {
                fluxes[d].set_lane(lane, q[d]);
            }
        }
        fluxes
    }

    /// Adds M·(c·q)(|c|² − (D + 2)θ)/((D + 2)ρθ³), which carries the heat flux q and no conserved moment.
    #[inline(always)]
    fn add_heat_fluxes(&mut self, batch: &mut Batch, q: [Pack<S>; 3]) {
        let grid = batch.grid;
        let m = &self.relaxation.maxwellians;
        let norm = (grid.degrees_of_freedom() + 2.0) * m.gas.rho * m.theta * m.theta * m.theta;
        let [qx, qy, qz] = [q[0] / norm, q[1] / norm, q[2] / norm];
        for ((weighted, &mass), row) in self.weighted_rows.iter_mut().zip(&m.rows).zip(grid.rows()) {
            *weighted = mass * (row.vy - m.gas.u[1]).mul_add(qy, (row.vz - m.gas.u[2]) * qz);
        }
        for (lane, &outcome) in batch.outcomes.iter().enumerate() {
            if outcome != Outcome::Troubled {
                self.add_cubic(grid, lane, qx.lane(lane), &mut batch.terms[lane * grid.cell_len()..]);
            }
        }
    }

    /// That term in one cell, once its parts along y and z are in `weighted_rows`.
    #[inline(always)]
    fn add_cubic(&self, grid: &VelocityGrid, lane: usize, qx: f64, cell: &mut [f64]) {
        let m = &self.relaxation.maxwellians;
        let simd = m.simd;
        let columns = grid.row_len() / S::F64_LANES;
        let vx = simd.read(grid.axes()[0].padded().0, columns);
        let along_x = simd.read(m.columns(grid, lane), columns);
        for component in 0..grid.components() {
            let mut values =
                simd.write(&mut cell[component * grid.component_len()..], columns * m.rows.len());
            // Integrating over the reduced dimensions leaves these constants and amplitudes.
            let constant = (grid.axes().len() + 2 - 2 * component) as f64 * m.theta.lane(lane);
            let amplitude = if component == 0 { 1.0 } else { m.reduced_energy(grid, lane) };
            in_groups(
                columns,
                #[inline(always)]
                |first, width| {
                    let [mut gaussian, mut weighted, mut radial] = [[simd.splat(0.0); GROUP]; 3];
                    for k in 0..width {
                        let cx = vx.at(first + k) - m.gas.u[0].lane(lane);
                        gaussian[k] = along_x.at(first + k) * amplitude;
                        weighted[k] = gaussian[k] * cx * qx;
                        radial[k] = cx.mul_add(cx, -constant);
                    }
                    let rows = m.rows.iter().zip(&self.weighted_rows).zip(&self.across);
                    for (row, ((mass, weighted_mass), across)) in rows.enumerate() {
                        let [mass, weighted_mass, across] =
                            [mass, weighted_mass, across].map(|row| row.lane(lane));
                        let mut values = values.part(row * columns + first, width);
                        for k in 0..width {
                            let linear = weighted[k].mul_add(mass, gaussian[k] * weighted_mass);
                            values.set(k, linear.mul_add(radial[k] + across, values.at(k)));
                        }
                    }
                },
            );
        }
    }

    /// Moves each target whose s is `size` towards a positive one, if s is past the onset.
    #[inline(always)]
    fn limit(&mut self, batch: &mut Batch, size: Pack<S>) {
        let onset = if batch.has_strong_contrast { STRICT_ONSET } else { ONSET };
        let len = batch.grid.cell_len();
        for (lane, outcome) in batch.outcomes.iter_mut().enumerate() {
            if *outcome == Outcome::Troubled || size.lane(lane) <= onset {
                continue;
            }
            let f = &batch.cells[lane * len..];
            let difference = &mut batch.terms[lane * len..][..len];
            self.original.copy_from_slice(difference);
            let negative = make_positive(&mut self.relaxation, batch.grid, lane, f, difference);
            let weight = (size.lane(lane) / onset - 1.0).min(1.0);
            for (limited, original) in difference.iter_mut().zip(self.original.iter()) {
                *limited = weight * *limited + (1.0 - weight) * original;
            }
            if weight * negative > NOTICEABLE {
                *outcome = Outcome::Limited;
            }
        }
    }
}
