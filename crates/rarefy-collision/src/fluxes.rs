//! The stress and the heat flux, from which models set their Prandtl number.
//!
//! They take both from M − f, so that the discrete Maxwellian stays an exact equilibrium on any grid.

use nalgebra::Matrix3;
use rarefy_grid::simd::{GROUP, Lanes, Pack, Simd, in_groups};
use rarefy_grid::{VelocityGrid, sum_invariants};

use crate::maxwellians::Maxwellians;

/// Writes c_y² + c_z² for each row.
#[inline(always)]
pub(crate) fn find_across<S: Simd>(m: &Maxwellians<S>, grid: &VelocityGrid, across: &mut [Pack<S>]) {
    for (across, row) in across.iter_mut().zip(grid.rows()) {
        let cy = row.vy - m.gas.u[1];
        let cz = row.vz - m.gas.u[2];
        *across = cy.mul_add(cy, cz * cz);
    }
}

/// q = ½Σ|c|²c·m of the cell in one lane, with c = v − u. `across` is c_y² + c_z² for each row.
#[inline(always)]
pub(crate) fn heat_flux<S: Simd>(
    simd: S,
    grid: &VelocityGrid,
    u: [f64; 3],
    across: &[Pack<S>],
    lane: usize,
    cell: &[f64],
) -> [f64; 3] {
    let columns = grid.row_len() / S::F64_LANES;
    let across = &across[..grid.rows().len()];
    let vx = simd.read(grid.axes()[0].padded().0, columns);
    let energies = simd.read(&cell[grid.cell_len() - grid.component_len()..], columns * across.len());
    let twice_if_reduced = 2.0 * (grid.components() - 1) as f64;
    // Twice the energy of each node stands in for its mass, so the momentum is its flux.
    let sums = sum_invariants(
        simd,
        grid,
        cell,
        #[inline(always)]
        |column, row, mass| {
            let cx = vx.at(column) - u[0];
            let resolved = mass * (cx * cx + across[row].lane(lane));
            energies.at(row * columns + column).mul_add(twice_if_reduced, resolved)
        },
    );
    [0, 1, 2].map(|d| 0.5 * (sums.momentum[d] - u[d] * sums.mass))
}

/// Σv⊗v·m on the resolved axes. For a cell without conserved moments, that is its stress in any frame.
#[inline(always)]
pub(crate) fn stress<S: Simd>(simd: S, grid: &VelocityGrid, cell: &[f64]) -> Matrix3<f64> {
    let columns = grid.row_len() / S::F64_LANES;
    let vx = simd.read(grid.axes()[0].padded().0, columns);
    let masses = simd.read(cell, columns * grid.rows().len());
    let zero = simd.splat(0.0);
    let [mut xx, mut xy, mut xz, mut yy, mut yz, mut zz] = [zero; 6];
    in_groups(
        columns,
        #[inline(always)]
        |first, width| {
            let vx = vx.part(first, width);
            let mut column_totals = [zero; GROUP];
            for (index, row) in grid.rows().iter().enumerate() {
                let masses = masses.part(index * columns + first, width);
                let mut mass = masses.at(0);
                let mut flux = mass * vx.at(0);
                column_totals[0] += mass;
                for (k, column_total) in column_totals[..width].iter_mut().enumerate().skip(1) {
                    mass += masses.at(k);
                    flux = masses.at(k).mul_add(vx.at(k), flux);
                    *column_total += masses.at(k);
                }
                xy = flux.mul_add(row.vy, xy);
                xz = flux.mul_add(row.vz, xz);
                yy = (mass * row.vy).mul_add(row.vy, yy);
                yz = (mass * row.vz).mul_add(row.vy, yz);
                zz = (mass * row.vz).mul_add(row.vz, zz);
            }
            for (k, &column_total) in column_totals[..width].iter().enumerate() {
                xx = (column_total * vx.at(k)).mul_add(vx.at(k), xx);
            }
        },
    );
    let [xy, xz, yz] = [xy.sum(), xz.sum(), yz.sum()];
    Matrix3::new(xx.sum(), xy, xz, xy, yy.sum(), yz, xz, yz, zz.sum())
}
