//! The collision term of a batch of cells.

use rarefy_grid::simd::{Lanes, Simd};
use rarefy_grid::{Conserved, Gas, VelocityGrid, sum_invariants};

use crate::custom::Translator;
use crate::gram::Invariants;
use crate::prandtl::{self, Fluxes};
use crate::{Collision, Fit, Maxwellian, Model};

/// One thread's work space for collisions.
///
/// A cell's term is a chain of sums and divisions, each waiting for the last. So small cells go through each
/// phase in a batch, and the processor overlaps their chains. No cell's result depends on its batch.
#[derive(Clone, Debug)]
pub struct Collider {
    batch: Vec<Relaxation>,
    translator: Option<Translator>,
}

/// What one cell passes from phase to phase.
#[derive(Clone, Debug)]
struct Relaxation {
    gas: Gas,
    maxwellian: Maxwellian,
    fit: Fit,
    rate: f64,
    correction: Invariants,
}

impl Collider {
    /// The work space for batches of up to `cells` cells.
    pub fn new(collision: &Collision, grid: &VelocityGrid, cells: usize) -> Self {
        let mut maxwellian = Maxwellian::new(grid);
        if let Model::LinearizedBgk = collision.model {
            maxwellian.fit(pulp::Scalar, grid, Gas::UNIT);
        }
        let (gas, fit, correction) = (Gas::UNIT, Fit::Approximate, Invariants::default());
        let translator = matches!(collision.model, Model::Custom(_)).then(|| Translator::new(grid));
        Self { batch: vec![Relaxation { gas, maxwellian, fit, rate: 0.0, correction }; cells], translator }
    }

    /// Overwrites `slopes` with the k that solves k = Q(f + h·k) in each of the consecutive `cells`. For h = 0
    /// that is the term Q(f) itself.
    ///
    /// Collisions keep the moments that M depends on, so k has a closed form. A custom model has none, and
    /// needs h = 0.
    #[inline(always)]
    pub fn slopes<S: Simd>(
        &mut self,
        simd: S,
        term: &Collision,
        grid: &VelocityGrid,
        h: f64,
        cells: &[f64],
        slopes: &mut [f64],
    ) {
        if let Model::None = term.model {
            return slopes.fill(0.0);
        }
        let len = grid.cell_len();
        let batch = &mut self.batch[..cells.len() / len];
        if !matches!(term.model, Model::LinearizedBgk) {
            simd.outlined(
                #[inline(always)]
                || {
                    for (i, cell) in batch.iter_mut().enumerate() {
                        cell.gas = Conserved::of(simd, grid, &cells[i * len..]).gas(grid);
                    }
                    for cell in &mut *batch {
                        cell.find_equilibrium(simd, term, grid);
                    }
                },
            );
        }
        if let Some(translator) = &mut self.translator {
            assert!(h == 0.0, "a custom model has no implicit stage");
            return custom_slopes(translator, batch, term, grid, cells, slopes);
        }
        simd.outlined(
            #[inline(always)]
            || {
                for (i, cell) in batch.iter_mut().enumerate() {
                    cell.find_difference(simd, term, grid, h, &cells[i * len..], &mut slopes[i * len..]);
                }
                for (i, cell) in batch.iter_mut().enumerate() {
                    let slope = &mut slopes[i * len..][..len];
                    if cell.fit == Fit::Impossible {
                        slope.fill(0.0);
                    } else {
                        cell.maxwellian.add_multiple(simd, grid, &cell.correction, cell.rate, slope);
                    }
                }
            },
        );
    }

    /// Whether a cell of the last batch was not a gas with an equilibrium and a collision rate. Its slope is zero.
    #[inline(always)]
    pub fn is_troubled(&self, cell: usize) -> bool {
        self.batch[cell].fit == Fit::Impossible
    }
}

impl Relaxation {
    #[inline(always)]
    fn find_equilibrium<S: Simd>(&mut self, simd: S, term: &Collision, grid: &VelocityGrid) {
        if !self.gas.is_physical() {
            self.fit = Fit::Impossible;
        } else if let Model::SampledBgk = term.model {
            self.maxwellian.sample(simd, grid, self.gas);
            self.fit = Fit::Exact;
        } else {
            self.fit = self.maxwellian.fit(simd, grid, self.gas);
        }
    }

    /// Writes the equilibrium minus f, and finds what to add to that and what to multiply it by.
    #[inline(always)]
    fn find_difference<S: Simd>(
        &mut self,
        simd: S,
        term: &Collision,
        grid: &VelocityGrid,
        h: f64,
        cell: &[f64],
        difference: &mut [f64],
    ) {
        let mut rate = term.rate(&self.gas);
        if self.fit == Fit::Impossible || !(0.0..f64::INFINITY).contains(&rate) {
            self.fit = Fit::Impossible;
            return;
        }
        let mut excess = subtract_from(simd, &self.maxwellian, grid, cell, difference);
        if self.fit == Fit::Approximate || matches!(term.model, Model::Shakhov { .. } | Model::EsBgk { .. }) {
            (excess, rate) = simd.outlined(
                #[inline(always)]
                || {
                    // If M lacks the moments of f by far, the round-off of this projection needs the second one
                    // below. And Newton's last error must not pass for a heat flux or a stress.
                    let projection = self.maxwellian.cancelling(&excess);
                    self.maxwellian.add_multiple(simd, grid, &projection, 1.0, difference);
                    let bulk = self.set_prandtl(simd, term, grid, rate * h, cell, difference);
                    (Conserved::of(simd, grid, difference), bulk * rate)
                },
            );
        }
        // The moments of the difference are round-off and Newton's last error. They are removed before the
        // division by ε would magnify them.
        if !matches!(term.model, Model::SampledBgk) {
            self.correction = self.maxwellian.cancelling(&excess);
        }
        self.rate = rate / (1.0 + rate * h);
    }

    /// Turns M − f into the model's own difference, and returns the factor of its rate. `stiffness` is hν/ε.
    #[inline(always)]
    fn set_prandtl<S: Simd>(
        &self,
        simd: S,
        term: &Collision,
        grid: &VelocityGrid,
        stiffness: f64,
        cell: &[f64],
        difference: &mut [f64],
    ) -> f64 {
        let (maxwellian, u) = (&self.maxwellian, self.gas.u);
        match term.model {
            Model::Shakhov { prandtl } => {
                let share = (prandtl - 1.0) / (1.0 + prandtl * stiffness);
                let heat_flux = Fluxes::of(simd, grid, u, difference).heat.map(|q| share * q);
                prandtl::add_heat_flux(simd, maxwellian, grid, heat_flux, difference);
                1.0
            }
            // A gas that the grid can hardly carry has no ellipsoid either, and relaxes as in BGK.
            Model::EsBgk { prandtl } if self.fit == Fit::Exact => {
                let share = (1.0 / prandtl - 1.0) / (1.0 + stiffness);
                let stress = Fluxes::of(simd, grid, u, difference).stress(grid) * share;
                prandtl::subtract_from_ellipsoid(simd, maxwellian, grid, stress, cell, difference);
                prandtl
            }
            _ => 1.0,
        }
    }
}

/// The slopes of a custom model, for a batch that has found its equilibria.
#[inline(never)]
fn custom_slopes(
    translator: &mut Translator,
    batch: &mut [Relaxation],
    term: &Collision,
    grid: &VelocityGrid,
    cells: &[f64],
    slopes: &mut [f64],
) {
    let Model::Custom(custom) = &term.model else { unreachable!("only a custom model has a translator") };
    let values = cells.chunks(grid.cell_len()).zip(slopes.chunks_mut(grid.cell_len()));
    for (cell, (f, slope)) in batch.iter_mut().zip(values) {
        let rate = term.rate(&cell.gas);
        if cell.fit != Fit::Impossible && rate >= 0.0 {
            translator.write_term(custom, grid, cell.gas, &mut cell.maxwellian, f, slope);
            slope.iter_mut().for_each(|value| *value *= rate);
            if slope.iter().all(|value| value.is_finite()) {
                continue;
            }
        }
        cell.fit = Fit::Impossible;
        slope.fill(0.0);
    }
}

/// Writes M − f, and returns its conserved moments.
#[inline(always)]
fn subtract_from<S: Simd>(
    simd: S,
    maxwellian: &Maxwellian,
    grid: &VelocityGrid,
    cell: &[f64],
    difference: &mut [f64],
) -> Conserved {
    let (columns, rows) = (grid.row_len() / S::F64_LANES, &maxwellian.rows[..grid.rows().len()]);
    let count = columns * rows.len();
    let (along_x, masses) = (simd.read(maxwellian.columns(), columns), simd.read(cell, count));
    let mut out = simd.write(difference, count);
    let mut sums = sum_invariants(
        simd,
        grid,
        #[inline(always)]
        |column, row, index| {
            let value = along_x.at(column).mul_add(rows[row], -masses.at(index));
            out.set(index, value);
            value
        },
    );
    if grid.reduced() > 0 {
        let energies = simd.read(&cell[grid.component_len()..], count);
        let mut out = simd.write(&mut difference[grid.component_len()..], count);
        let mut total = simd.splat(0.0);
        for column in 0..columns {
            let energy = along_x.at(column) * maxwellian.reduced_energy(grid);
            for (row, &mass) in rows.iter().enumerate() {
                let value = energy.mul_add(mass, -energies.at(row * columns + column));
                out.set(row * columns + column, value);
                total += value;
            }
        }
        sums.energy += total.sum();
    }
    sums
}
