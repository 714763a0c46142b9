//! The factor of a Maxwellian across the axis of a polar grid, with one cell in each lane.
//!
//! The nodes (v_y, v_z) lie on circles, so this factor is not a product of one along y and one along z.

use rarefy_grid::Row;
use rarefy_grid::simd::{Lanes, Pack, Simd};

use crate::gaussian::{LOWEST_EXPONENT, bounded_exp};

/// exp(`slope`·c + `curvature`·|c|²), with c = (v_y, v_z) − `centre`.
#[derive(Clone, Copy)]
pub(crate) struct PlaneGaussian<S: Simd> {
    pub(crate) centre: [Pack<S>; 2],
    pub(crate) slope: [Pack<S>; 2],
    pub(crate) curvature: Pack<S>,
}

/// Its sum over the rows, and its means.
pub(crate) struct PlaneMoments<S: Simd> {
    pub(crate) total: Pack<S>,
    /// ⟨c⟩.
    pub(crate) first: [Pack<S>; 2],
    /// ⟨c_y²⟩, ⟨c_z²⟩ and ⟨c_y·c_z⟩.
    pub(crate) second: [Pack<S>; 3],
    /// ⟨c|c|²⟩.
    pub(crate) third: [Pack<S>; 2],
    /// ⟨|c|⁴⟩.
    pub(crate) fourth: Pack<S>,
}

impl<S: Simd> PlaneGaussian<S> {
    /// Writes its value times the weight of each row.
    #[inline(always)]
    pub(crate) fn write(self, simd: S, rows: &[Row], factor: &mut [Pack<S>]) -> PlaneMoments<S> {
        for (term, row) in factor.iter_mut().zip(rows) {
            let cy = row.vy - self.centre[0];
            let cz = row.vz - self.centre[1];
            let along_z = cz.mul_add(self.curvature, self.slope[1]) * cz;
            let exponent = cy.mul_add(self.curvature, self.slope[0]).mul_add(cy, along_z);
            *term = bounded_exp(exponent, -LOWEST_EXPONENT) * row.weight;
        }
        let [mut total, mut y, mut z, mut yy, mut zz, mut yz, mut flux_y, mut flux_z, mut fourth] =
            [simd.splat(0.0); 9];
        for (&term, row) in factor.iter().zip(rows) {
            let cy = row.vy - self.centre[0];
            let cz = row.vz - self.centre[1];
            let square = cy.mul_add(cy, cz * cz);
            let along_y = term * cy;
            let along_z = term * cz;
            total += term;
            y += along_y;
            z += along_z;
            yy = along_y.mul_add(cy, yy);
            zz = along_z.mul_add(cz, zz);
            yz = along_y.mul_add(cz, yz);
            flux_y = along_y.mul_add(square, flux_y);
            flux_z = along_z.mul_add(square, flux_z);
            fourth = (term * square).mul_add(square, fourth);
        }
        let inverse = 1.0 / total;
        PlaneMoments {
            total,
            first: [y * inverse, z * inverse],
            second: [yy * inverse, zz * inverse, yz * inverse],
            third: [flux_y * inverse, flux_z * inverse],
            fourth: fourth * inverse,
        }
    }
}
