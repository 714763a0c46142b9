//! Evaluates a collision term in batches of cells.

use pulp::Arch;
use rarefy_grid::{Conserved, Distribution, RelaxedCells, VelocityGrid};

use crate::collision::Collision;
use crate::error::{Error, require};
use crate::frequency::Frequency;
use crate::operator::{Batch, Factors, Outcome};
use crate::operators::Kernel;
use crate::sites::Site;

/// What is to be written for each cell.
enum Wanted<'a> {
    Term(f64),
    Remainder,
    Factors(Factors<'a>),
}

/// One thread's means to evaluate a collision term.
pub struct Collider {
    kernel: Kernel,
    frequency: Frequency,
    /// Those of the next batch, or one for all cells.
    sites: Vec<Site>,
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
        let mut sites = Vec::with_capacity(cells);
        sites.push(collision.site);
        Self {
            kernel,
            frequency: collision.frequency().clone(),
            sites,
            has_strong_contrast: collision.has_strong_contrast,
            outcomes: vec![Outcome::Regular; cells],
        }
    }

    /// Says where each cell of the batches that follow is. Until then all are at the typical site.
    #[inline(always)]
    pub fn place(&mut self, sites: &[Site]) {
        self.sites.clear();
        self.sites.extend_from_slice(sites);
    }

    /// Overwrites `terms` with the k that solves k = Q(f + h·k) in each of the consecutive `cells`.
    ///
    /// An operator without an implicit stage needs h = 0. For h > 0 a spectral one solves with its penalty for Q.
    #[inline(always)]
    pub fn collide(&mut self, grid: &VelocityGrid, h: f64, cells: &[f64], terms: &mut [f64]) -> &[Outcome] {
        self.evaluate(grid, Wanted::Term(h), cells, &[], terms)
    }

    /// Finds Q(f), or with a `step` f + `step`·Q(f). Each cell gets it among the `relaxed` ones, or failing that in `terms`.
    ///
    /// The `sums` are the conserved moments of the cells, unless there are none. A step needs an operator that
    /// [has factors](Collision::has_factors).
    #[inline(always)]
    pub fn collide_in_factors(
        &mut self,
        grid: &VelocityGrid,
        step: Option<f64>,
        (cells, sums): (&[f64], &[Conserved]),
        relaxed: &mut RelaxedCells,
        terms: &mut [f64],
    ) -> &[Outcome] {
        relaxed.clear();
        self.evaluate(grid, Wanted::Factors(Factors { step, relaxed, first: 0 }), cells, sums, terms)
    }

    /// Overwrites `terms` with a spectral operator less its penalty.
    #[inline(always)]
    pub fn remainder(&mut self, grid: &VelocityGrid, cells: &[f64], terms: &mut [f64]) -> &[Outcome] {
        self.evaluate(grid, Wanted::Remainder, cells, &[], terms)
    }

    #[inline(always)]
    fn evaluate(
        &mut self,
        grid: &VelocityGrid,
        wanted: Wanted,
        cells: &[f64],
        sums: &[Conserved],
        terms: &mut [f64],
    ) -> &[Outcome] {
        let outcomes = &mut self.outcomes[..cells.len() / grid.cell_len()];
        (self.kernel)(Batch {
            grid,
            frequency: &self.frequency,
            sites: &self.sites,
            has_strong_contrast: self.has_strong_contrast,
            h: if let Wanted::Term(h) = wanted { h } else { 0.0 },
            is_remainder: matches!(wanted, Wanted::Remainder),
            factors: if let Wanted::Factors(factors) = wanted { Some(factors) } else { None },
            cells,
            sums,
            terms,
            outcomes,
        });
        outcomes
    }
}

impl Collision {
    /// Q(f). Fails for a cell that is no gas, or whose term is not finite.
    pub fn apply(&self, f: &Distribution) -> Result<Distribution, Error> {
        self.apply_implicit(f, 0.0)
    }

    /// The k that solves k = Q(f + h·k), so that f + h·k is a backward Euler step of length h ≥ 0.
    pub fn apply_implicit(&self, f: &Distribution, h: f64) -> Result<Distribution, Error> {
        self.check(f.velocity())?;
        require((0.0..f64::INFINITY).contains(&h), "the step h must be finite and not negative")?;
        require(h == 0.0 || !self.properties().is_spectral, "the Boltzmann operator has no implicit stage")?;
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
}
