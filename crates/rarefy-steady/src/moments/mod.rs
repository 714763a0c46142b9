//! The linearized equation, projected on a few moments in each cell. It carries what sweeps carry slowly.
//!
//! The unknowns x give the change M·Σxₖψₖ of f, and the equations are its moments ⟨ψ ·⟩: Galerkin's method.

mod cell;
mod pairing;
mod sides;
mod transport;

use std::array::from_fn;

use rarefy_grid::Gas;
use rarefy_kinetic::{Face, Semidiscretization};
use rarefy_transport::Scheme;

use self::cell::Orthonormal;
use self::pairing::Pairing;
use self::transport::{Discretization, add_transport};
use crate::basis::Basis;
use crate::linear::{BandedLu, Krylov, Matrix, Mesh, Multigrid, Square, Vector, knob};
use crate::trial::Trial;

/// Moments describe a gas that collides. They relax at least this often while a molecule crosses the gap.
const LEAST_COLLISIONS: f64 = 20.0;
/// Equations whose band is no wider than this are solved directly.
const WIDEST_BAND: usize = 16;
/// The least shift of the multigrid, which keeps conserved totals from making it singular.
const MULTIGRID_SHIFT: f64 = 1e-4;

/// What the equations are linearized about.
pub(crate) struct Linearization<'a> {
    pub(crate) gas: &'a [Gas],
    /// A linear scheme.
    pub(crate) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(crate) first_order: &'a [Face],
    /// The time that a molecule takes to cross the mesh, over a step in pseudo-time.
    pub(crate) shift: f64,
}

/// The equations for any number of moments.
pub(crate) trait MomentEquations: Send + Sync {
    /// The unknowns that cancel a residual with these moments, cell by cell, and the share of it that is left.
    fn solve(&mut self, moments: &[f64], tolerance: f64) -> (Vec<f64>, f64);

    /// Writes the moments of the change that the unknowns `x` of a cell stand for.
    fn moments(&self, cell: usize, x: &[f64], moments: &mut [f64]);

    /// Removes the change of equilibrium from the unknowns of a cell, and returns the size of the rest beside M.
    fn remove_equilibrium(&self, cell: usize, x: &mut [f64]) -> f64;
}

pub(crate) fn moment_equations(
    equation: &Semidiscretization,
    basis: &Basis,
    about: &Linearization,
) -> Box<dyn MomentEquations> {
    match basis.len() {
        4 => Box::new(Equations::<4>::new(equation, basis, about)),
        5 => Box::new(Equations::<5>::new(equation, basis, about)),
        8 => Box::new(Equations::<8>::new(equation, basis, about)),
        9 => Box::new(Equations::<9>::new(equation, basis, about)),
        13 => Box::new(Equations::<13>::new(equation, basis, about)),
        count => unreachable!("no velocity grid has {count} moments"),
    }
}

struct Equations<const K: usize> {
    /// The Cholesky factor of each cell's Gram matrix.
    factors: Vec<Square<K>>,
    conserved: usize,
    inverse: Inverse<K>,
}

enum Inverse<const K: usize> {
    Direct(BandedLu<K>),
    Iterative {
        matrix: Matrix<K>,
        multigrid: Multigrid<K>,
        /// What divides each orthonormal equation, so that a residual counts as much as the error behind it.
        scales: Vec<Vector<K>>,
        krylov: Krylov<K>,
    },
}

/// The distance over which molecules must fly to meet a wall, or else to cross the mesh.
pub(crate) fn gap(equation: &Semidiscretization) -> f64 {
    let length = |axis: usize| equation.space.axes()[axis].length();
    let walls = equation.space.sides().filter(|&side| equation.boundary(side).is_diffuse);
    walls.map(|side| length(side.axis)).fold(longest_side(equation), f64::min)
}

fn longest_side(equation: &Semidiscretization) -> f64 {
    equation.space.axes().iter().map(|axis| axis.length()).fold(0.0, f64::max)
}

impl<const K: usize> Equations<K> {
    fn new(equation: &Semidiscretization, basis: &Basis, about: &Linearization) -> Self {
        let region = equation.space.region();
        let spacing = from_fn(|d| equation.space.axes().get(d).map_or(f64::INFINITY, |axis| axis.spacing()));
        let mesh = Mesh { region, spacing, is_periodic: from_fn(|d| equation.is_periodic(d)) };
        let is_direct = BandedLu::<K>::half_width(region, mesh.is_periodic, about.scheme.reach())
            <= knob("KB", WIDEST_BAND as f64) as usize;
        let empty = |scheme: Scheme| {
            let width = 1 + 2 * scheme.reach() * equation.space.axes().len();
            Discretization {
                equation,
                matrix: Matrix::zeros(region.count(), width),
                scheme,
                first_order: about.first_order,
            }
        };
        let mut targets = vec![empty(about.scheme)];
        targets.extend((!is_direct).then(|| empty(Scheme::Upwind1)));
        add_transport(equation, basis, about.gas, &mut targets);

        let gram = Pairing::new(&basis.polynomials, basis);
        let force = Pairing::new(&basis.derivatives(equation.force), basis);
        let (gap, length) = (gap(equation), longest_side(equation));
        let narrowest = (0..3).filter(|&d| equation.varies_along(d)).map(|d| spacing[d]).fold(gap, f64::min);
        let least = knob("KL", LEAST_COLLISIONS);
        let mut trial = Trial::new(&equation.velocity, basis);
        let (mut factors, mut scales) = (Vec::new(), Vec::new());
        for (cell, &gas) in about.gas.iter().enumerate() {
            trial.fit_to(gas);
            let sums = trial.power_sums();
            let orthonormal = Orthonormal::<K>::new(&gram.matrix(&sums));
            let speed = gas.temperature.sqrt();
            let rate = equation.collision.rate(&gas).max(least * speed / gap);
            let rates = orthonormal.rates(basis, rate, equation.collision.properties().prandtl);
            for (target, shift) in targets.iter_mut().zip([about.shift, about.shift.max(MULTIGRID_SHIFT)]) {
                let shifted = rates.add_scalar(shift * speed / length);
                target.matrix.add(cell, cell, 1.0, &(orthonormal.relaxation(&shifted) - force.matrix(&sums)));
            }
            factors.push(orthonormal.factor);
            scales.push(rates.add_scalar(speed / narrowest) * gas.rho.sqrt());
        }
        let matrix = targets.remove(0).matrix;
        let inverse = match targets.pop() {
            None => Inverse::Direct(BandedLu::new(&matrix, region, mesh.is_periodic)),
            Some(low) => Inverse::Iterative {
                matrix,
                multigrid: Multigrid::new(low.matrix, mesh),
                scales,
                krylov: Krylov::default(),
            },
        };
        Self { factors, conserved: basis.conserved, inverse }
    }
}

impl<const K: usize> MomentEquations for Equations<K> {
    fn solve(&mut self, moments: &[f64], tolerance: f64) -> (Vec<f64>, f64) {
        let b: Vec<Vector<K>> = moments.chunks(K).map(Vector::from_column_slice).collect();
        let factors = &self.factors;
        let (x, left) = match &mut self.inverse {
            Inverse::Direct(lu) => {
                let mut x = b.clone();
                lu.solve(&b, &mut x);
                (x, 0.0)
            }
            Inverse::Iterative { matrix, multigrid, scales, krylov } => {
                let scaled = |cell: usize, r: &Vector<K>| {
                    factors[cell].solve_lower_triangular_unchecked(r).component_div(&scales[cell])
                };
                let search = |residual: &[Vector<K>]| {
                    let unscaled =
                        |(cell, r): (usize, &Vector<K>)| factors[cell] * r.component_mul(&scales[cell]);
                    let b: Vec<Vector<K>> = residual.iter().enumerate().map(unscaled).collect();
                    let mut z = b.clone();
                    multigrid.solve(&b, &mut z);
                    let image = (0..z.len()).map(|cell| scaled(cell, &matrix.row_times(cell, &z))).collect();
                    [z, image]
                };
                krylov.solve(
                    b.iter().enumerate().map(|(cell, b)| scaled(cell, b)).collect(),
                    tolerance,
                    search,
                )
            }
        };
        (x.iter().flatten().copied().collect(), left)
    }

    fn moments(&self, cell: usize, x: &[f64], moments: &mut [f64]) {
        let factor = &self.factors[cell];
        moments.copy_from_slice((factor * factor.tr_mul(&Vector::<K>::from_column_slice(x))).as_slice());
    }

    fn remove_equilibrium(&self, cell: usize, x: &mut [f64]) -> f64 {
        let factor = &self.factors[cell];
        let mut amplitudes = factor.tr_mul(&Vector::<K>::from_column_slice(x));
        amplitudes.as_mut_slice()[..self.conserved].fill(0.0);
        x.copy_from_slice(factor.tr_solve_lower_triangular_unchecked(&amplitudes).as_slice());
        amplitudes.norm() / factor[(0, 0)]
    }
}
