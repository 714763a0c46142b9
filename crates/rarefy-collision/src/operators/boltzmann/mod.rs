//! The Boltzmann operator, by the fast spectral method (Mouhot and Pareschi, "Fast algorithms for computing the
//! Boltzmann collision operator", 2006).
//!
//! As it stands that method conserves only mass, moves Maxwellians, and has growing modes in the corners of the grid.
//! So the term is Q(f) − Q(M), with a floor under the collision frequency, and with its conserved moments removed.

mod complex;
mod convolution;
mod directions;
mod fourier;
mod integral;
mod multipliers;
mod penalty;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rarefy_grid::simd::{Lanes, Pack, Simd};
use rarefy_grid::{Gas, VelocityGrid};

use self::integral::{Integral, Weights};
use self::multipliers::{Multipliers, periods};
use self::penalty::Grad;
use super::bgk::Bgk;
use crate::error::{Error, require};
use crate::frequency::Frequency;
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Outcome, Properties, Rates};
use crate::relaxation::{Equilibrium, Relaxation};

/// The least collision frequency, in units of p/μ.
const FLOOR: f64 = 0.8;
/// The Prandtl number of hard spheres (Pekeris and Alterman, "Solution of the Boltzmann-Hilbert integral equation II", 1957).
const HARD_SPHERE_PRANDTL: f64 = 0.660_69;
/// The reach and the spacing, in √T, at which a grid gives the viscosity and the conductivity within one percent.
const REACH: f64 = 7.2;
const SPACING: f64 = 0.8;
/// No mode decays more slowly than this share of the rate of the heat flux, in dense spectra on many grids.
const SLOWEST: f64 = 0.82;

/// The molecules of [`Model::Boltzmann`](crate::Model::Boltzmann), whose viscosity is εT^ω.
///
/// It needs a midpoint rule on each of its velocity axes, and no reduced dimensions. The viscosity is right to one
/// percent if every axis reaches 7.2√T from the mean velocity, with nodes at most 0.8√T apart.
#[derive(Clone, Debug)]
pub struct Boltzmann {
    dimensions: usize,
    omega: f64,
    directions: usize,
    /// Those of the grid that it is prepared for.
    multipliers: Option<Arc<Multipliers>>,
    /// Its fastest rate in units of ρ/ε, which is measured on that grid.
    fastest: f64,
}

impl Boltzmann {
    /// The range of ω, from hard spheres to Maxwell molecules.
    pub const OMEGA: RangeInclusive<f64> = 0.5..=1.0;
    /// The numbers of directions that it can have in two dimensions.
    pub const DIRECTIONS_IN_2D: RangeInclusive<usize> = 2..=64;
    /// The same in three, where they are halves of Lebedev rules.
    pub const DIRECTIONS_IN_3D: &[usize] = &directions::ON_SPHERE;

    /// Maxwell molecules in two velocity dimensions, with ω = 1, Pr = ½ and 4 directions.
    pub fn in_2d() -> Self {
        Self { dimensions: 2, omega: 1.0, directions: 4, multipliers: None, fastest: 2.2 }
    }

    /// Molecules in three velocity dimensions, with 13 directions. For ω = ½ they are hard spheres.
    ///
    /// For any other ω they scatter as sin(θ/2)^(1 − 2ω), and not evenly as variable hard spheres do.
    pub fn in_3d(omega: f64) -> Self {
        Self { dimensions: 3, omega, directions: 13, ..Self::in_2d() }
    }

    /// The same with another number of directions. The cost is in proportion to it.
    #[must_use]
    pub fn with_directions(self, directions: usize) -> Self {
        Self { directions, multipliers: None, ..self }
    }

    /// ν = p/μ.
    pub(crate) fn frequency(&self) -> Frequency {
        let exponent = 1.0 - self.omega;
        Frequency::new(move |rho, temperature| rho * temperature.powf(exponent))
    }

    pub(crate) fn check(&self, grid: &VelocityGrid) -> Result<(), Error> {
        let is_whole = grid.axes().len() == self.dimensions && grid.reduced() == 0;
        require(
            is_whole,
            "the Boltzmann operator needs an axis for each of its dimensions, and none reduced",
        )?;
        let is_uniform = !grid.is_polar() && grid.axes().iter().all(|axis| axis.rule().ends().is_some());
        require(is_uniform, "the Boltzmann operator needs the midpoint rule on every axis")?;
        require(Self::OMEGA.contains(&self.omega), "ω must be from 0.5 to 1")?;
        if self.dimensions == 2 {
            require(Self::DIRECTIONS_IN_2D.contains(&self.directions), "there must be 2 to 64 directions")
        } else {
            require(
                Self::DIRECTIONS_IN_3D.contains(&self.directions),
                "there must be 13, 19, 25 or 43 directions",
            )
        }
    }

    /// The same with the multipliers of this grid, which all its threads then share.
    pub(crate) fn on_grid(&self, grid: &VelocityGrid) -> Self {
        Self { multipliers: Some(self.multipliers(grid)), ..self.clone() }
    }

    /// The same with this fastest rate, in units of ρ/ε.
    pub(crate) fn with_fastest_rate(self, fastest: f64) -> Self {
        Self { fastest, ..self }
    }

    /// The coldest and the hottest gas that a grid is meant for, at rest in its middle.
    pub(crate) fn typical_gas(grid: &VelocityGrid) -> [Gas; 2] {
        let spacing = grid.axes().iter().map(|axis| axis.spacing()).fold(0.0, f64::max);
        let reach = 0.5 * periods(grid).into_iter().fold(f64::INFINITY, f64::min);
        let mut u = [0.0; 3];
        for (u, axis) in u.iter_mut().zip(grid.axes()) {
            *u = axis.nodes()[0] + 0.5 * axis.width();
        }
        [spacing / SPACING, reach / REACH].map(|speed| Gas { rho: 1.0, u, temperature: speed * speed })
    }

    fn multipliers(&self, grid: &VelocityGrid) -> Arc<Multipliers> {
        self.multipliers.clone().filter(|known| known.grid == *grid).unwrap_or_else(|| {
            let rule = if self.dimensions == 2 { directions::on_circle } else { directions::on_sphere };
            Arc::new(Multipliers::new(grid, self.omega, &rule(self.directions)))
        })
    }

    /// Exact for Maxwell molecules and for hard spheres, and interpolated between them.
    fn prandtl(&self) -> f64 {
        let maxwell = 1.0 - 1.0 / self.dimensions as f64;
        maxwell + (HARD_SPHERE_PRANDTL - maxwell) * (2.0 * (1.0 - self.omega)).powi(2)
    }

    /// Turns the difference M − f in one lane into its term, but for the conserved moments. `rate` is ν/ε.
    #[inline(always)]
    fn write_term<S: Simd>(&self, work: &mut WorkSpace<S>, batch: &mut Batch, lane: usize, rate: f64) {
        let Batch { grid, h, is_remainder, .. } = *batch;
        let epsilon = batch.site(lane).epsilon;
        let WorkSpace { relaxation: Relaxation { maxwellians, .. }, integral, across } = work;
        let rho = maxwellians.gas.rho.lane(lane);
        let f = &batch.cells[lane * grid.cell_len()..][..grid.cell_len()];
        let term = &mut batch.terms[lane * grid.cell_len()..][..grid.cell_len()];
        let whole = Weights { integral: epsilon.recip(), difference: 0.0, floor: FLOOR * rate * epsilon };
        if h == 0.0 && !is_remainder {
            return integral.write(rho, f, term, whole);
        }

        let sign = if is_remainder { -1.0 } else { 1.0 };
        let implicit = |rate: f64| sign * rate / (1.0 + rate * h);
        let bulk = implicit((self.fastest * rho / epsilon).max(rate));
        let factors = [implicit(rate) - bulk, implicit(self.prandtl() * rate) - bulk];
        let grad = Grad::of(maxwellians, grid, across, lane, term, factors);
        if is_remainder {
            integral.write(rho, f, term, Weights { difference: bulk, ..whole });
        } else {
            term.iter_mut().for_each(|value| *value *= bulk);
        }
        if let Some(grad) = grad {
            grad.add_to(maxwellians, grid, lane, term);
        }
    }
}

pub(crate) struct WorkSpace<S: Simd> {
    relaxation: Relaxation<S>,
    integral: Integral<S>,
    /// c_y² + c_z² for each row.
    across: Vec<Pack<S>>,
}

impl Operator for Boltzmann {
    type WorkSpace<S: Simd> = WorkSpace<S>;

    fn properties(&self) -> Properties {
        Properties {
            is_spectral: true,
            prandtl: self.prandtl(),
            fewest_nodes: 8,
            rates: Rates::Measured { slowest: SLOWEST * self.prandtl(), fastest: self.fastest },
            least_reach: REACH,
            widest_spacing: SPACING,
            ..Bgk.properties()
        }
    }

    fn work_space<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Self::WorkSpace<S> {
        WorkSpace {
            relaxation: Relaxation::new(simd, grid, Equilibrium::Discrete),
            integral: Integral::new(simd, self.multipliers(grid)),
            across: vec![simd.splat(0.0); grid.rows().len()],
        }
    }

    #[inline(always)]
    fn collide<S: Simd>(&self, simd: S, work: &mut Self::WorkSpace<S>, mut batch: Batch) {
        simd.outlined(
            #[inline(always)]
            || {
                work.relaxation.find_equilibria(&batch);
                let rates = work.relaxation.find_rates(&mut batch);
                work.relaxation.write_differences(&mut batch, simd.splat(1.0));
                for lane in 0..batch.outcomes.len() {
                    if batch.outcomes[lane] != Outcome::Troubled {
                        self.write_term(work, &mut batch, lane, rates.lane(lane));
                    }
                }
                // The terms have their rates already, so this only removes their conserved moments.
                work.relaxation.relax_to_targets(Batch { h: 0.0, ..batch }, simd.splat(1.0));
            },
        );
    }

    fn linearization(&self, nodes: &Nodes) -> Modes {
        // BGK stands in for it, at any rate in its range.
        Modes::conserving(nodes, 1.0)
    }
}
