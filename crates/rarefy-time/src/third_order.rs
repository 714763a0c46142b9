//! The shifts of the stages that give a projective method on forward Euler steps third order in Δt.
//!
//! A whole step, with its inner steps, is one large Butcher tableau. Its order conditions depend on ρ = δt/Δt and on
//! the times at which the stages start. They are solved for those times as series in ρ, with Δt = 1.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use crate::order::ROUND_OFF;
use crate::tableau::Tableau;

/// A Gram matrix is singular if its determinant is below this share of the product of its diagonal.
const SINGULAR: f64 = 1e-10;

/// Shifts of more than this many times (K + 1)δt come from conditions that all but depend on each other.
const LONGEST_SHIFT: f64 = 10.0;

/// a₀ + a₁ρ + a₂ρ², without the higher powers.
#[derive(Clone, Copy, Default)]
struct Series([f64; 3]);

/// Each stage starts earlier by δt(p + qρ), with `[p, q]` from this list. The weights b sum the shifts to zero.
///
/// It is `None` for a tableau below third order, or one whose stages cannot meet the three conditions independently.
/// That takes four stages, and rules out most methods of fifth order.
pub(crate) fn shifts(tableau: &Tableau, k: usize) -> Option<Vec<[f64; 2]>> {
    let stages = tableau.stages();
    let mut starts: Vec<Series> = (0..stages).map(|stage| tableau.node(stage).into()).collect();
    if stages < 4 || defects(tableau, k, &starts).iter().any(|defect| defect.0[0].abs() > ROUND_OFF) {
        return None;
    }
    let gradients = gradients(tableau);
    for power in 1..=2 {
        let defect = defects(tableau, k, &starts).map(|defect| defect.0[power]);
        for (start, shift) in starts.iter_mut().zip(shortest_solution(&gradients, defect)) {
            start.0[power] -= shift;
        }
    }

    // The mean shift gives second order, for which there is an exact formula.
    let weights = tableau.row(stages);
    let mean = weighted_sum(&weights[1..], &starts[1..]) * (1.0 - weights[0]).recip();
    let shift = |&start: &Series| [1, 2].map(|power| (mean - start).0[power]);
    let shifts: Vec<[f64; 2]> = starts[1..].iter().map(shift).collect();
    let is_short = |[p, _]: &[f64; 2]| p.abs() <= LONGEST_SHIFT * (k as f64 + 1.0);
    shifts.iter().all(is_short).then_some(shifts)
}

/// By how much a step misses Σbc = 1/2, Σbc² = 1/3 and ΣbAc = 1/6, if its stages have these `starts`.
fn defects(tableau: &Tableau, k: usize, starts: &[Series]) -> [Series; 3] {
    let k = k as f64;
    let inner_steps = |count: f64| Series([0.0, count, 0.0]);
    // For y′ = t, this is y after so many forward Euler steps from 0.
    let euler_sum = |count: f64| Series([0.0, 0.0, 0.5 * count * (count - 1.0)]);
    let (damping, damped) = (inner_steps(k + 1.0), euler_sum(k + 1.0));

    // The values of t and of that y where each slope is taken.
    let times: Vec<Series> = starts.iter().map(|&start| start + inner_steps(k)).collect();
    let mut values = vec![euler_sum(k)];
    for (stage, &start) in starts.iter().enumerate().skip(1) {
        let slope = weighted_sum(tableau.row(stage), &times) * tableau.node(stage).recip();
        values.push(damped + (start - damping) * slope + inner_steps(k) * start + euler_sum(k));
    }

    let squares: Vec<Series> = times.iter().map(|&time| time * time).collect();
    let projected =
        |slopes| (Series::from(1.0) - damping) * weighted_sum(tableau.row(tableau.stages()), slopes);
    [
        damped + projected(&times) - 0.5.into(),
        projected(&squares) - (1.0 / 3.0).into(),
        projected(&values) - (1.0 / 6.0).into(),
    ]
}

/// The derivatives of the three defects by the start of each stage, at ρ = 0. The first stage cannot move.
fn gradients(tableau: &Tableau) -> Vec<[f64; 3]> {
    let stages = tableau.stages();
    let weights = tableau.row(stages);
    let gradient = |stage: usize| {
        let (weight, node) = (weights[stage], tableau.node(stage));
        let of_own_row: f64 = tableau.row(stage).iter().enumerate().map(|(l, a)| a * tableau.node(l)).sum();
        let of_later_rows: f64 = (stage + 1..stages).map(|row| weights[row] * tableau.row(row)[stage]).sum();
        [weight, 2.0 * weight * node, weight * of_own_row / node + of_later_rows]
    };
    [[0.0; 3]].into_iter().chain((1..stages).map(gradient)).collect()
}

/// The shortest x with Σxₛ·`columns[s]` = `right`, by Cramer's rule on the normal equations.
fn shortest_solution(columns: &[[f64; 3]], right: [f64; 3]) -> impl Iterator<Item = f64> {
    let gram: [[f64; 3]; 3] =
        from_fn(|i| from_fn(|j| columns.iter().map(|column| column[i] * column[j]).sum()));
    let determinant = |[a, b, c]: [[f64; 3]; 3]| -> f64 {
        (0..3).map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])).sum()
    };
    let replaced = |row: usize| determinant(from_fn(|i| if i == row { right } else { gram[i] }));
    let is_singular = determinant(gram) <= SINGULAR * gram[0][0] * gram[1][1] * gram[2][2];
    let multipliers: [f64; 3] =
        from_fn(|row| if is_singular { f64::NAN } else { replaced(row) / determinant(gram) });
    columns.iter().map(move |column| (0..3).map(|i| column[i] * multipliers[i]).sum())
}

fn weighted_sum(weights: &[f64], terms: &[Series]) -> Series {
    weights.iter().zip(terms).fold(Series::default(), |sum, (&weight, &term)| sum + term * weight)
}

impl From<f64> for Series {
    fn from(constant: f64) -> Self {
        Self([constant, 0.0, 0.0])
    }
}

impl Add for Series {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|power| self.0[power] + other.0[power]))
    }
}

impl Sub for Series {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(from_fn(|power| self.0[power] - other.0[power]))
    }
}

impl<T: Into<Self>> Mul<T> for Series {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        let ([a0, a1, a2], Self([b0, b1, b2])) = (self.0, other.into());
        Self([a0 * b0, a0 * b1 + a1 * b0, a0 * b2 + a1 * b1 + a2 * b0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shifts_of_rk4_are_those_worked_out_by_hand() {
        for k in [0_u8, 1, 2, 7] {
            let found = shifts(&Tableau::rk4(), k.into()).unwrap();
            let k = f64::from(k);
            // The errors in F′F′F and in F″(F, F) that they cancel.
            let linear = [(7.0 * k - 2.0) / 30.0, -(85.0 * k * k + 34.0 * k + 9.0) / 60.0];
            let quadratic = [(k + 4.0) / 30.0, (15.0 * k * k + 6.0 * k + 11.0) / 20.0];
            for (power, (linear, quadratic)) in linear.into_iter().zip(quadratic).enumerate() {
                let exact = [-6.0 * (linear + quadratic), 6.0 * linear, 12.0 * quadratic];
                for (found, exact) in found.iter().zip(exact) {
                    assert!(
                        (found[power] - exact).abs() < 1e-9,
                        "K = {k}: {found:?} for {exact} in ρ^{power}"
                    );
                }
            }
        }
    }
}
