//! A forward Euler step of BGK that does not magnify round-off: (1 − λ)f + λM, with λ = step·ν/ε.
//!
//! It needs no second sum over M − f. Each factor of M takes its own part of Newton's last step instead. Both parts have
//! the mean 0, so their product changes no conserved moment, and M has those of f to round-off.

use rarefy_grid::simd::{Lanes, Pack, Simd};
use rarefy_grid::{Form, RelaxedCells, VelocityGrid};

use crate::maxwellians::Maxwellians;

/// The largest λ. A longer step by itself is unstable, and belongs to an extrapolation.
pub(crate) const LARGEST_SHARE: f64 = 2.0;

/// Writes the factors of λM for these `shares` λ, from some `lanes` into their cells. It spends the rows of M.
#[inline(always)]
pub(crate) fn write_mild_steps<S: Simd>(
    m: &mut Maxwellians<S>,
    grid: &VelocityGrid,
    shares: Pack<S>,
    lanes: impl Iterator<Item = (usize, usize)>,
    relaxed: &mut RelaxedCells,
) {
    let simd = m.simd;
    let p = m.gram.solve(&m.miss(grid));
    let mean_x = p.linear[0].mul_add(m.gram.mean.linear[0], p.quadratic * m.gram.mean_square_x);
    // The reduced dimensions' share of |c|² has the mean Rθ by mass, and (R + 2)θ by energy.
    let constant = p.quadratic.mul_add(m.theta * grid.reduced() as f64, p.constant + mean_x);
    let of_energy = (2.0 * p.quadratic).mul_add(m.theta, 1.0);
    for (mass, row) in m.rows.iter_mut().zip(grid.rows()) {
        let cy = row.vy - m.gas.u[1];
        let cz = row.vz - m.gas.u[2];
        let along_y = cy.mul_add(p.quadratic.mul_add(cy, p.linear[1]), constant);
        *mass = mass.mul_add(cz.mul_add(p.quadratic.mul_add(cz, p.linear[2]), along_y), *mass);
    }

    let count = grid.row_len() / S::F64_LANES;
    let vx = simd.read(grid.axes()[0].padded().0, count);
    for (lane, cell) in lanes {
        let kept = 1.0 - shares.lane(lane);
        let ([columns, _], rows) = relaxed.set(cell, Form::Step { kept });
        rows.iter_mut().zip(&m.rows).for_each(|(row, mass)| row[0] = mass.lane(lane));
        let along_x = simd.read(m.columns(grid, lane), count);
        let amplitudes = [1.0, m.reduced_energy(grid, lane) * of_energy.lane(lane)];
        for (columns, amplitude) in columns.chunks_mut(grid.row_len()).zip(amplitudes) {
            let mut columns = simd.write(columns, count);
            for k in 0..count {
                let cx = vx.at(k) - m.gas.u[0].lane(lane);
                let change = cx
                    .mul_add(p.quadratic.lane(lane), p.linear[0].lane(lane))
                    .mul_add(cx, -mean_x.lane(lane));
                // This λ and the share that is kept add up to exactly 1.
                let plain = along_x.at(k) * (amplitude * (1.0 - kept));
                columns.set(k, plain.mul_add(change, plain));
            }
        }
    }
}
