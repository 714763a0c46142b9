//! Reading and writing f itself, and its rate of change.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_grid::{Buffer, Gas, Moments};
use rarefy_kinetic::{CellState, Layout, Semidiscretization};

use super::Simulation;
use super::driver::Driver;
use super::probe::{Node, Probe};
use crate::notation::{describe_cell, rounded};
use crate::setup::check_represented;
use crate::solution::Energy;
use crate::{Error, Result};

impl Simulation {
    /// f, indexed by the space axes and then the velocity axes, and integrated over reduced dimensions.
    pub fn distribution(&self) -> ArrayD<f64> {
        self.to_array(self.solution.domain.own_cells())
    }

    /// Replaces f by an array that is laid out like [`Self::distribution`] or [`Self::state`], and plans for the new states.
    ///
    /// Values may be negative, but each cell must have a positive density and temperature. Unless it is given, a cell
    /// keeps the temperature of its reduced dimensions. The time stays, and drift is measured from here on. After an
    /// error nothing has changed.
    ///
    /// ```
    /// let mut simulation = rarefy::Simulation::new(&rarefy::Case::load("sod")?)?;
    /// let doubled = 2.0 * simulation.distribution();
    /// simulation.set_distribution(doubled.view())?;
    /// assert!((simulation.fields()["rho"][0] - 2.0).abs() < 1e-12);
    /// # Ok::<(), rarefy::Error>(())
    /// ```
    pub fn set_distribution(&mut self, f: ArrayViewD<f64>) -> Result<()> {
        if f.shape() != self.shape() && f.shape() != self.state_shape() {
            return Err(Error::bad_input(
                format!("the distribution has the shape {:?}", f.shape()),
                format!("give the shape {:?}: the cells along each axis, then the nodes", self.shape()),
            ));
        }
        let mut cells = self.to_cells(f);
        let len = self.equation().velocity.cell_len();
        let count = self.equation().space.region().count();
        for index in 0..count {
            let source = self.solution.problem.solids.source(index);
            cells.copy_within(source * len..(source + 1) * len, index * len);
        }
        let mut states = vec![CellState::default(); count];
        self.solution.domain.diagnostics().read(&cells, 1, &mut states);
        let gas: Vec<Gas> = states.iter().map(|cell| cell.gas).collect();
        self.check_gas(&gas)?;
        if let Driver::Marching(marching) = &mut self.driver {
            marching.plan_for(&mut self.solution, &gas)?;
        }
        let solution = &mut self.solution;
        solution.domain.set_own_cells(cells);
        let survey = solution.domain.read();
        solution.record(survey, solution.tally.latest.step);
        solution.tally.first = solution.tally.latest;
        solution.tally.forget_settling();
        solution.first_energy = Energy::of(solution.equation(), &survey);
        solution.has_detour = true;
        self.driver.restart(solution);
        self.ladder.restart(self.solution.case());
        Ok(())
    }

    /// ∂f/∂t as a step would compute it, laid out like [`Self::distribution`].
    ///
    /// The run is not affected, and the summary does not count this evaluation.
    pub fn slope(&mut self) -> ArrayD<f64> {
        let slope = self.solution.domain.derivative(self.time());
        self.to_array(&slope)
    }

    /// Hands over the unknowns of each cell in turn: the mass wf at each node, in the order of
    /// [`Self::distribution`], and then the energies of any reduced dimensions. Nothing large is copied.
    pub(crate) fn for_each_cell(
        &self,
        mut visit: impl FnMut(&[f64]) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        let slots: Vec<usize> = self.solution.problem.equation.velocity.slots().collect();
        let mut unknowns = vec![0.0; slots.len()];
        self.solution.problem.equation.space.region().cells().try_for_each(|cell| {
            let cell = self.solution.domain.values(cell, None);
            unknowns.iter_mut().zip(&slots).for_each(|(unknown, &slot)| *unknown = cell[slot]);
            visit(&unknowns)
        })
    }

    /// The cell that holds `point`.
    pub(crate) fn probe(&self, point: [f64; 3]) -> Probe {
        let Semidiscretization { space, velocity: grid, .. } = self.equation();
        let region = space.region();
        let cell = region.cell(self.solution.problem.solids.source(region.index(space.cell_at(point))));
        let masses = &self.solution.domain.values(cell, None);
        let node = |(slot, weight)| Node {
            index: grid.node(slot),
            velocity: grid.velocity(slot),
            weight,
            f: masses[slot] / weight,
        };
        Probe {
            time: self.time(),
            centre: space.centre(cell),
            gas: Moments::of(grid, masses).gas,
            nodes: self.nodes().into_iter().map(node).collect(),
        }
    }

    fn check_gas(&self, gas: &[Gas]) -> Result<()> {
        let (problem, space) = (&self.solution.problem, &self.solution.problem.equation.space);
        let name = |index| format!("the distribution at {}", describe_cell(space, index));
        let fail = |index: usize, fault: &str, help: &str| {
            let (rho, temperature) =
                (rounded(gas[index].rho), problem.case.temperature_text(gas[index].temperature));
            Err(Error::bad_input(
                format!("{} has ρ = {rho} and T = {temperature}, {fault}", name(index)),
                help,
            ))
        };
        if let Some(index) = gas.iter().position(|gas| !gas.is_physical()) {
            let help = "give finite values, with a positive density and temperature in every cell";
            return fail(index, "which is not a gas", help);
        }
        let lacks_rate =
            |(cell, gas)| !problem.equation.collision.has_rate_at(gas, &problem.equation.site(cell));
        if let Some(index) = space.region().cells().zip(gas).position(lacks_rate) {
            return fail(index, "where ν/ε is negative or not finite", "change it, or collision.frequency");
        }
        let collides = problem.equation.collision.properties().collides;
        if collides {
            check_represented(&problem.case, &problem.equation.velocity, gas.iter().copied(), &name)
        } else {
            Ok(())
        }
    }

    fn shape(&self) -> Vec<usize> {
        let space = self.solution.problem.equation.space.axes().iter().map(|axis| axis.cells);
        space
            .chain(self.solution.problem.equation.velocity.axes().iter().map(|axis| axis.nodes().len()))
            .collect()
    }

    /// The position in a cell and the weight of each node, in the order of the array.
    fn nodes(&self) -> Vec<(usize, f64)> {
        let grid = &self.solution.problem.equation.velocity;
        grid.slots().take(grid.unknowns() / grid.components()).map(|slot| (slot, grid.weight(slot))).collect()
    }

    fn to_array(&self, cells: &[f64]) -> ArrayD<f64> {
        let (nodes, cells) = (self.nodes(), cells.chunks(self.solution.problem.equation.velocity.cell_len()));
        let values = cells.flat_map(|cell| nodes.iter().map(|&(slot, weight)| cell[slot] / weight)).collect();
        ArrayD::from_shape_vec(self.shape(), values).expect("a value for each cell and node")
    }

    fn to_cells(&self, f: ArrayViewD<f64>) -> Buffer {
        let (grid, nodes, mut values) = (&self.solution.problem.equation.velocity, self.nodes(), f.iter());
        let mut cells = Buffer::zeros(self.solution.domain.own_cells().len());
        if f.shape() != self.shape() {
            Layout::new(grid).store(&values.copied().collect::<Vec<f64>>(), &mut cells);
            return cells;
        }
        for (cell, old) in
            cells.chunks_mut(grid.cell_len()).zip(self.solution.domain.own_cells().chunks(grid.cell_len()))
        {
            let (masses, energies) = cell.split_at_mut(grid.component_len());
            for (&(slot, weight), value) in nodes.iter().zip(&mut values) {
                masses[slot] = weight * value;
            }
            let (old_masses, old_energies) = old.split_at(grid.component_len());
            let energy_per_mass = old_energies.iter().sum::<f64>() / old_masses.iter().sum::<f64>();
            energies.iter_mut().zip(masses).for_each(|(energy, mass)| *energy = energy_per_mass * *mass);
        }
        cells
    }
}
