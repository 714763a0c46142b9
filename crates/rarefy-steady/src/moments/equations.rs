//! The moment equations with K moments, and their solution.

use rarefy_kinetic::{Semidiscretization, Team};
use rarefy_transport::Scheme;

use super::assembly::Assembly;
use super::cell::{lower_times, solve_lower};
use super::linearization::{Linearization, band};
use crate::basis::Basis;
use crate::linear::{Blocks, Halo, Krylov, Matrix, Multigrid, Square, Vector};
use crate::sums::dot;
use crate::threads;

/// The equations of one block, for any number of moments. Its cells go by their numbers in the block.
pub(crate) trait MomentEquations: Send + Sync {
    /// The unknowns that cancel a residual with these moments, cell by cell, and the share of it that is left.
    fn solve(&mut self, team: Team, moments: &[f64], tolerance: f64) -> (Vec<f64>, f64);

    /// Writes the first moments of the change that the unknowns `x` of a cell stand for.
    fn moments(&self, cell: usize, x: &[f64], moments: &mut [f64]);

    /// Removes the change of equilibrium from the unknowns of a cell, and returns the size of the rest beside M.
    fn remove_equilibrium(&self, cell: usize, x: &mut [f64]) -> f64;
}

pub(super) struct Equations<const K: usize> {
    /// The Cholesky factor of each cell's Gram matrix.
    factors: Blocks<K>,
    conserved: usize,
    /// The volume that each cell stands for.
    sizes: Vec<f64>,
    /// The place of the cell that has the unknowns of each, and how to fetch those of other blocks.
    roots: (Vec<usize>, Halo),
    /// Of the equations themselves, or if they are `iterated`, of those at first order.
    inverse: Multigrid<K>,
    iterated: Option<Iterated<K>>,
}

/// Equations that are too wide to be solved directly.
struct Iterated<const K: usize> {
    matrix: Matrix<K>,
    scales: Vec<[f64; K]>,
}

impl<const K: usize> Equations<K> {
    pub(super) fn boxed(
        equation: &Semidiscretization,
        basis: &Basis,
        about: &Linearization,
        team: Team,
    ) -> Box<dyn MomentEquations> {
        let Linearization { mesh, volumes, scheme, .. } = *about;
        let schemes = if band(mesh, scheme).is_some() { &[scheme][..] } else { &[scheme, Scheme::Upwind1] };
        let Assembly { mut matrices, factors, scales, shifts } =
            Assembly::new(equation, basis, about, schemes, team);
        let matrix = matrices.remove(0);
        let (inverse, iterated) = match matrices.pop() {
            None => (Multigrid::direct(matrix, mesh, team), None),
            Some(low) => {
                let iterated = Iterated { matrix, scales };
                (Multigrid::new(low.shifted(shifts), mesh, team), Some(iterated))
            }
        };
        let own = mesh.block(team.rank());
        let roots = || own.cells().map(|cell| volumes.roots[mesh.whole().index(cell)]);
        let halo = Halo::new(mesh, team, roots());
        Box::new(Self {
            factors,
            conserved: basis.conserved,
            sizes: own.cells().map(|cell| volumes.total(&equation.space, cell, |_| 1.0)).collect(),
            roots: (roots().map(|root| halo.place(root)).collect(), halo),
            inverse,
            iterated,
        })
    }
}

impl<const K: usize> Iterated<K> {
    /// Solves for `b`, with the residual in the orthonormal polynomials of each cell, over their scales.
    fn solve(
        &self,
        team: Team,
        factors: &Blocks<K>,
        multigrid: &mut Multigrid<K>,
        mut b: Vec<[f64; K]>,
        tolerance: f64,
    ) -> (Vec<f64>, f64) {
        let Self { matrix, scales } = self;
        let (factors, halo) = (factors.all(), &matrix.terms.halo);
        let mut residual = b.clone();
        threads::fill(team.threads, matrix.slab, &mut residual, |cell| {
            solve_lower(&factors[cell], &scales[cell], b[cell])
        });
        let mut products = Vec::new();
        Krylov::solve(
            team,
            K * matrix.slab,
            residual.into_flattened(),
            tolerance,
            &mut |residual, z, image| {
                let residual = residual.as_chunks().0;
                threads::fill(
                    team.threads,
                    matrix.slab,
                    &mut b,
                    #[inline(always)]
                    |cell| lower_times(&factors[cell], &scales[cell], &residual[cell]),
                );
                z.resize(K * halo.len(), 0.0);
                multigrid.solve(team, &b, &mut z.as_chunks_mut().0[..b.len()]);
                halo.fill(team, z);
                matrix.apply(
                    team.threads,
                    z,
                    &mut products,
                    image,
                    #[inline(always)]
                    |cell, sum| solve_lower(&factors[cell], &scales[cell], sum),
                );
            },
        )
    }
}

impl<const K: usize> MomentEquations for Equations<K> {
    fn solve(&mut self, team: Team, moments: &[f64], tolerance: f64) -> (Vec<f64>, f64) {
        // Merged cells have one residual.
        let of_volume = |(moments, size): (&[f64; K], &f64)| moments.map(|moment| size * moment);
        let b: Vec<[f64; K]> = moments.as_chunks().0.iter().zip(&self.sizes).map(of_volume).collect();
        let (mut x, left) = match &self.iterated {
            Some(iterated) => iterated.solve(team, &self.factors, &mut self.inverse, b, tolerance),
            None => {
                let mut x = b.clone();
                self.inverse.solve(team, &b, &mut x);
                (x.into_flattened(), 0.0)
            }
        };
        let (roots, halo) = &self.roots;
        x.resize(K * halo.len(), 0.0);
        halo.fill(team, &mut x);
        (roots.iter().map(|&root| x.as_chunks::<K>().0[root]).collect::<Vec<_>>().into_flattened(), left)
    }

    fn moments(&self, cell: usize, x: &[f64], moments: &mut [f64]) {
        // L·Lᵀx, whose first entries need only the first columns.
        moments.fill(0.0);
        for column in &self.factors.all()[cell][..moments.len()] {
            let amplitude = dot(column, x);
            moments.iter_mut().zip(column).for_each(|(moment, entry)| *moment += amplitude * entry);
        }
    }

    fn remove_equilibrium(&self, cell: usize, x: &mut [f64]) -> f64 {
        let factor = Square::from(self.factors.all()[cell]);
        let mut amplitudes = factor.tr_mul(&Vector::<K>::from_column_slice(x));
        amplitudes.as_mut_slice()[..self.conserved].fill(0.0);
        x.copy_from_slice(factor.tr_solve_lower_triangular_unchecked(&amplitudes).as_slice());
        amplitudes.norm() / factor[(0, 0)]
    }
}
