//! The collision term linearized about a Maxwellian, and its spectrum with transport.

use std::array::from_fn;

use faer::Mat;
use nalgebra::DVector;
use num_complex::Complex64;
use rarefy_grid::{Buffer, Gas, VelocityGrid};

use crate::{Collision, Maxwellian, Model};

/// s(θ)/Δx along each space axis: transport turns v·∇ into Σ |v_d| Re s_d + i v_d Im s_d.
pub type Symbols = [Complex64; 3];

/// L = −κ(`bulk`·I − Σ (`bulk` − rₖ) uₖuₖᵀ) with κ = ν/ε, which acts on δf/√M.
///
/// The modes uₖ are orthonormal on the discrete grid. The first span the collision invariants and have
/// rₖ = 0, so that for BGK the sum is the projector onto them. Shakhov's model adds the heat flux, and
/// ES-BGK the stress.
#[derive(Clone, Debug)]
pub struct Linearization {
    /// The velocity of each unknown.
    pub(crate) velocities: Vec<[f64; 3]>,
    pub(crate) modes: Vec<DVector<f64>>,
    /// rₖ.
    pub(crate) rates: Vec<f64>,
    pub(crate) bulk: f64,
    invariants: usize,
}

impl Linearization {
    /// The model of `collision` about the discrete Maxwellian of `gas`.
    pub fn new(collision: &Collision, grid: &VelocityGrid, gas: Gas) -> Self {
        let gas =
            if let Model::LinearizedBgk = collision.model { Gas::UNIT } else { Gas { rho: 1.0, ..gas } };
        let nodes = Node::all(grid, gas);
        let mode = |shape: &dyn Fn(&Node) -> f64| {
            DVector::from_iterator(nodes.len(), nodes.iter().map(|node| node.root_mass * shape(node)))
        };
        let axes = 0..grid.axes().len();
        let mut modes = Vec::new();
        let invariants = axes.clone().map(|d| mode(&|node| node.c[d]));
        extend_orthonormal(
            &mut modes,
            [mode(&|_| 1.0)].into_iter().chain(invariants).chain([mode(&|node| node.energy)]),
        );
        let invariants = modes.len();
        let (bulk, rate) = match collision.model {
            Model::Shakhov { prandtl } => {
                extend_orthonormal(&mut modes, axes.map(|d| mode(&|node| node.c[d] * node.energy)));
                (1.0, prandtl)
            }
            Model::EsBgk { prandtl } => {
                let pairs = axes.flat_map(|i| (0..=i).map(move |j| (i, j)));
                extend_orthonormal(&mut modes, pairs.map(|(i, j)| mode(&|node| node.c[i] * node.c[j])));
                (prandtl, 1.0)
            }
            _ => (1.0, 1.0),
        };
        let rates = (0..modes.len()).map(|k| if k < invariants { 0.0 } else { rate }).collect();
        Self { velocities: nodes.iter().map(|node| node.v).collect(), modes, rates, bulk, invariants }
    }

    /// The rank of the projector: the number of conserved moments, and of slow eigenvalues.
    pub fn invariants(&self) -> usize {
        self.invariants
    }

    /// All eigenvalues of transport plus collisions at the rate κ, or `None` if they do not converge.
    ///
    /// This takes time of the order of the cube of the number of nodes.
    pub fn eigenvalues(&self, rate: f64, symbols: &Symbols) -> Option<Vec<Complex64>> {
        let count = self.velocities.len();
        let entry = |i: usize, j: usize| {
            let terms = self.modes.iter().zip(&self.rates).map(|(u, r)| (self.bulk - r) * u[i] * u[j]);
            let gain = Complex64::from(rate * terms.sum::<f64>());
            if i == j { gain - rate * self.bulk - transport(self.velocities[i], symbols) } else { gain }
        };
        eigenvalues(Mat::from_fn(count, count, entry))
    }

    /// The diagonal of −v·∇.
    pub fn transport(&self, symbols: &Symbols) -> Vec<Complex64> {
        self.velocities.iter().map(|&v| -transport(v, symbols)).collect()
    }

    /// L(I − hL)⁻¹ times each column: the slope of an implicit step of length h, at the rate κ.
    pub fn implicit_slope(&self, rate: f64, h: f64, columns: &Mat<Complex64>) -> Mat<Complex64> {
        let slope = |relative: f64| -rate * relative / (1.0 + rate * relative * h);
        let (count, bulk) = (self.velocities.len(), slope(self.bulk));
        let mut slopes = Mat::from_fn(count, columns.ncols(), |i, j| columns[(i, j)] * bulk);
        for (u, &relative) in self.modes.iter().zip(&self.rates) {
            for j in 0..columns.ncols() {
                let share: Complex64 = (0..count).map(|i| columns[(i, j)] * u[i]).sum();
                let change = share * (slope(relative) - bulk);
                (0..count).for_each(|i| slopes[(i, j)] += change * u[i]);
            }
        }
        slopes
    }
}

pub(crate) fn transport(v: [f64; 3], symbols: &Symbols) -> Complex64 {
    (0..3).map(|d| Complex64::new(v[d].abs() * symbols[d].re, v[d] * symbols[d].im)).sum()
}

/// The eigenvalues of a matrix, or `None` if they do not converge.
pub fn eigenvalues(matrix: Mat<Complex64>) -> Option<Vec<Complex64>> {
    // The iteration's thresholds are absolute, so it is given entries of order one.
    let scale = matrix.norm_max();
    if scale == 0.0 {
        return Some(vec![Complex64::ZERO; matrix.nrows()]);
    }
    let scaled = Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] / scale);
    let values = scaled.is_all_finite().then(|| scaled.eigenvalues().ok())??;
    Some(values.into_iter().map(|value| value * scale).collect())
}

/// Gram-Schmidt, done twice so that the result is orthonormal to round-off. Dependent vectors are dropped.
pub(crate) fn extend_orthonormal(
    basis: &mut Vec<DVector<f64>>,
    vectors: impl IntoIterator<Item = DVector<f64>>,
) {
    for mut vector in vectors {
        let length = vector.norm();
        for unit in basis.iter().chain(basis.iter()) {
            vector.axpy(-unit.dot(&vector), unit, 1.0);
        }
        if vector.norm() > 1e-8 * length {
            basis.push(vector.normalize());
        }
    }
}

struct Node {
    v: [f64; 3],
    /// (v − u)/√T.
    c: [f64; 3],
    /// |c|², with the reduced dimensions.
    energy: f64,
    root_mass: f64,
}

impl Node {
    /// Chu's two distributions evolve as two shells in the reduced dimensions do: those of the two-point
    /// Gauss rule for |ξ|²/T, which is χ²-distributed.
    fn all(grid: &VelocityGrid, gas: Gas) -> Vec<Self> {
        let (mut maxwellian, mut masses) = (Maxwellian::new(grid), Buffer::zeros(grid.cell_len()));
        maxwellian.fit(pulp::Scalar, grid, gas);
        maxwellian.write_sampled(grid, &mut masses);
        let root = (0.5 * grid.reduced() as f64 + 1.0).sqrt();
        let shell = |sign: f64| (2.0 * root * (root + sign), 0.5 - 0.5 * sign / root);
        let shells = if grid.reduced() == 0 { vec![(0.0, 1.0)] } else { vec![shell(-1.0), shell(1.0)] };
        let node = |slot: usize| {
            let (v, (hidden, share)) = (grid.velocity(slot), shells[slot / grid.component_len()]);
            let c: [f64; 3] = from_fn(|d| (v[d] - gas.u[d]) / gas.temperature.sqrt());
            let energy = hidden + c.iter().map(|c| c * c).sum::<f64>();
            Self { v, c, energy, root_mass: (share * masses[slot % grid.component_len()]).sqrt() }
        };
        grid.slots().map(node).collect()
    }
}
