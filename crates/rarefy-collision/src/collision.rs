//! A model with its rate: the collision term of an equation.

use rarefy_grid::{Distribution, Gas, SpaceGrid, VelocityGrid};

use crate::error::{Error, require};
use crate::frequency::Frequency;
use crate::maxwellian::Maxwellian;
use crate::maxwellians::{FEWEST_NODES, Fit};
use crate::operator::{Properties, Rates};
use crate::operators::{Boltzmann, Model};
use crate::sites::{Medium, Site};

/// A collision term Q.
#[derive(Clone, Debug)]
pub struct Collision {
    pub(crate) model: Model,
    /// The one site of a uniform medium, or else the typical one.
    pub(crate) site: Site,
    medium: Option<Medium>,
    frequency: Frequency,
    properties: Properties,
    pub(crate) has_strong_contrast: bool,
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
        let site = Site { point: [0.0; 3], epsilon };
        Self {
            properties: model.properties(),
            model,
            site,
            medium: None,
            frequency,
            has_strong_contrast: false,
        }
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
        self.rate_at(gas, &self.site)
    }

    /// ν/ε at a site.
    #[doc(hidden)]
    #[inline(always)]
    pub fn rate_at(&self, gas: &Gas, site: &Site) -> f64 {
        let gas = self.properties.background.as_ref().unwrap_or(gas);
        if self.properties.collides {
            self.frequency.at_point(gas.rho, gas.temperature, &site.point) / site.epsilon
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

    /// Fails if the term could not be evaluated on this grid, whatever the gas.
    pub(crate) fn check(&self, grid: &VelocityGrid) -> Result<(), Error> {
        let Properties { collides, background, fewest_nodes, .. } = self.properties;
        if !collides {
            return Ok(());
        }
        require(self.site.epsilon > 0.0, "ε must be positive")?;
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

    /// Whether its collider can [leave factors](crate::Collider::collide_in_factors) in place of terms.
    #[doc(hidden)]
    pub fn has_factors(&self) -> bool {
        self.model.has_factors()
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

    /// The term in a medium whose ε or ν varies in space.
    #[doc(hidden)]
    #[must_use]
    pub fn in_medium(self, medium: Medium) -> Self {
        Self { site: medium.typical, medium: Some(medium), ..self }
    }

    /// The term that is everywhere as this one is at a site.
    #[doc(hidden)]
    #[must_use]
    pub fn as_at(&self, site: Site) -> Self {
        Self { site, medium: None, ..self.clone() }
    }

    /// Whether ε or ν differs from place to place.
    #[doc(hidden)]
    pub fn varies_in_space(&self) -> bool {
        self.medium.is_some()
    }

    /// The site at a point. Without a point it is the typical one.
    #[doc(hidden)]
    pub fn site(&self, point: Option<[f64; 3]>) -> Site {
        let at_point =
            |(medium, point): (&Medium, [f64; 3])| Site { point, epsilon: (medium.epsilon)(point) };
        self.medium.as_ref().zip(point).map_or(self.site, at_point)
    }

    /// The sites where collisions are rarest and most frequent, or the one site of a uniform medium.
    #[doc(hidden)]
    pub fn extreme_sites(&self) -> &[Site] {
        self.medium.as_ref().map_or(std::slice::from_ref(&self.site), |medium| &medium.extremes)
    }

    /// ν/ε at each of those.
    #[doc(hidden)]
    pub fn extreme_rates(&self, gas: Gas) -> impl Iterator<Item = f64> + Clone {
        self.extreme_sites().iter().map(move |site| self.rate_at(&gas, site))
    }

    /// The least and greatest κ at which the [linearization](crate::Linearization) must be stable, wherever the gas is.
    #[doc(hidden)]
    pub fn rate_range(&self, gas: &Gas) -> [f64; 2] {
        let ranges = self.extreme_sites().iter().map(|site| self.rate_range_at(gas, site));
        ranges.reduce(|one, other| [one[0].min(other[0]), one[1].max(other[1])]).expect("there is a site")
    }

    /// The same at one site.
    #[doc(hidden)]
    #[inline]
    pub fn rate_range_at(&self, gas: &Gas, site: &Site) -> [f64; 2] {
        let rate = self.rate_at(gas, site);
        match self.properties.rates {
            Rates::Exact(_) => [rate; 2],
            Rates::Bounded(shares) => shares.map(|share| share * rate),
            Rates::Measured { slowest, fastest } => {
                [slowest * rate, (fastest * gas.rho / site.epsilon).max(rate)]
            }
        }
    }

    /// Whether ν/ε is finite and not negative, wherever the gas is.
    #[doc(hidden)]
    pub fn has_rate(&self, gas: &Gas) -> bool {
        self.extreme_sites().iter().all(|site| self.has_rate_at(gas, site))
    }

    /// The same at one site.
    #[doc(hidden)]
    pub fn has_rate_at(&self, gas: &Gas, site: &Site) -> bool {
        (0.0..f64::INFINITY).contains(&self.rate_range_at(gas, site)[1])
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
