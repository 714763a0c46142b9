//! The linearization of a collision term that is known only by its values.

use faer::Mat;
use num_complex::Complex64;
use pulp::Arch;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use crate::collider::Collider;
use crate::collision::Collision;
use crate::dense::eigenvalues;
use crate::operator::Outcome;
use crate::parity::Mirrors;
use crate::wave::{Units, WaveMatrix};

/// The relative change of a node. It balances the error of a central difference against round-off.
const DIFFERENCE: f64 = 1e-4;
/// Nodes with less than this share of the density, where M may have underflowed, change as if they had it.
const LEAST_MASS: f64 = 1e-150;

/// ∂Q/∂f at the discrete Maxwellian M, by central differences.
///
/// It acts on δf/M. Changes of that kind keep f positive, and leave the same round-off in every entry. A spectral
/// operator has the round-off of the peak of M at every node, so it acts on δf itself.
#[derive(Clone, Debug)]
pub struct Jacobian {
    matrix: Mat<f64>,
    mirrors: Mirrors,
    /// The change of f that a unit of each unknown stands for.
    scales: Vec<f64>,
}

impl Jacobian {
    /// The Jacobian in this gas, or `None` if the term is not finite there.
    pub fn new(collision: &Collision, grid: &VelocityGrid, gas: Gas) -> Option<Self> {
        Self::of_part(collision, grid, gas, false)
    }

    /// The same for a spectral operator less its penalty.
    pub fn of_remainder(collision: &Collision, grid: &VelocityGrid, gas: Gas) -> Option<Self> {
        Self::of_part(collision, grid, gas, true)
    }

    /// The mirrors that the Jacobian of this term has.
    pub fn mirrors(collision: &Collision, grid: &VelocityGrid, gas: Gas) -> Mirrors {
        if collision.properties().is_spectral { Mirrors::of(grid, gas) } else { Mirrors::none() }
    }

    fn of_part(collision: &Collision, grid: &VelocityGrid, gas: Gas, is_remainder: bool) -> Option<Self> {
        let mut cell = Buffer::zeros(grid.cell_len());
        collision.write_equilibria(grid, &mut [gas].into_iter(), &mut cell);
        let slots: Vec<usize> = grid.slots().collect();
        let peak = cell.iter().copied().fold(0.0, f64::max);
        let least = if collision.properties().is_spectral { peak } else { LEAST_MASS * gas.rho };
        let units: Vec<f64> = slots.iter().map(|&slot| cell[slot].max(least)).collect();

        let mut collider = Collider::new(collision, Arch::new(), grid, 1);
        let mut term_with = |slot: usize, change: f64| {
            let mut term = Buffer::zeros(grid.cell_len());
            let mass = cell[slot];
            cell[slot] = mass + change;
            let outcome = if is_remainder {
                collider.remainder(grid, &cell, &mut term)[0]
            } else {
                collider.collide(grid, 0.0, &cell, &mut term)[0]
            };
            cell[slot] = mass;
            (outcome != Outcome::Troubled).then_some(term)
        };
        let mut matrix = Mat::zeros(slots.len(), slots.len());
        for (column, &changed) in slots.iter().enumerate() {
            let above = term_with(changed, DIFFERENCE * units[column])?;
            let below = term_with(changed, -DIFFERENCE * units[column])?;
            for (row, &slot) in slots.iter().enumerate() {
                matrix[(row, column)] = (above[slot] - below[slot]) / (2.0 * DIFFERENCE * units[row]);
            }
        }
        let scale = |(unit, slot): (&f64, &usize)| unit / grid.weight(slot % grid.component_len());
        let scales = units.iter().zip(&slots).map(scale).collect();
        Some(Self { matrix, mirrors: Self::mirrors(collision, grid, gas), scales })
    }

    /// The diagonal `transport` plus collisions, with every entry.
    pub fn matrix(&self, transport: &[Complex64]) -> WaveMatrix {
        let entry =
            |i: usize, j: usize| self.matrix[(i, j)] + if i == j { transport[i] } else { Complex64::ZERO };
        let balanced = Mat::from_fn(transport.len(), transport.len(), entry);
        WaveMatrix { balanced, units: Units { scales: self.scales.clone(), shells: None } }
    }

    /// The blocks of the diagonal `transport` plus collisions.
    pub fn blocks<'a>(&'a self, transport: &'a [Complex64]) -> impl Iterator<Item = Mat<Complex64>> + 'a {
        self.mirrors.parities(transport).into_iter().map(|parity| parity.block(&self.matrix, transport))
    }

    /// All eigenvalues of those blocks, or `None` if they do not converge.
    pub fn eigenvalues(&self, transport: &[Complex64]) -> Option<Vec<Complex64>> {
        Some(self.blocks(transport).map(eigenvalues).collect::<Option<Vec<_>>>()?.concat())
    }
}
