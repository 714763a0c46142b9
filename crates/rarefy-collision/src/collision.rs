//! A model with its rate: the collision term of an equation.

use pulp::Arch;
use rarefy_grid::{Distribution, Gas, SpaceGrid, VelocityGrid};

use crate::error::{Error, require};
use crate::frequency::Frequency;
use crate::maxwellian::Maxwellian;
use crate::maxwellians::{FEWEST_NODES, Fit};
use crate::operator::{Batch, Outcome, Properties, Rates};
use crate::operators::{Boltzmann, Kernel, Model};

/// A collision term Q.
#[derive(Clone, Debug)]
pub struct Collision {
    pub(crate) model: Model,
    epsilon: f64,
    frequency: Frequency,
    properties: Properties,
    has_strong_contrast: bool,
}

impl Collision {
    /// The model at the rate ν/ε.
    ///
    /// It can be evaluated if ε is positive, ν/ε is finite and not negative, and the model suits the velocity grid.
    /// Otherwise [`Self::apply`] and [`Self::equilibrium`] return an error that names no cell.
    ///
    /// [`Model::Boltzmann`] keeps its own ν, whatever `frequency` is.
    pub fn new(model: Model, epsilon: f64, frequency: Frequency) -> Self {
        let frequency =
            if let Model::Boltzmann(operator) = &model { operator.frequency() } else { frequency };
        Self { properties: model.properties(), model, epsilon, frequency, has_strong_contrast: false }
    }

    /// The Boltzmann operator over ε.
    pub fn boltzmann(operator: Boltzmann, epsilon: f64) -> Self {
        let frequency = operator.frequency();
        Self::new(Model::Boltzmann(operator), epsilon, frequency)
    }

    pub(crate) fn with_model(self, model: Model) -> Self {
        Self { properties: model.properties(), model, ..self }
    }

    /// ν/ε.
    #[inline(always)]
    pub fn rate(&self, gas: &Gas) -> f64 {
        let gas = self.properties.background.as_ref().unwrap_or(gas);
        if self.properties.collides {
            self.frequency.at(gas.rho, gas.temperature) / self.epsilon
        } else {
            0.0
        }
    }

    /// The model's Maxwellian of `gas([x, y, z])` at the centre of each cell.
    ///
    /// It has exactly these moments, and collisions leave it at rest. For [`Model::SampledBgk`] both hold only to
    /// the error of the quadrature. [`Model::LinearizedBgk`] leaves it at rest only to first order in its distance
    /// from [`Gas::UNIT`].
    ///
    /// Fails for a gas that the grid cannot carry, such as one that moves along an axis that the grid lacks.
    pub fn equilibrium(
        &self,
        space: &SpaceGrid,
        velocity: &VelocityGrid,
        gas: impl FnMut([f64; 3]) -> Gas,
    ) -> Result<Distribution, Error> {
        self.check(velocity)?;
        require(has_nodes(velocity, FEWEST_NODES), "a Maxwellian needs 3 nodes on each velocity axis")?;
        let gas: Vec<Gas> = space.centres().map(gas).collect();
        let mut maxwellian = Maxwellian::new(velocity);
        for (cell, &gas) in space.region().cells().zip(&gas) {
            if !velocity.admits(gas.u) {
                return Err(Error::in_cell(cell, "needs a finite u along the velocity axes"));
            }
            if maxwellian.fit_to(velocity, gas) == Fit::Impossible {
                return Err(Error::in_cell(cell, "has no equilibrium on the velocity grid"));
            }
        }
        let mut f = Distribution::zeros(space, velocity);
        self.write_equilibria(velocity, &mut gas.into_iter(), f.cells_mut());
        Ok(f)
    }

    /// Q(f). Fails for a cell that is no gas, or whose term is not finite.
    pub fn apply(&self, f: &Distribution) -> Result<Distribution, Error> {
        self.apply_implicit(f, 0.0)
    }

    /// The k that solves k = Q(f + h·k), so that f + h·k is a backward Euler step of length h ≥ 0.
    pub fn apply_implicit(&self, f: &Distribution, h: f64) -> Result<Distribution, Error> {
        self.check(f.velocity())?;
        require((0.0..f64::INFINITY).contains(&h), "the step h must be finite and not negative")?;
        require(h == 0.0 || !self.properties.is_spectral, "the Boltzmann operator has no implicit stage")?;
        let len = f.velocity().cell_len();
        let mut collider = Collider::new(self, Arch::new(), f.velocity(), 1);
        let mut terms = Distribution::zeros(f.space(), f.velocity());
        for (index, (cell, term)) in f.cells().chunks(len).zip(terms.cells_mut().chunks_mut(len)).enumerate()
        {
            let blame = |fault| Err(Error::in_cell(f.space().region().cell(index), fault));
            if collider.collide(f.velocity(), h, cell, term) == [Outcome::Troubled] {
                return blame("has no equilibrium on the velocity grid, or no finite collision rate");
            }
            if !term.iter().all(|value| value.is_finite()) {
                return blame("has a collision term that is not finite");
            }
        }
        Ok(terms)
    }

    /// Fails if the term could not be evaluated on this grid, whatever the gas.
    fn check(&self, grid: &VelocityGrid) -> Result<(), Error> {
        let Properties { collides, background, fewest_nodes, .. } = self.properties;
        if !collides {
            return Ok(());
        }
        require(self.epsilon > 0.0, "ε must be positive")?;
        if let Model::Boltzmann(operator) = &self.model {
            operator.check(grid)?;
        }
        self.check_prandtl(grid)?;
        require(self.rate_varies() || self.has_rate(&Gas::UNIT), "ν/ε must be finite and not negative")?;
        require(has_nodes(grid, fewest_nodes), "a velocity axis has too few nodes for the model")?;
        let is_carried = |gas| Maxwellian::new(grid).fit_to(grid, gas) != Fit::Impossible;
        require(background.is_none_or(is_carried), "the velocity grid cannot carry the model's background")
    }

    pub(crate) fn check_prandtl(&self, grid: &VelocityGrid) -> Result<(), Error> {
        let Properties { prandtl, is_ellipsoidal, .. } = self.properties;
        require(prandtl > 0.0 && prandtl.is_finite(), "Pr must be positive and finite")?;
        let dimensions = grid.degrees_of_freedom() - grid.internal() as f64;
        let least = if is_ellipsoidal { (dimensions - 1.0) / dimensions } else { 0.0 };
        require(prandtl >= least, "an ellipsoidal model needs Pr ≥ (D − 1)/D in D velocity dimensions")
    }

    /// The term for a flow that has, or lacks, gas far colder or thinner than the rest. If it has, a target
    /// that can be negative is limited much closer to equilibrium.
    #[doc(hidden)]
    pub fn with_strong_contrast(self, has_strong_contrast: bool) -> Self {
        Self { has_strong_contrast, ..self }
    }

    /// What its model can do.
    #[doc(hidden)]
    pub fn properties(&self) -> &Properties {
        &self.properties
    }

    /// ν.
    #[doc(hidden)]
    pub fn frequency(&self) -> &Frequency {
        &self.frequency
    }

    /// Whether ν/ε can differ from gas to gas.
    #[doc(hidden)]
    pub fn rate_varies(&self) -> bool {
        self.properties.has_euler_limit() && !self.frequency.is_constant()
    }

    /// The least and greatest κ at which the [linearization](crate::Linearization) must be stable.
    #[doc(hidden)]
    #[inline]
    pub fn rate_range(&self, gas: &Gas) -> [f64; 2] {
        let rate = self.rate(gas);
        match self.properties.rates {
            Rates::Exact(_) => [rate; 2],
            Rates::Bounded(shares) => shares.map(|share| share * rate),
            Rates::Measured { slowest, fastest } => {
                [slowest * rate, (fastest * gas.rho / self.epsilon).max(rate)]
            }
        }
    }

    /// Whether ν/ε is finite and not negative.
    #[doc(hidden)]
    #[inline]
    pub fn has_rate(&self, gas: &Gas) -> bool {
        (0.0..f64::INFINITY).contains(&self.rate_range(gas)[1])
    }

    /// The slowest and fastest relaxation rates of the linearization, in units of κ.
    #[doc(hidden)]
    pub fn spread(&self) -> [f64; 2] {
        match self.properties.rates {
            Rates::Exact(spread) => spread,
            Rates::Bounded(_) | Rates::Measured { .. } => [1.0; 2],
        }
    }

    /// Writes the equilibrium of each gas into consecutive cells.
    #[doc(hidden)]
    pub fn write_equilibria(
        &self,
        grid: &VelocityGrid,
        gas: &mut dyn Iterator<Item = Gas>,
        cells: &mut [f64],
    ) {
        let len = grid.cell_len();
        let mut maxwellian = Maxwellian::new(grid);
        let mut previous = None;
        for (index, gas) in gas.enumerate() {
            if previous.replace(gas) == Some(gas) {
                cells.copy_within((index - 1) * len..index * len, index * len);
            } else if self.properties.is_conservative {
                maxwellian.fit_to(grid, gas);
                maxwellian.write(grid, &mut cells[index * len..][..len]);
            } else {
                maxwellian.sample(grid, gas);
                maxwellian.write_sampled(grid, &mut cells[index * len..][..len]);
            }
        }
    }
}

fn has_nodes(grid: &VelocityGrid, fewest: usize) -> bool {
    grid.axes().iter().all(|axis| axis.nodes().len() >= fewest)
}

/// One thread's means to evaluate a collision term.
pub struct Collider {
    kernel: Kernel,
    frequency: Frequency,
    epsilon: f64,
    has_strong_contrast: bool,
    outcomes: Vec<Outcome>,
}

impl Collider {
    /// For batches of up to `cells` cells, in the instruction set `arch`.
    pub fn new(collision: &Collision, arch: Arch, grid: &VelocityGrid, cells: usize) -> Self {
        Self::with_kernel(collision.model.kernel(arch, grid), collision, cells)
    }

    /// The same in vectors of any width, such as one that this machine lacks.
    #[doc(hidden)]
    pub fn in_vectors<S: pulp::Simd>(
        collision: &Collision,
        simd: S,
        grid: &VelocityGrid,
        cells: usize,
    ) -> Self {
        Self::with_kernel(collision.model.kernel_in(simd, grid), collision, cells)
    }

    fn with_kernel(kernel: Kernel, collision: &Collision, cells: usize) -> Self {
        Self {
            kernel,
            frequency: collision.frequency.clone(),
            epsilon: collision.epsilon,
            has_strong_contrast: collision.has_strong_contrast,
            outcomes: vec![Outcome::Regular; cells],
        }
    }

    /// Overwrites `terms` with the k that solves k = Q(f + h·k) in each of the consecutive `cells`.
    ///
    /// An operator without an implicit stage needs h = 0. For h > 0 a spectral one solves with its penalty for Q.
    #[inline(always)]
    pub fn collide(&mut self, grid: &VelocityGrid, h: f64, cells: &[f64], terms: &mut [f64]) -> &[Outcome] {
        self.evaluate(grid, h, false, cells, terms)
    }

    /// Overwrites `terms` with a spectral operator less its penalty.
    #[inline(always)]
    pub fn remainder(&mut self, grid: &VelocityGrid, cells: &[f64], terms: &mut [f64]) -> &[Outcome] {
        self.evaluate(grid, 0.0, true, cells, terms)
    }

    #[inline(always)]
    fn evaluate(
        &mut self,
        grid: &VelocityGrid,
        h: f64,
        is_remainder: bool,
        cells: &[f64],
        terms: &mut [f64],
    ) -> &[Outcome] {
        let outcomes = &mut self.outcomes[..cells.len() / grid.cell_len()];
        (self.kernel)(Batch {
            grid,
            frequency: &self.frequency,
            epsilon: self.epsilon,
            has_strong_contrast: self.has_strong_contrast,
            h,
            is_remainder,
            cells,
            terms,
            outcomes,
        });
        outcomes
    }
}
