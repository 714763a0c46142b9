//! Keeps each cell a gas, whatever a cycle asks of it.

use pulp::{Arch, Simd, WithSimd};
use rarefy_grid::{Conserved, VelocityGrid};

use crate::increments::{LARGEST, sum};

/// Adds `change` to a cell, or the largest of its half, its quarter and so on that is safe. Returns whether it was cut.
#[inline(always)]
pub(super) fn add_safely(grid: &VelocityGrid, change: &[f64], cell: &mut [f64]) -> bool {
    let old = conserved(grid, cell);
    let increment = conserved(grid, change);
    let before = old.gas(grid);
    let is_safe = |share: &f64| {
        let gas = sum(&old, *share, &increment).gas(grid);
        let is_among = |nodes: &[f64], u: f64| (nodes[0]..=nodes[nodes.len() - 1]).contains(&u);
        let is_on_grid = match grid.axes() {
            [axial, _, speeds] if grid.is_polar() => {
                is_among(axial.nodes(), gas.u[0]) && speeds.nodes().last() >= Some(&gas.u[1].hypot(gas.u[2]))
            }
            axes => axes.iter().zip(gas.u).all(|(axis, u)| is_among(axis.nodes(), u)),
        };
        gas.is_physical()
            && is_on_grid
            && (1.0 + LARGEST) * gas.rho >= before.rho
            && (1.0 + LARGEST) * gas.temperature >= before.temperature
    };
    let share = (0..f64::MANTISSA_DIGITS as i32).map(|halvings| 0.5f64.powi(halvings)).find(is_safe);
    if let Some(share) = share {
        cell.iter_mut().zip(change).for_each(|(value, change)| *value += share * change);
    }
    share != Some(1.0)
}

/// The conserved moments of a cell.
pub(super) fn conserved(grid: &VelocityGrid, cell: &[f64]) -> Conserved {
    struct Sums<'a>(&'a VelocityGrid, &'a [f64]);
    impl WithSimd for Sums<'_> {
        type Output = Conserved;
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> Conserved {
            Conserved::of(simd, self.0, self.1)
        }
    }
    Arch::new().dispatch(Sums(grid, cell))
}
