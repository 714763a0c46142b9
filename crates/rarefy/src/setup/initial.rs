//! The state at time 0.

use rarefy_case::{Expression, Initial};
use rarefy_collision::Model;
use rarefy_grid::{Buffer, Conserved, Gas, Region, SpaceGrid, VelocityGrid};

use super::equilibrium::Profile;
use super::placement::cell_along;
use super::{Problem, describe_point, rounded, table, velocity_grid};
use crate::{Case, Result};

/// The moments of each cell.
pub(crate) fn initial_gas(case: &Case) -> Result<Vec<Gas>> {
    let space = case.space_grid();
    space.region().cells().map(|cell| space.centre(cell)).map(initial_profile(case)?).collect()
}

/// The moments as a function of the point. Those of a table are constant in each cell.
pub(crate) type InitialProfile<'a> = Box<dyn FnMut([f64; 3]) -> Result<Gas> + 'a>;

pub(crate) fn initial_profile(case: &Case) -> Result<InitialProfile<'_>> {
    let space = case.space_grid();
    match &case.spec().initial {
        Initial::Moments { rho, u, thermal } => {
            let profile = Profile { table: "initial", rho, u, thermal };
            Ok(Box::new(move |point| profile.at(case, &space, point)))
        }
        Initial::Distribution { f, temperature } => {
            let grid = velocity_grid(&case.spec().velocity);
            let mut cell = Buffer::zeros(grid.cell_len());
            Ok(Box::new(move |point| {
                Given { case, space: &space, grid: &grid, f, temperature }.write(point, &mut cell)
            }))
        }
        Initial::File(path) => {
            let gas = case.sampled().map_or_else(|| table::read(case, path), |given| given.gas(case))?;
            Ok(Box::new(move |point| {
                let along = |d: usize| space.axes().get(d).map_or(0, |axis| cell_along(axis, point[d]));
                Ok(gas[space.region().index(std::array::from_fn(along))])
            }))
        }
    }
}

/// A distribution that is given as an expression.
struct Given<'a> {
    case: &'a Case,
    space: &'a SpaceGrid,
    grid: &'a VelocityGrid,
    f: &'a Expression,
    /// That of the reduced dimensions.
    temperature: &'a Expression,
}

impl Given<'_> {
    /// Writes the cell at `point`, and returns its moments.
    fn write(&self, point: [f64; 3], cell: &mut [f64]) -> Result<Gas> {
        let (grid, [x, y, z]) = (self.grid, point);
        let fail = |key: &str, what: String, help: &str| {
            Err(self.case.error(key, format!("{what} at {}", describe_point(self.space, point)), help))
        };
        let temperature = self.temperature.eval(&point);
        if !(temperature > 0.0 && temperature.is_finite()) {
            return fail("initial.T", format!("is {}", rounded(temperature)), "make it positive everywhere");
        }
        let (masses, energies) = cell.split_at_mut(grid.component_len());
        for (slot, mass) in masses.iter_mut().enumerate() {
            let v @ [vx, vy, vz] = grid.velocity(slot);
            let f = self.f.eval(&[x, y, z, vx, vy, vz]);
            if !(0.0..f64::INFINITY).contains(&f) {
                let v: Vec<String> = v[..grid.axes().len()].iter().map(|&v| rounded(v)).collect();
                let what = format!("is {} for v = ({})", rounded(f), v.join(", "));
                return fail("initial.f", what, "make it finite and not negative at every node");
            }
            *mass = f * grid.weight(slot);
        }
        for (energy, mass) in energies.iter_mut().zip(masses) {
            *energy = 0.5 * grid.reduced() as f64 * temperature * *mass;
        }
        let gas = Conserved::of(pulp::Scalar, grid, cell).gas(grid);
        if !gas.is_physical() {
            let help = "make it positive on several velocity nodes of every cell; a vacuum needs a thin gas";
            return fail("initial.f", "has no positive density and temperature".into(), help);
        }
        Ok(gas)
    }
}

impl Problem {
    pub(super) fn check_initial_gas(&self) -> Result<()> {
        if self.starts_out_of_equilibrium() && matches!(self.collision.model, Model::None) {
            return Ok(());
        }
        let point = |index| self.space.centre(self.space.region().cell(index));
        self.check_represented(&self.initial, |index| {
            format!("the initial gas at {}", describe_point(&self.space, point(index)))
        })
    }

    pub(crate) fn starts_out_of_equilibrium(&self) -> bool {
        matches!(self.case.spec().initial, Initial::Distribution { .. })
    }

    /// The distribution in the cells of `region`.
    pub(crate) fn initial_distribution(&self, region: Region) -> Result<Buffer> {
        let (space, grid) = (&self.space, &self.velocity);
        let mut cells = Buffer::zeros(region.count() * grid.cell_len());
        if let Initial::Distribution { f, temperature } = &self.case.spec().initial {
            let given = Given { case: &self.case, space, grid, f, temperature };
            for (cell, values) in region.cells().zip(cells.chunks_mut(grid.cell_len())) {
                given.write(space.centre(cell), values)?;
            }
        } else {
            self.write_equilibria(
                region.cells().map(|cell| self.initial[space.region().index(cell)]),
                &mut cells,
            );
        }
        Ok(cells)
    }
}
