//! A Gaussian whose axes need not be those of the grid: the target of the ellipsoidal model.

use nalgebra::Matrix3;
use rarefy_grid::simd::{GROUP, Lanes, Pack, Packs, PacksMut, Simd, in_groups};
use rarefy_grid::{Row, VelocityAxis, VelocityGrid};

use crate::gaussian::{LOWEST, LOWEST_EXPONENT};
use crate::maxwellians::Maxwellians;

/// While the terms that couple x to y and z stay below this, the exponent can be split without overflow.
const LARGEST_COUPLING: f64 = 200.0;
/// A factor that is smaller than this leaves nothing above [`LOWEST`], even times the coupling.
const LOWEST_SPLIT_EXPONENT: f64 = -300.0;

/// G = `scale`·w·exp(b·c + cᵀ`form` c), with c = v − u.
pub(crate) struct Ellipsoid {
    u: [f64; 3],
    b: [f64; 3],
    form: Matrix3<f64>,
    scale: f64,
    /// The energy of the reduced dimensions per unit mass.
    reduced_energy: f64,
}

/// One cell, and room for G − f.
struct Difference<'a, S: Simd> {
    f: Packs<'a, S>,
    values: PacksMut<'a, S>,
    /// Where the second component starts, if there is one.
    energies: Option<usize>,
}

/// The largest share of `stress` that leaves every degree of freedom some of the `pressure`.
///
/// With internal degrees of freedom, a real Prandtl number lies below (D − 1)/D, so a strong shock would take it all.
#[inline(always)]
fn limited(stress: Matrix3<f64>, pressure: f64, grid: &VelocityGrid) -> Matrix3<f64> {
    const MOST_TAKEN: f64 = 0.8;
    let most = MOST_TAKEN * pressure;
    let from_reduced = stress.trace() / grid.reduced() as f64;
    if stress.norm().max(from_reduced) <= most {
        return stress;
    }
    let taken = (-stress.symmetric_eigenvalues().min()).max(from_reduced);
    stress * (most / taken.max(most))
}

impl Ellipsoid {
    /// The Maxwellian of one lane, with the covariance Θ = θI + `stress`/ρ; `None` unless Θ is positive definite.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        stress: Matrix3<f64>,
    ) -> Option<Self> {
        let gas = m.gas.lane(lane);
        let theta = m.theta.lane(lane);
        let stress = if grid.internal() > 0 { limited(stress, gas.rho * theta, grid) } else { stress };
        let shape = Matrix3::identity() + stress * (1.0 / (gas.rho * theta));
        let minors = [shape.m11, shape.m11 * shape.m22 - shape.m12 * shape.m21, shape.determinant()];
        let inverse = shape.try_inverse().filter(|_| minors.iter().all(|&minor| minor > 0.0))?;
        Some(Self {
            u: gas.u,
            b: m.b.each_ref().map(|b| b.lane(lane)),
            form: inverse * (-0.5 / theta),
            scale: m.scale.lane(lane) / minors[2].sqrt(),
            reduced_energy: m.reduced_energy(grid, lane) - 0.5 * stress.trace() / gas.rho,
        })
    }

    /// Writes G − f. `along_y` is room for the padded nodes along y.
    #[inline(always)]
    pub(crate) fn subtract<S: Simd>(
        &self,
        simd: S,
        grid: &VelocityGrid,
        f: &[f64],
        difference: &mut [f64],
        along_y: &mut [f64],
    ) {
        let count = grid.cell_len() / S::F64_LANES;
        let mut difference = Difference {
            f: simd.read(f, count),
            values: simd.write(difference, count),
            energies: (grid.reduced() > 0).then_some(count / 2),
        };
        match grid.axes().get(1) {
            Some(y) if y.is_uniform() && self.coupling(grid) < LARGEST_COUPLING => {
                for plane in 0..grid.shape()[2] {
                    self.subtract_plane(simd, grid, plane, &mut difference, along_y);
                }
            }
            _ => self.subtract_nodes(simd, grid, &mut difference),
        }
    }

    /// A bound on the terms of the exponent in c_x·c_y and c_x·c_z.
    #[inline(always)]
    fn coupling(&self, grid: &VelocityGrid) -> f64 {
        let farthest = |axis: &VelocityAxis, u: f64| {
            let lowest = axis.nodes()[0] - u;
            lowest.abs().max((lowest + axis.width()).abs())
        };
        let [x, y, z] = [0, 1, 2].map(|d| grid.axes().get(d).map_or(0.0, |axis| farthest(axis, self.u[d])));
        2.0 * x * (self.form.m12.abs() * y + self.form.m13.abs() * z)
    }

    /// The factor of c_x in the terms that couple it to a row.
    #[inline(always)]
    fn slope_at(&self, row: &Row) -> f64 {
        2.0 * (self.form.m12 * (row.vy - self.u[1]) + self.form.m13 * (row.vz - self.u[2]))
    }

    /// The terms of the exponent in c_x alone.
    #[inline(always)]
    fn along_x<S: Simd>(&self, cx: Pack<S>) -> Pack<S> {
        cx.mul_add(self.form.m11, self.b[0]) * cx
    }

    /// The terms of the exponent without c_x.
    #[inline(always)]
    fn across<S: Simd>(&self, vy: Pack<S>, vz: f64) -> Pack<S> {
        let cy = vy - self.u[1];
        let cz = vz - self.u[2];
        let slope = self.b[1] + 2.0 * self.form.m23 * cz;
        cy.mul_add(self.form.m22, slope).mul_add(cy, cz * (self.b[2] + self.form.m33 * cz))
    }

    /// With one exponential for each node.
    #[inline(always)]
    fn subtract_nodes<S: Simd>(&self, simd: S, grid: &VelocityGrid, difference: &mut Difference<S>) {
        let columns = grid.row_len() / S::F64_LANES;
        let vx = simd.read(grid.axes()[0].padded().0, columns);
        let weights = simd.read(grid.axes()[0].padded().1, columns);
        for (index, row) in grid.rows().iter().enumerate() {
            let slope = self.slope_at(row);
            let across = self.across(simd.splat(row.vy), row.vz);
            for column in 0..columns {
                let cx = vx.at(column) - self.u[0];
                let exponent = cx.mul_add(slope, self.along_x(cx) + across).max(LOWEST_EXPONENT);
                let gaussian = exponent.exp() * (weights.at(column) * (self.scale * row.weight));
                difference.set(index * columns + column, gaussian, self.reduced_energy);
            }
        }
    }

    /// The nodes of one v_z, on equal spacing along y. There the coupling is a geometric sequence from row to row.
    #[inline(always)]
    fn subtract_plane<S: Simd>(
        &self,
        simd: S,
        grid: &VelocityGrid,
        plane: usize,
        difference: &mut Difference<S>,
        along_y: &mut [f64],
    ) {
        let y = &grid.axes()[1];
        let rows = plane * y.nodes().len()..(plane + 1) * y.nodes().len();
        let first_row = &grid.rows()[rows.start];
        let count = along_y.len() / S::F64_LANES;
        let vy = simd.read(y.padded().0, count);
        let mut factors = simd.write(along_y, count);
        for j in 0..count {
            factors.set(j, self.across(vy.at(j), first_row.vz).max(LOWEST_SPLIT_EXPONENT).exp());
        }

        let columns = grid.row_len() / S::F64_LANES;
        let vx = simd.read(grid.axes()[0].padded().0, columns);
        let weights = simd.read(grid.axes()[0].padded().1, columns);
        in_groups(
            columns,
            #[inline(always)]
            |first, width| {
                let [mut value, mut ratio, mut floor] = [[simd.splat(0.0); GROUP]; 3];
                for k in 0..width {
                    let cx = vx.at(first + k) - self.u[0];
                    let weight = weights.at(first + k) * (self.scale * first_row.weight);
                    let own = self.along_x(cx).max(LOWEST_SPLIT_EXPONENT);
                    value[k] = cx.mul_add(self.slope_at(first_row), own).exp() * weight;
                    ratio[k] = (cx * (2.0 * self.form.m12 * y.spacing())).exp();
                    floor[k] = weight * LOWEST;
                }
                for (row, &factor) in rows.clone().zip(&*along_y) {
                    for k in 0..width {
                        let gaussian = value[k].mul_add(factor, floor[k]);
                        difference.set(row * columns + first + k, gaussian, self.reduced_energy);
                        value[k] = value[k] * ratio[k];
                    }
                }
            },
        );
    }
}

impl<S: Simd> Difference<'_, S> {
    #[inline(always)]
    fn set(&mut self, index: usize, gaussian: Pack<S>, reduced_energy: f64) {
        self.values.set(index, gaussian - self.f.at(index));
        if let Some(start) = self.energies {
            self.values.set(start + index, gaussian.mul_add(reduced_energy, -self.f.at(start + index)));
        }
    }
}
