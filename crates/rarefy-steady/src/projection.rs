//! Polynomials of the velocity on the nodes of a cell, by sums along the axes.
//!
//! Each is a sum of terms c_xᵖ·R(row), where R is a product of powers of c_y and c_z. So a pass over a cell needs only
//! the few R and the powers of c_x, and no table with each polynomial at each node.

use std::array::from_fn;

use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::MAX_LANES;

use crate::polynomial::Polynomial;
use crate::sums::total;

/// The powers of c_x, from 0 to 3.
const POWERS: usize = 4;
/// So many R are summed at once, in registers.
const GROUP: usize = 4;
/// The most R of any component, rounded up to whole groups.
const MOST_FACTORS: usize = 12;

type Line = [f64; MAX_LANES];

/// The polynomials of a basis on a velocity grid.
pub(crate) struct Projection {
    /// The powers of c_x for each line of a row.
    along_x: Vec<[Line; POWERS]>,
    /// The part without the energy e of the reduced dimensions, and if there are any, the factor of e.
    components: Vec<Component>,
    rows: usize,
}

struct Component {
    /// For each group of R, their values in each row.
    groups: Vec<Vec<[f64; GROUP]>>,
    terms: Vec<Term>,
}

/// `factor`·c_x^`power`·R, in one polynomial.
struct Term {
    polynomial: usize,
    power: usize,
    row_factor: usize,
    factor: f64,
}

/// A polynomial, as the coefficients of the powers of c_x for each R.
pub(crate) type Coefficients = [[f64; POWERS]; MOST_FACTORS];

impl Projection {
    /// For c = (v − `centre`)/`speed`, and e in units of `speed`².
    pub(crate) fn new(grid: &VelocityGrid, polynomials: &[Polynomial], centre: [f64; 3], speed: f64) -> Self {
        let power = |axis: usize, v: f64, power: usize| ((v - centre[axis]) / speed).powi(power as i32);
        // The R of the masses serve the energies too. Those that both need come first.
        let mut factors: Vec<[usize; 2]> =
            polynomials.iter().flatten().map(|term| [term.powers[1], term.powers[2]]).collect();
        factors.sort_unstable_by_key(|&[y, z]| (y + z, z));
        factors.dedup();
        let component = |component: usize| {
            let mut terms = Vec::new();
            for (polynomial, monomials) in polynomials.iter().enumerate() {
                for monomial in monomials.iter().filter(|monomial| monomial.powers[3] == component) {
                    let [power, y, z, e] = monomial.powers;
                    let row_factor = factors.iter().position(|&own| own == [y, z]).expect("all are listed");
                    terms.push(Term {
                        polynomial,
                        power,
                        row_factor,
                        factor: monomial.factor * speed.powi(-2 * e as i32),
                    });
                }
            }
            let used = terms.iter().map(|term| term.row_factor + 1).max().unwrap_or(0);
            let group = |factors: &[[usize; 2]]| {
                let value = |k: usize, vy, vz| {
                    factors.get(k).map_or(0.0, |&[y, z]| power(1, vy, y) * power(2, vz, z))
                };
                grid.rows().iter().map(|row| from_fn(|k| value(k, row.vy, row.vz))).collect()
            };
            Component { groups: factors[..used].chunks(GROUP).map(group).collect(), terms }
        };
        let lines = grid.axes()[0].padded().0.as_chunks::<MAX_LANES>().0;
        Self {
            along_x: lines.iter().map(|line| from_fn(|p| line.map(|v| power(0, v, p)))).collect(),
            components: (0..grid.components()).map(component).collect(),
            rows: grid.rows().len(),
        }
    }

    /// Writes the moments ⟨ψ f⟩ of a cell.
    #[inline(always)]
    pub(crate) fn project(&self, cell: &[f64], moments: &mut [f64]) {
        moments.fill(0.0);
        let width = self.along_x.len();
        let parts = cell.as_chunks::<MAX_LANES>().0.chunks(width * self.rows);
        for (component, lines) in self.components.iter().zip(parts) {
            for (column, powers) in self.along_x.iter().enumerate() {
                let mut sums = [[0.0; MAX_LANES]; MOST_FACTORS];
                for (group, sums) in component.groups.iter().zip(sums.as_chunks_mut().0) {
                    *sums = column_sums(group, &lines[column..], width);
                }
                for term in &component.terms {
                    let (sums, powers) = (&sums[term.row_factor], &powers[term.power]);
                    moments[term.polynomial] +=
                        term.factor * total(from_fn(|lane| sums[lane] * powers[lane]));
                }
            }
        }
    }

    /// Σxₖψₖ, with e taken to be `energy`.
    #[inline(always)]
    pub(crate) fn combine(&self, x: &[f64], energy: f64) -> Coefficients {
        let mut coefficients = [[0.0; POWERS]; MOST_FACTORS];
        for (component, share) in self.components.iter().zip([1.0, energy]) {
            for term in &component.terms {
                coefficients[term.row_factor][term.power] += share * term.factor * x[term.polynomial];
            }
        }
        coefficients
    }

    /// Writes one component: a polynomial times `scale`, a factor along v_x, and a factor for each row.
    #[inline(always)]
    pub(crate) fn write(
        &self,
        polynomial: &Coefficients,
        scale: f64,
        [along_x, rows]: [&[f64]; 2],
        values: &mut [f64],
    ) {
        let along_x = along_x.as_chunks::<MAX_LANES>().0;
        let lines = values.as_chunks_mut::<MAX_LANES>().0.chunks_mut(along_x.len());
        for (row, (lines, across)) in lines.zip(rows).enumerate() {
            let mut cubic = [0.0; POWERS];
            for (group, coefficients) in
                self.components[0].groups.iter().zip(polynomial.as_chunks::<GROUP>().0)
            {
                for (factor, coefficients) in group[row].iter().zip(coefficients) {
                    (0..POWERS).for_each(|p| cubic[p] += factor * coefficients[p]);
                }
            }
            let [c0, c1, c2, c3] = cubic.map(|coefficient| coefficient * (scale * across));
            for ((line, along_x), [_, c, ..]) in lines.iter_mut().zip(along_x).zip(&self.along_x) {
                *line = from_fn(|j| along_x[j] * (c0 + c[j] * (c1 + c[j] * (c2 + c[j] * c3))));
            }
        }
    }
}

/// ΣR·f over the rows, for a group of R and the lines that lie `stride` apart.
#[inline(always)]
fn column_sums(group: &[[f64; GROUP]], lines: &[Line], stride: usize) -> [Line; GROUP] {
    let mut sums = [[0.0; MAX_LANES]; GROUP];
    for (row, factors) in group.iter().enumerate() {
        let line = &lines[row * stride];
        for (sums, factor) in sums.iter_mut().zip(factors) {
            (0..MAX_LANES).for_each(|lane| sums[lane] += factor * line[lane]);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use rarefy_grid::VelocityAxis;

    use super::*;
    use crate::basis::{Basis, MOST_MOMENTS};

    #[test]
    fn the_sums_along_the_axes_are_those_over_all_nodes() {
        let [x, y] = [VelocityAxis::midpoint(-3.0, 5.0, 11), VelocityAxis::gauss_hermite(5, 0.3, 1.2)];
        for grid in [
            VelocityGrid::new(std::slice::from_ref(&x), 2),
            VelocityGrid::new(&[x.clone(), y.clone()], 1),
            VelocityGrid::new(&[x.clone(), y.clone(), y], 0).with_internal(2),
            VelocityGrid::polar(x, 8, VelocityAxis::midpoint(0.0, 4.0, 3)),
        ] {
            let basis = Basis::new(&grid);
            let psi = |k: usize, slot: usize, energy: f64| -> f64 {
                let v = grid.velocity(slot);
                let c: [f64; 4] = from_fn(|d| {
                    if d < 3 { (v[d] - basis.centre[d]) / basis.speed } else { energy / basis.speed.powi(2) }
                });
                let terms = basis.polynomials[k].iter();
                terms
                    .map(|term| {
                        term.factor * (0..4).map(|d| c[d].powi(term.powers[d] as i32)).product::<f64>()
                    })
                    .sum()
            };
            let len = grid.component_len();
            let cell: Vec<f64> = (0..grid.cell_len()).map(|slot| 2.0 + (slot as f64).sin()).collect();
            let mut moments = [0.0; MOST_MOMENTS];
            basis.projection.project(&cell, &mut moments);
            for (k, moment) in moments.iter().enumerate().take(basis.len()) {
                let energy = |slot: usize| cell.get(len + slot).map_or(0.0, |energy| energy / cell[slot]);
                let exact: f64 = (0..len).map(|slot| cell[slot] * psi(k, slot, energy(slot))).sum();
                assert!((moment - exact).abs() < 1e-9 * (1.0 + exact.abs()), "moment {k}");
            }

            let x: [f64; MOST_MOMENTS] = from_fn(|k| (k as f64).cos());
            let mut values = vec![0.0; len];
            let ones = [vec![1.0; grid.row_len()], vec![1.0; grid.rows().len()]];
            basis.projection.write(
                &basis.projection.combine(&x, 0.7),
                1.0,
                [&ones[0], &ones[1]],
                &mut values,
            );
            for (slot, value) in values.iter().enumerate() {
                let exact: f64 = (0..basis.len()).map(|k| x[k] * psi(k, slot, 0.7)).sum();
                assert!((value - exact).abs() < 1e-11 * (1.0 + exact.abs()), "node {slot}");
            }
        }
    }
}
