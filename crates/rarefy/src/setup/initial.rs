//! The state at time 0.

use rarefy_case::{Expression, Initial, Units};
use rarefy_grid::{Buffer, Conserved, Gas, Region, SpaceGrid, VelocityGrid};
use rarefy_kinetic::{Semidiscretization, Solids};

use super::gas::Profile;
use super::remarks::Remarks;
use super::sampled::sampled_gas;
use super::table;
use super::velocity::velocity_grid;
use crate::notation::{describe_point, rounded};
use crate::{Case, Result};

/// The moments of each cell. What the case gives inside bodies is never looked at.
pub(crate) fn initial_gas(case: &Case) -> Result<Vec<Gas>> {
    remarked_initial_gas(case, &mut Remarks::default())
}

/// The same, with what there is to say about a table.
pub(crate) fn remarked_initial_gas(case: &Case, remarks: &mut Remarks) -> Result<Vec<Gas>> {
    let space = case.space_grid();
    let solids = Solids::of(&space);
    space
        .region()
        .cells()
        .map(|cell| solids.point(&space, cell))
        .map(initial_profile(case, remarks)?)
        .collect()
}

/// f in the cells of a region: the `given` distribution, or else the equilibrium of the `gas` of each cell.
pub(super) fn initial_cells(
    equation: &Semidiscretization,
    solids: &Solids,
    given: Option<&GivenDistribution>,
    region: Region,
    gas: impl Fn([usize; 3]) -> Gas,
) -> Buffer {
    let Semidiscretization { space, velocity, .. } = equation;
    let mut cells = Buffer::zeros(region.count() * velocity.cell_len());
    if let Some(given) = given {
        for (cell, values) in region.cells().zip(cells.chunks_mut(velocity.cell_len())) {
            given.write(velocity, solids.point(space, cell), values);
        }
    } else {
        equation.write_equilibria(region.cells().map(gas), &mut cells);
    }
    cells
}

/// The moments as a function of the point. Those of a table are constant in each cell.
pub(crate) type InitialProfile = Box<dyn FnMut([f64; 3]) -> Result<Gas>>;

pub(crate) fn initial_profile(case: &Case, remarks: &mut Remarks) -> Result<InitialProfile> {
    let space = case.space_grid();
    match &case.spec().initial {
        Initial::Moments { state, u } => {
            let (case, state, u) = (case.clone(), state.clone(), u.clone());
            Ok(Box::new(move |point| {
                Profile { table: "initial", state: &state, u: &u }.at(&case, &space, point)
            }))
        }
        Initial::Distribution { f, temperature } => {
            let given =
                GivenDistribution { f: f.clone(), temperature: temperature.clone(), units: case.units() };
            let grid = velocity_grid(case);
            let mut cell = Buffer::zeros(grid.cell_len());
            let case = case.clone();
            Ok(Box::new(move |point| given.gas(&case, &space, &grid, point, &mut cell)))
        }
        Initial::File(path) => {
            let gas = case
                .sampled()
                .map_or_else(|| table::read(case, path, remarks), |given| sampled_gas(case, given))?;
            Ok(Box::new(move |point| Ok(gas[space.region().index(space.cell_at(point))])))
        }
    }
}

/// A distribution that is given as an expression.
#[derive(Clone, Debug)]
pub(crate) struct GivenDistribution {
    f: Expression,
    /// That of the reduced dimensions.
    temperature: Expression,
    units: Units,
}

impl GivenDistribution {
    pub(super) fn of(case: &Case) -> Option<Self> {
        let Initial::Distribution { f, temperature } = &case.spec().initial else { return None };
        Some(Self { f: f.clone(), temperature: temperature.clone(), units: case.units() })
    }

    /// Writes the cell at `point`.
    pub(super) fn write(&self, grid: &VelocityGrid, point: [f64; 3], cell: &mut [f64]) {
        let (masses, energies) = cell.split_at_mut(grid.component_len());
        for (slot, mass) in masses.iter_mut().enumerate() {
            *mass = self.at(point, grid.velocity(slot)) * grid.weight(slot);
        }
        let energy_per_mass = self.energy_per_mass(grid, point);
        for (energy, mass) in energies.iter_mut().zip(masses) {
            *energy = energy_per_mass * *mass;
        }
    }

    /// f(x, v).
    pub(crate) fn at(&self, [x, y, z]: [f64; 3], [vx, vy, vz]: [f64; 3]) -> f64 {
        self.f.eval(&[x, y, z, vx, vy, vz])
    }

    /// That of the reduced dimensions.
    pub(crate) fn energy_per_mass(&self, grid: &VelocityGrid, point: [f64; 3]) -> f64 {
        0.5 * grid.reduced() as f64 * self.units.theta(self.temperature.eval(&point))
    }

    /// The moments at `point`, if the values there are those of a gas. `cell` is scratch.
    fn gas(
        &self,
        case: &Case,
        space: &SpaceGrid,
        grid: &VelocityGrid,
        point: [f64; 3],
        cell: &mut [f64],
    ) -> Result<Gas> {
        let fail = |key: &str, what: String, help: &str| {
            Err(case.error(key, format!("{what} at {}", describe_point(space, point)), help))
        };
        let temperature = self.temperature.eval(&point);
        if !(temperature > 0.0 && temperature.is_finite()) {
            return fail("initial.T", format!("is {}", rounded(temperature)), "make it positive everywhere");
        }
        self.write(grid, point, cell);
        let masses = &cell[..grid.component_len()];
        if let Some(slot) = masses.iter().position(|mass| !(0.0..f64::INFINITY).contains(mass)) {
            let v = grid.velocity(slot);
            let components: Vec<String> = v[..grid.axes().len()].iter().map(|&v| rounded(v)).collect();
            let what = format!("is {} for v = ({})", rounded(self.at(point, v)), components.join(", "));
            return fail("initial.f", what, "make it finite and not negative at every node");
        }
        let gas = Conserved::of(pulp::Scalar, grid, cell).gas(grid);
        if !gas.is_physical() {
            let help = "make it positive on several velocity nodes of every cell; a vacuum needs a thin gas";
            return fail("initial.f", "has no positive density and temperature".into(), help);
        }
        Ok(gas)
    }
}
