//! The equilibria of Shakhov's and Holway's models, which set the Prandtl number.
//!
//! Both take their heat flux and stress from f − M, so that the discrete Maxwellian stays an exact
//! equilibrium on any grid.

use nalgebra::Matrix3;
use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::{Lanes, Simd};

use crate::Maxwellian;
use crate::gaussian::LOWEST_EXPONENT;

/// The central moments of second and third order.
pub(crate) struct Fluxes {
    pub(crate) heat: [f64; 3],
    pressure: Matrix3<f64>,
    reduced_energy: f64,
}

impl Fluxes {
    #[inline(always)]
    pub(crate) fn of<S: Simd>(simd: S, grid: &VelocityGrid, u: [f64; 3], cell: &[f64]) -> Self {
        let columns = grid.row_len() / S::F64_LANES;
        let (vx, count) = (simd.read(grid.axes()[0].padded().0, columns), columns * grid.rows().len());
        let masses = simd.read(cell, count);
        let energies = simd.read(&cell[grid.cell_len() - grid.component_len()..], count);
        let twice_if_reduced = 2.0 * (grid.components() - 1) as f64;
        let zero = simd.splat(0.0);
        let [mut qx, mut qy, mut qz, mut xx, mut xy, mut xz, mut yy, mut yz, mut zz, mut hidden] = [zero; 10];
        for (index, row) in grid.rows().iter().enumerate() {
            let (cy, cz) = (row.vy - u[1], row.vz - u[2]);
            // Along the row: the mass, its flux along x, and twice the energy.
            let [mut mass, mut flux, mut energy] = [zero; 3];
            for column in 0..columns {
                let (cx, m) = (vx.at(column) - u[0], masses.at(index * columns + column));
                let reduced = energies.at(index * columns + column) * twice_if_reduced;
                let node_energy = m.mul_add(cx.mul_add(cx, cy * cy + cz * cz), reduced);
                (mass, flux, energy) = (mass + m, m.mul_add(cx, flux), energy + node_energy);
                (qx, xx, hidden) = (node_energy.mul_add(cx, qx), (m * cx).mul_add(cx, xx), hidden + reduced);
            }
            (qy, qz) = (energy.mul_add(cy, qy), energy.mul_add(cz, qz));
            (xy, xz) = (flux.mul_add(cy, xy), flux.mul_add(cz, xz));
            (yy, yz, zz) = (mass.mul_add(cy * cy, yy), mass.mul_add(cy * cz, yz), mass.mul_add(cz * cz, zz));
        }
        let (xy, xz, yz) = (xy.sum(), xz.sum(), yz.sum());
        Self {
            heat: [0.5 * qx.sum(), 0.5 * qy.sum(), 0.5 * qz.sum()],
            pressure: Matrix3::new(xx.sum(), xy, xz, xy, yy.sum(), yz, xz, yz, zz.sum()),
            reduced_energy: 0.5 * hidden.sum(),
        }
    }

    /// The traceless part of the pressure tensor, on the resolved axes.
    #[inline(always)]
    pub(crate) fn stress(&self, grid: &VelocityGrid) -> Matrix3<f64> {
        let mean = (self.pressure.trace() + 2.0 * self.reduced_energy) / grid.degrees_of_freedom();
        let mut stress = self.pressure;
        (0..grid.axes().len()).for_each(|d| stress[(d, d)] -= mean);
        stress
    }
}

/// Adds M·(c·q)(|c|²/θ − D − 2)/((D + 2)ρθ²), which carries the heat flux q and no conserved moment.
#[inline(always)]
pub(crate) fn add_heat_flux<S: Simd>(
    simd: S,
    maxwellian: &Maxwellian,
    grid: &VelocityGrid,
    q: [f64; 3],
    cell: &mut [f64],
) {
    let (u, beta) = (maxwellian.gas.u, 1.0 / maxwellian.theta);
    let amplitude = beta * beta / ((grid.degrees_of_freedom() + 2.0) * maxwellian.gas.rho);
    let columns = grid.row_len() / S::F64_LANES;
    let (vx, along_x) =
        (simd.read(grid.axes()[0].padded().0, columns), simd.read(maxwellian.columns(), columns));
    for component in 0..grid.components() {
        // Integrating over the reduced dimensions leaves these constants and amplitudes.
        let constant = (grid.axes().len() + 2 - 2 * component) as f64;
        let amplitude = amplitude * if component == 0 { 1.0 } else { maxwellian.reduced_energy(grid) };
        for (index, (row, mass)) in grid.rows().iter().zip(&maxwellian.rows).enumerate() {
            let (cy, cz) = (row.vy - u[1], row.vz - u[2]);
            let (across, radial) = (cy * q[1] + cz * q[2], (cy * cy + cz * cz) * beta - constant);
            let start = component * grid.component_len() + index * grid.row_len();
            let mut values = simd.write(&mut cell[start..], columns);
            for column in 0..columns {
                let cx = vx.at(column) - u[0];
                let polynomial = cx.mul_add(q[0], across) * (cx * beta).mul_add(cx, radial);
                values.set(
                    column,
                    (along_x.at(column) * (amplitude * mass)).mul_add(polynomial, values.at(column)),
                );
            }
        }
    }
}

/// Writes G − f for the Gaussian G with the covariance Θ = θI + `stress`/ρ.
///
/// If Θ is not positive definite, which takes a negative f, `difference` keeps M − f.
#[inline(always)]
pub(crate) fn subtract_from_ellipsoid<S: Simd>(
    simd: S,
    maxwellian: &Maxwellian,
    grid: &VelocityGrid,
    stress: Matrix3<f64>,
    cell: &[f64],
    difference: &mut [f64],
) {
    let (u, b) = (maxwellian.gas.u, maxwellian.b);
    let shape = Matrix3::identity() + stress * (1.0 / (maxwellian.gas.rho * maxwellian.theta));
    let reduced_energy = maxwellian.reduced_energy(grid) - 0.5 * stress.trace() / maxwellian.gas.rho;
    let minors = [shape.m11, shape.m11 * shape.m22 - shape.m12 * shape.m21, shape.determinant()];
    let Some(inverse) = shape.try_inverse().filter(|_| minors.iter().all(|&minor| minor > 0.0)) else {
        return;
    };
    let (form, scale) = (inverse * (-0.5 / maxwellian.theta), maxwellian.scale / minors[2].sqrt());

    let columns = grid.row_len() / S::F64_LANES;
    let count = columns * grid.rows().len();
    let (nodes, weights) = grid.axes()[0].padded();
    let (vx, weights) = (simd.read(nodes, columns), simd.read(weights, columns));
    let (values, mut out) =
        (simd.read(cell, count * grid.components()), simd.write(difference, count * grid.components()));
    for (index, row) in grid.rows().iter().enumerate() {
        let (cy, cz) = (row.vy - u[1], row.vz - u[2]);
        let linear = b[0] + 2.0 * (form.m12 * cy + form.m13 * cz);
        let constant = cy * (b[1] + form.m22 * cy + 2.0 * form.m23 * cz) + cz * (b[2] + form.m33 * cz);
        for column in 0..columns {
            let (cx, at) = (vx.at(column) - u[0], index * columns + column);
            let exponent = cx.mul_add(form.m11, linear).mul_add(cx, constant).max(LOWEST_EXPONENT);
            let gaussian = exponent.exp() * (weights.at(column) * (scale * row.weight));
            out.set(at, gaussian - values.at(at));
            if grid.reduced() > 0 {
                out.set(count + at, gaussian.mul_add(reduced_energy, -values.at(count + at)));
            }
        }
    }
}
