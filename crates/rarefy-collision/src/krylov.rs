//! What a collision term does near a Maxwellian, from a few of its values (Arnoldi's method).

use faer::Mat;
use nalgebra::{DMatrix, DVector};
use pulp::Arch;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use crate::collider::Collider;
use crate::collision::Collision;
use crate::dense::eigenvalues;
use crate::maxwellian::Maxwellian;
use crate::maxwellians::Fit;

/// The share of the mass that is moved. It balances the error of a one-sided difference against round-off.
const DIFFERENCE: f64 = 1e-7;
/// The vectors that find the end of the spectrum, and those that solve Chapman and Enskog's equation.
const FOR_RATES: usize = 24;
const FOR_TRANSPORT: usize = 14;

/// The term linearized about a gas of unit density, in units of ν/ε, on changes without conserved moments.
pub(crate) struct Krylov<'a> {
    grid: &'a VelocityGrid,
    gas: Gas,
    rate: f64,
    collider: Collider,
    maxwellian: Maxwellian,
    equilibrium: Buffer,
}

impl<'a> Krylov<'a> {
    /// `None` if the grid does not carry the gas.
    pub(crate) fn new(collision: &Collision, grid: &'a VelocityGrid, gas: Gas) -> Option<Self> {
        let gas = Gas { rho: 1.0, ..gas };
        let mut maxwellian = Maxwellian::new(grid);
        let mut equilibrium = Buffer::zeros(grid.cell_len());
        if maxwellian.fit_to(grid, gas) == Fit::Impossible {
            return None;
        }
        maxwellian.write(grid, &mut equilibrium);
        let collider = Collider::new(collision, Arch::new(), grid, 1);
        Some(Self { grid, gas, rate: collision.rate(&gas), collider, maxwellian, equilibrium })
    }

    /// The fastest rate of decay.
    pub(crate) fn fastest_rate(&mut self) -> Option<f64> {
        // The start is pseudo-random. Its uniform part excites every mode, and its Maxwellian part those of the bulk.
        let even = 0.1 * self.equilibrium.iter().copied().fold(0.0, f64::max) / self.grid.weight(0);
        let noise = |slot: usize| {
            ((slot * slot) as f64).sin() * (self.equilibrium[slot] + even * self.grid.weight(slot))
        };
        let (_, hessenberg) =
            self.arnoldi(DVector::from_fn(self.grid.cell_len(), |slot, _| noise(slot)), FOR_RATES);
        let values = eigenvalues(Mat::from_fn(FOR_RATES, FOR_RATES, |i, j| hessenberg[(i, j)].into()))?;
        values.iter().map(|value| -value.re).reduce(f64::max)
    }

    /// The time in which each of these orthogonal moments of c = (v − u)/√T relaxes in a steady flow.
    pub(crate) fn relaxation_times(&mut self, moments: &[&dyn Fn([f64; 3]) -> f64]) -> Option<Vec<f64>> {
        let Gas { u, temperature, .. } = self.gas;
        let peculiar = |slot: usize| {
            let v = self.grid.velocity(slot);
            [0, 1, 2].map(|d| (v[d] - u[d]) / temperature.sqrt())
        };
        let at_nodes = |psi: &&dyn Fn([f64; 3]) -> f64| {
            DVector::from_fn(self.grid.cell_len(), |slot, _| psi(peculiar(slot)))
        };
        let moments: Vec<DVector<f64>> = moments.iter().map(at_nodes).collect();
        let source = moments
            .iter()
            .sum::<DVector<f64>>()
            .component_mul(&DVector::from_column_slice(&self.equilibrium));
        let (basis, hessenberg) = self.arnoldi(source, FOR_TRANSPORT);
        // The least residual (GMRES), from the normal equations.
        let shares = hessenberg.tr_mul(&hessenberg).cholesky()?.solve(&-hessenberg.row(0).transpose());
        let response: DVector<f64> = basis.iter().zip(&shares).map(|(vector, &share)| vector * share).sum();
        let time = |moment: &DVector<f64>| {
            Some(moment.dot(&response) / moment.dot(&basis[0])).filter(|time| time.is_finite())
        };
        moments.iter().map(time).collect()
    }

    /// An orthonormal basis of the Krylov space of `start`, and the operator in it, which has a row more than columns.
    fn arnoldi(&mut self, mut start: DVector<f64>, size: usize) -> (Vec<DVector<f64>>, DMatrix<f64>) {
        self.maxwellian.conserve(self.grid, start.as_mut_slice());
        let mut basis = vec![start.normalize()];
        let mut hessenberg = DMatrix::zeros(size + 1, size);
        for column in 0..size {
            let mut next = self.apply(&basis[column]);
            for _ in 0..2 {
                for (row, vector) in basis.iter().enumerate() {
                    let share = vector.dot(&next);
                    next.axpy(-share, vector, 1.0);
                    hessenberg[(row, column)] += share;
                }
            }
            // Round-off would otherwise grow into the invariants, whose rate is 0.
            self.maxwellian.conserve(self.grid, next.as_mut_slice());
            hessenberg[(column + 1, column)] = next.normalize_mut();
            basis.push(next);
        }
        (basis, hessenberg)
    }

    fn apply(&mut self, change: &DVector<f64>) -> DVector<f64> {
        let size = DIFFERENCE / change.lp_norm(1);
        let cell = Buffer::from_fn(change.len(), |slot| self.equilibrium[slot] + size * change[slot]);
        let mut term = Buffer::zeros(cell.len());
        self.collider.collide(self.grid, 0.0, &cell, &mut term);
        DVector::from_column_slice(&term) / (size * self.rate)
    }
}
