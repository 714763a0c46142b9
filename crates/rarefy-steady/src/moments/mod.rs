//! The linearized equation, projected on a few moments in each cell. It is the synthetic acceleration of
//! the sweeps, which damp long waves slowly at low Kn.
//!
//! The unknowns x give the change M·Σxₖψₖ of f, and the equations are its moments ⟨ψ ·⟩: Galerkin's method.

mod assembly;
mod cell;
mod pairing;
mod sides;
mod surface;
mod transport;

use std::array::from_fn;

use rarefy_grid::Gas;
use rarefy_kinetic::{Face, Semidiscretization, faces_around, longest_side};
use rarefy_transport::Scheme;

use self::assembly::Assembly;
use self::cell::Orthonormal;
use self::pairing::Pairing;
use self::transport::add_transport;
use crate::basis::Basis;
use crate::linear::{BandedLu, Krylov, MOST_DIRECTIONS, Matrix, Mesh, Multigrid, SINGULAR, Square, Vector};
use crate::scales::{free_path, narrowest_width};
use crate::trial::Trial;
use crate::volumes::Volumes;

/// The relative residual to which the equations are solved.
pub(crate) const LOOSE: f64 = 1e-2;
/// The same where a slow mode must not hide behind the others, as in the last cycles.
pub(crate) const STRICT: f64 = 1e-3;
/// The vectors and records of a cycle take about as much as this many sets of moments.
const WORKING_VECTORS: usize = 40;
/// Equations whose band is no wider than this are solved directly.
const WIDEST_BAND: usize = 16;
/// Every moment decays by [`SINGULAR`] while a molecule crosses the mesh, or conserved totals would make the
/// equations so. In the multigrid, which need not be exact, it decays by this much.
const MULTIGRID_SHIFT: f64 = 1e-4;

/// What the equations are linearized about.
pub(crate) struct Linearization<'a> {
    pub(crate) gas: &'a [Gas],
    /// A linear scheme.
    pub(crate) scheme: Scheme,
    /// The faces that have first order, sorted.
    pub(crate) first_order: &'a [Face],
    /// The inverse of a step in pseudo-time in each cell, or 0.
    pub(crate) damping: &'a [f64],
    /// The distance over which the flow varies.
    pub(crate) gap: f64,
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
        14 => Box::new(Equations::<14>::new(equation, basis, about)),
        count => unreachable!("no velocity grid has {count} moments"),
    }
}

struct Equations<const K: usize> {
    /// The Cholesky factor of each cell's Gram matrix.
    factors: Vec<Square<K>>,
    conserved: usize,
    volumes: Volumes,
    inverse: Inverse<K>,
}

enum Inverse<const K: usize> {
    Direct(BandedLu<K>),
    Iterative {
        matrix: Matrix<K>,
        multigrid: Multigrid<K>,
        /// The row scaling: an estimate of each orthonormal equation's diagonal, so that residuals measure errors.
        scales: Vec<Vector<K>>,
        krylov: Krylov<K>,
    },
}

/// About how much a solver holds for each cell, besides the usual copies of f. A force may take one more.
pub fn bytes_per_cell(equation: &Semidiscretization) -> u64 {
    let moments = Basis::new(&equation.velocity).len();
    let (axes, reach) = (equation.space.axes().len(), equation.scheme.reach());
    let (blocks, vectors) = match band(equation, reach) {
        Some(half_width) => (2 * half_width + 1, 0),
        // The levels of the multigrid, each with its pivots, have up to twice the cells in all.
        None => (2 * (2 * axes + 2), 2 * MOST_DIRECTIONS),
    };
    let stencil = 1 + 2 * reach * axes;
    let for_force = if equation.force == [0.0; 3] { 0 } else { equation.velocity.cell_len() };
    (size_of::<f64>()
        * (moments * ((stencil + 1 + blocks) * moments + vectors + WORKING_VECTORS) + for_force)) as u64
}

/// The half-width of the band, if that is narrow enough to solve directly.
fn band(equation: &Semidiscretization, reach: usize) -> Option<usize> {
    Some(mesh(equation).half_width(reach)).filter(|&half_width| half_width <= WIDEST_BAND)
}

fn mesh(equation: &Semidiscretization) -> Mesh {
    let spacing = from_fn(|d| equation.space.axes().get(d).map_or(f64::INFINITY, |axis| axis.spacing()));
    Mesh { region: equation.space.region(), spacing, is_periodic: from_fn(|d| equation.is_periodic(d)) }
}

/// The faces of the right-hand side that have first order, and those in thin gas.
///
/// Without collisions the moment equations have modes at rest that the gas lacks, which first order damps. Its
/// diffusion is then small beside the gas's own.
fn first_order_faces(equation: &Semidiscretization, about: &Linearization) -> Vec<Face> {
    let mut faces = about.first_order.to_vec();
    let mut around = Vec::new();
    for (cell, gas) in equation.space.region().cells().zip(about.gas) {
        let free_path = free_path(equation, gas);
        faces_around(equation, cell, 0, &mut around);
        faces.extend(
            around.drain(..).filter(|&(axis, _)| equation.space.axes()[axis].width(cell[axis]) < free_path),
        );
    }
    faces.sort_unstable();
    faces.dedup();
    faces
}

impl<const K: usize> Equations<K> {
    fn new(equation: &Semidiscretization, basis: &Basis, about: &Linearization) -> Self {
        let region = equation.space.region();
        let mesh = mesh(equation);
        let is_direct = band(equation, about.scheme.reach()).is_some();
        let first_order = &first_order_faces(equation, about);
        let volumes = Volumes::new(&equation.space);
        let empty = |scheme: Scheme| {
            let width = 1 + 2 * scheme.reach() * equation.space.axes().len();
            Assembly {
                equation,
                volumes: &volumes,
                matrix: Matrix::zeros(region.count(), width),
                scheme,
                first_order,
            }
        };
        let mut targets = vec![empty(about.scheme)];
        targets.extend((!is_direct).then(|| empty(Scheme::Upwind1)));
        add_transport(equation, basis, about.gas, &mut targets);

        let gram = Pairing::new(&basis.polynomials, basis);
        let force = Pairing::new(&basis.derivatives(equation.force), basis);
        let (gap, length) = (about.gap, longest_side(&equation.space));
        let turning = Pairing::new(&basis.turnings(), basis);
        let space = &equation.space;
        let mut sizes = vec![0.0; region.count()];
        volumes.roots.iter().zip(&volumes.shares).for_each(|(&root, share)| sizes[root] += share);
        let mut trial = Trial::new(&equation.velocity, basis);
        let (mut factors, mut scales) = (Vec::new(), Vec::new());
        for ((index, &gas), cell) in about.gas.iter().enumerate().zip(region.cells()) {
            trial.fit_to(gas);
            let sums = trial.power_sums();
            let orthonormal = Orthonormal::<K>::new(&gram.matrix(&sums));
            let speed = gas.temperature.sqrt();
            // A moment closure needs collisions, so each molecule has at least one across the gap.
            let rate = equation.collision.rate(&gas).max(speed / gap);
            let rates = orthonormal.rates(basis, rate, equation.collision.properties().prandtl);
            let mut forces = force.matrix(&sums);
            if space.is_axisymmetric() {
                forces += turning.matrix(&sums) * space.curvature(cell);
            }
            for (target, shift) in targets.iter_mut().zip([SINGULAR, MULTIGRID_SHIFT]) {
                let shifted = rates.add_scalar(shift * speed / length + about.damping[index]);
                target.add(cell, cell, space.volume(cell), &(orthonormal.relaxation(&shifted) - forces));
            }
            factors.push(orthonormal.factor);
            let size = if sizes[index] > 0.0 { sizes[index] } else { 1.0 };
            scales.push(
                rates.add_scalar(speed / narrowest_width(equation, cell, gap)) * (size * gas.rho.sqrt()),
            );
        }
        let matrix = targets.remove(0).matrix;
        let inverse = match targets.pop() {
            None => Inverse::Direct(BandedLu::new(&matrix, mesh)),
            Some(low) => Inverse::Iterative {
                matrix,
                multigrid: Multigrid::new(low.matrix, mesh),
                scales,
                krylov: Krylov::default(),
            },
        };
        Self { factors, conserved: basis.conserved, volumes, inverse }
    }
}

impl<const K: usize> MomentEquations for Equations<K> {
    fn solve(&mut self, moments: &[f64], tolerance: f64) -> (Vec<f64>, f64) {
        let Volumes { shares, roots, .. } = &self.volumes;
        let mut b = vec![Vector::<K>::zeros(); roots.len()];
        for ((moments, &root), &share) in moments.chunks(K).zip(roots).zip(shares) {
            b[root] += Vector::from_column_slice(moments) * share;
        }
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
                    let image =
                        matrix.times(&z).iter().enumerate().map(|(cell, r)| scaled(cell, r)).collect();
                    [z, image]
                };
                krylov.solve(
                    b.iter().enumerate().map(|(cell, b)| scaled(cell, b)).collect(),
                    tolerance,
                    search,
                )
            }
        };
        (roots.iter().flat_map(|&root| x[root].iter().copied()).collect(), left)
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
