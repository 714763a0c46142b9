//! The collision term linearized about a Maxwellian, and its spectrum with transport.

use faer::Mat;
use num_complex::Complex64;
use rarefy_grid::{Gas, VelocityGrid};

use crate::collision::Collision;
use crate::deflation::Deflated;
use crate::dense::eigenvalues;
use crate::modes::{Modes, Nodes};
use crate::wave::{Units, WaveMatrix};

/// The symbol s of ∂/∂x along each axis: transport turns v·∇ into Σ |v_d| Re s_d + i v_d Im s_d.
///
/// That is ik for the exact derivative of a wave e^(ikx), and s(θ)/Δx for a scheme.
pub type Symbols = [Complex64; 3];

/// A collision term linearized about a uniform gas, on a discrete velocity grid.
#[derive(Clone, Debug)]
pub struct Linearization {
    /// The velocity of each unknown.
    pub(crate) velocities: Vec<[f64; 3]>,
    pub(crate) modes: Modes,
    units: Units,
}

impl Linearization {
    /// The model of `collision` about the discrete Maxwellian of `gas`.
    ///
    /// For [`Model::Boltzmann`](crate::Model::Boltzmann) it is only BGK. `rarefy::spectrum` has that operator's own.
    ///
    /// Panics unless that is a gas, and the model has a Prandtl number that it allows.
    pub fn new(collision: &Collision, grid: &VelocityGrid, gas: Gas) -> Self {
        let gas = collision.properties().background.unwrap_or(Gas { rho: 1.0, ..gas });
        assert!(gas.is_physical(), "a linearization needs a positive temperature");
        if let Err(error) = collision.check_prandtl(grid) {
            panic!("{error}");
        }
        let nodes = Nodes::new(grid, gas);
        let velocities = nodes.nodes.iter().map(|node| node.v).collect();
        Self { velocities, modes: collision.model.linearization(&nodes), units: nodes.units }
    }

    /// The number of conserved moments, and of slow eigenvalues.
    pub fn invariants(&self) -> usize {
        self.modes.invariants
    }

    /// All eigenvalues of transport plus collisions at the rate κ = ν/ε, or `None` if they do not converge.
    ///
    /// The operator is a diagonal plus a low rank, so this takes time of the order of the square of the
    /// number of nodes. Nodes that transport treats alike, as in a wave along an axis, count as a few.
    pub fn eigenvalues(&self, rate: f64, symbols: &Symbols) -> Option<Vec<Complex64>> {
        let deflated = self.deflated(rate, symbols);
        let coupled = deflated.shifted().eigenvalues()?;
        let values: Vec<Complex64> =
            coupled.iter().chain(&deflated.uncoupled).map(|value| value - deflated.bulk).collect();
        values.iter().all(|value| value.is_finite()).then_some(values)
    }

    /// Transport plus collisions at the rate κ, on the fewest unknowns.
    #[doc(hidden)]
    pub fn deflated(&self, rate: f64, symbols: &Symbols) -> Deflated {
        Deflated::new(&self.transport(symbols), &self.modes, rate)
    }

    /// The same as [`Self::eigenvalues`] by a dense solve, as its check.
    #[doc(hidden)]
    pub fn dense_eigenvalues(&self, rate: f64, symbols: &Symbols) -> Option<Vec<Complex64>> {
        eigenvalues(self.matrix(rate, symbols).balanced)
    }

    /// Transport plus collisions at the rate κ, with every entry.
    #[doc(hidden)]
    pub fn matrix(&self, rate: f64, symbols: &Symbols) -> WaveMatrix {
        let count = self.velocities.len();
        let entry = |i: usize, j: usize| {
            let terms = self
                .modes
                .shapes
                .iter()
                .zip(&self.modes.rates)
                .map(|(u, r)| (self.modes.bulk - r) * u[i] * u[j]);
            let gain = Complex64::from(rate * terms.sum::<f64>());
            if i == j { gain - rate * self.modes.bulk - transport(self.velocities[i], symbols) } else { gain }
        };
        WaveMatrix { balanced: Mat::from_fn(count, count, entry), units: self.units.clone() }
    }

    /// The diagonal of −v·∇.
    #[doc(hidden)]
    pub fn transport(&self, symbols: &Symbols) -> Vec<Complex64> {
        self.velocities.iter().map(|&v| -transport(v, symbols)).collect()
    }

    /// L(I − hL)⁻¹ times each column: the term of an implicit step of length h, at the rate κ.
    #[doc(hidden)]
    pub fn implicit_term(&self, rate: f64, h: f64, columns: &Mat<Complex64>) -> Mat<Complex64> {
        let factor = |relative: f64| -rate * relative / (1.0 + rate * relative * h);
        let (count, bulk) = (self.velocities.len(), factor(self.modes.bulk));
        let mut terms = Mat::from_fn(count, columns.ncols(), |i, j| columns[(i, j)] * bulk);
        for (u, &relative) in self.modes.shapes.iter().zip(&self.modes.rates) {
            for j in 0..columns.ncols() {
                let share: Complex64 = (0..count).map(|i| columns[(i, j)] * u[i]).sum();
                let change = share * (factor(relative) - bulk);
                (0..count).for_each(|i| terms[(i, j)] += change * u[i]);
            }
        }
        terms
    }
}

fn transport(v: [f64; 3], symbols: &Symbols) -> Complex64 {
    (0..3).map(|d| Complex64::new(v[d].abs() * symbols[d].re, v[d] * symbols[d].im)).sum()
}
