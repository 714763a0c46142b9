//! The part of the operator that an IMEX method takes implicitly.
//!
//! Filbet and Jin's penalty is BGK at a rate β that no mode exceeds ("A class of asymptotic-preserving schemes for
//! kinetic equations and related problems with stiff sources", 2010). Here the stress and the heat flux relax at the
//! gas's own rates instead. Next to nothing of them is then left to the explicit part, where it would lag by a step.

use nalgebra::Vector3;
use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::{Lanes, Pack, Simd};

use crate::fluxes::{find_across, heat_flux, stress};
use crate::maxwellians::{Fit, Maxwellians};

/// A gas below this T/Δv² has not the moments that the projections assume, and gets the plain penalty.
const COLDEST: f64 = 0.6;

/// M times a polynomial of Grad's, which carries a stress and a heat flux and no conserved moment.
pub(super) struct Grad {
    /// S in M·(cᵀSc + (c·h)(|c|² − (D + 2)θ)).
    stress: [[f64; 3]; 3],
    /// h.
    heat_flux: [f64; 3],
}

impl Grad {
    /// With these multiples of the stress and the heat flux of the `difference` in one lane, if the grid carries them.
    #[inline(always)]
    pub(super) fn of<S: Simd>(
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        across: &mut [Pack<S>],
        lane: usize,
        difference: &[f64],
        factors: [f64; 2],
    ) -> Option<Self> {
        let gas = m.gas.lane(lane);
        let theta = m.theta.lane(lane);
        let is_resolved = grid.axes().iter().all(|axis| theta >= COLDEST * axis.spacing().powi(2));
        if m.fits[lane] != Fit::Exact || !is_resolved {
            return None;
        }
        find_across(m, grid, across);
        let stress = stress(m.simd, grid, difference) * (factors[0] / (2.0 * gas.rho * theta * theta));
        let heat_flux = Vector3::from(heat_flux(m.simd, grid, gas.u, across, lane, difference));
        let norm = (grid.degrees_of_freedom() + 2.0) * gas.rho * theta.powi(3);
        Some(Self { stress: stress.into(), heat_flux: (heat_flux * (factors[1] / norm)).into() })
    }

    #[inline(always)]
    pub(super) fn add_to<S: Simd>(
        &self,
        m: &Maxwellians<S>,
        grid: &VelocityGrid,
        lane: usize,
        cell: &mut [f64],
    ) {
        let simd = m.simd;
        let Self { stress: [[xx, xy, xz], [_, yy, yz], [_, _, zz]], heat_flux: [hx, hy, hz] } = *self;
        let u = m.gas.lane(lane).u;
        let offset = (grid.degrees_of_freedom() + 2.0) * m.theta.lane(lane);
        let columns = grid.row_len() / S::F64_LANES;
        let vx = simd.read(grid.axes()[0].padded().0, columns);
        let along_x = simd.read(m.columns(grid, lane), columns);
        for ((row, mass), values) in
            grid.rows().iter().zip(&m.rows).zip(cell.chunks_exact_mut(grid.row_len()))
        {
            let cy = row.vy - u[1];
            let cz = row.vz - u[2];
            let radial = cy * cy + cz * cz - offset;
            let sideways = hy * cy + hz * cz;
            // The polynomial of this row is a cubic in c_x.
            let constant = yy * cy * cy + 2.0 * yz * cy * cz + zz * cz * cz + sideways * radial;
            let linear = 2.0 * (xy * cy + xz * cz) + hx * radial;
            let mut values = simd.write(values, columns);
            for column in 0..columns {
                let cx = vx.at(column) - u[0];
                let cubic = cx.mul_add(hx, xx + sideways).mul_add(cx, linear).mul_add(cx, constant);
                values.set(column, (along_x.at(column) * mass.lane(lane)).mul_add(cubic, values.at(column)));
            }
        }
    }
}
