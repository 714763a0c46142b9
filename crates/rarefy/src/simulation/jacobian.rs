//! The Jacobian of the right-hand side, by difference quotients.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_grid::VelocityGrid;
use rarefy_kinetic::Part;

use super::right_hand_side::RightHandSide;
use crate::{Error, Result};

/// The relative size of the changes in a difference quotient. It balances round-off against the curvature of WENO.
const DIFFERENCE: f64 = 1e-5;
/// The offsets and the weights of the central difference of fourth order.
const STENCIL: [(f64, f64); 2] = [(1.0, 8.0 / 12.0), (2.0, -1.0 / 12.0)];

/// The derivative of [`Simulation::rhs`](crate::Simulation::rhs) at one state and time, as a linear map.
///
/// A product takes four evaluations, in a difference quotient. Its error is about 1e-10 of the largest eigenvalue.
pub struct Jacobian {
    rhs: RightHandSide,
    state: Vec<f64>,
    time: f64,
    /// The quadrature weight and the squared speed of each node.
    nodes: Vec<(f64, f64)>,
}

impl Jacobian {
    /// Fails if `rhs` cannot be evaluated at `f`.
    pub(super) fn new(
        mut rhs: RightHandSide,
        grid: &VelocityGrid,
        time: f64,
        f: ArrayViewD<f64>,
    ) -> Result<Self> {
        rhs.of_array(Part::Whole, time, f.view())?;
        let node = |slot| (grid.weight(slot), grid.velocity(slot).iter().map(|v| v * v).sum());
        let nodes = grid.slots().take(grid.unknowns() / grid.components()).map(node).collect();
        Ok(Self { rhs, state: f.iter().copied().collect(), time, nodes })
    }

    /// The shape of the arrays that it takes and gives, which is that of [`Simulation::state`](crate::Simulation::state).
    pub fn shape(&self) -> &[usize] {
        &self.rhs.shape
    }

    /// Its product with a `change` of f.
    pub fn apply(&mut self, change: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.rhs.check_shape(change.shape())?;
        let change: Vec<f64> = change.iter().copied().collect();
        if !change.iter().all(|value| value.is_finite()) {
            return Err(Error::bad_input("the change of f is not finite", "give finite values"));
        }
        let mut product = vec![0.0; change.len()];
        let step = DIFFERENCE / self.relative_size(&change);
        for (offset, weight) in STENCIL.into_iter().filter(|_| step.is_finite()) {
            let mut slope_at = |distance: f64| {
                let moved: Vec<f64> =
                    self.state.iter().zip(&change).map(|(f, change)| f + distance * change).collect();
                self.rhs.of_values(Part::Whole, self.time, &moved)
            };
            let (ahead, behind) = (slope_at(offset * step)?, slope_at(-offset * step)?);
            for ((sum, ahead), behind) in product.iter_mut().zip(ahead).zip(behind) {
                *sum += weight * (ahead - behind) / step;
            }
        }
        Ok(self.rhs.shaped(product))
    }

    /// The most that a change is of f in any cell: in its largest value, its mass or its energy.
    fn relative_size(&self, change: &[f64]) -> f64 {
        let sizes = |values: &[f64]| {
            values.iter().zip(&self.nodes).fold(
                [0.0; 3],
                |[peak, mass, energy], (value, (weight, squared))| {
                    [
                        value.abs().max(peak),
                        mass + weight * value.abs(),
                        energy + weight * value.abs() * squared,
                    ]
                },
            )
        };
        let largest = |values: &[f64]| values.iter().fold(0.0, |most, value| value.abs().max(most));
        let parts = change.chunks(self.nodes.len()).zip(self.state.chunks(self.nodes.len()));
        let ratios = parts
            .flat_map(|(change, f)| sizes(change).into_iter().zip(sizes(f)).map(|(part, all)| part / all));
        // A cell without gas sets no scale, and where all are so, the map is linear.
        let relative = ratios.filter(|ratio| ratio.is_finite()).fold(0.0, f64::max);
        if relative > 0.0 { relative } else { largest(change) }
    }
}
