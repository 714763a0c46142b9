//! Reading and writing f itself, and its rate of change.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_grid::{Buffer, Gas};

use super::Simulation;
use crate::plan::Envelope;
use crate::setup::{describe_point, rounded};
use crate::survey::Reading;
use crate::{Error, Result};

impl Simulation {
    /// f, indexed by the space axes and then the velocity axes, and integrated over reduced dimensions.
    pub fn distribution(&self) -> ArrayD<f64> {
        self.to_array(&self.domain.part.f)
    }

    /// Replaces f by an array that is laid out like [`Self::distribution`], and plans for the new states.
    ///
    /// Values may be negative, but each cell must have a positive density and temperature. A cell keeps the
    /// temperature of its reduced dimensions. The time stays, and drift is measured from here on. After an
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
        if f.shape() != self.shape() {
            return Err(Error::bad_input(
                format!("the distribution has the shape {:?}", f.shape()),
                format!("give the shape {:?}: the cells along each axis, then the nodes", self.shape()),
            ));
        }
        let (cells, mut readings) = (self.to_cells(f), vec![Reading::default(); self.readings.len()]);
        self.domain.part.survey.read(&cells, 1, &mut readings);
        let gas: Vec<Gas> = readings.iter().map(|cell| cell.gas).collect();
        self.check_gas(&gas)?;
        let envelope = Envelope::of(&self.problem, gas.iter().chain(&self.problem.boundary_gas));
        self.tally.replans += u64::from(self.pilot.restart(&self.problem, envelope)?);
        self.warn_of_instability();
        self.tally.latest = self.domain.part.survey.record(&readings, self.time(), self.tally.latest.step);
        (self.domain.part.f, self.readings, self.tally.first) = (cells, readings, self.tally.latest);
        self.tally.residual = None;
        self.domain.part.sweep.fill_ghosts(&self.domain.part.f);
        Ok(())
    }

    /// ∂f/∂t as a step would compute it, laid out like [`Self::distribution`].
    ///
    /// The run is not affected, and the summary does not count this evaluation.
    pub fn slope(&mut self) -> ArrayD<f64> {
        let slope = self.domain.part.slope(self.time());
        self.to_array(&slope)
    }

    /// Hands over the unknowns of each cell in turn: the mass wf at each node, in the order of
    /// [`Self::distribution`], and then the energies of any reduced dimensions. Nothing large is copied.
    pub(crate) fn for_each_cell(
        &self,
        mut visit: impl FnMut(&[f64]) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        let slots: Vec<usize> = self.problem.velocity.slots().collect();
        let mut unknowns = vec![0.0; slots.len()];
        self.problem.space.region().cells().try_for_each(|cell| {
            let cell = self.domain.values(cell, None);
            unknowns.iter_mut().zip(&slots).for_each(|(unknown, &slot)| *unknown = cell[slot]);
            visit(&unknowns)
        })
    }

    fn check_gas(&self, gas: &[Gas]) -> Result<()> {
        let (problem, space) = (&self.problem, &self.problem.space);
        let name = |index| {
            format!("the distribution at {}", describe_point(space, space.centre(space.region().cell(index))))
        };
        let fail = |index: usize, fault: &str, help: &str| {
            let (rho, temperature) = (rounded(gas[index].rho), rounded(gas[index].temperature));
            Err(Error::bad_input(
                format!("{} has ρ = {rho} and T = {temperature}, {fault}", name(index)),
                help,
            ))
        };
        if let Some(index) = gas.iter().position(|gas| !gas.is_physical()) {
            let help = "give finite values, with a positive density and temperature in every cell";
            return fail(index, "which is not a gas", help);
        }
        let lacks_rate = |gas| !problem.collision.has_rate(gas);
        if let Some(index) = gas.iter().position(lacks_rate) {
            return fail(index, "where ν/ε is negative or not finite", "change it, or collision.frequency");
        }
        let collides = !matches!(problem.collision.model, rarefy_collision::Model::None);
        if collides { problem.check_represented(gas, name) } else { Ok(()) }
    }

    fn shape(&self) -> Vec<usize> {
        let space = self.problem.space.axes().iter().map(|axis| axis.cells);
        space.chain(self.problem.velocity.axes().iter().map(|axis| axis.nodes().len())).collect()
    }

    /// The position in a cell and the weight of each node, in the order of the array.
    pub(super) fn nodes(&self) -> Vec<(usize, f64)> {
        let grid = &self.problem.velocity;
        grid.slots().take(grid.unknowns() / grid.components()).map(|slot| (slot, grid.weight(slot))).collect()
    }

    fn to_array(&self, cells: &[f64]) -> ArrayD<f64> {
        let (nodes, cells) = (self.nodes(), cells.chunks(self.problem.velocity.cell_len()));
        let values = cells.flat_map(|cell| nodes.iter().map(|&(slot, weight)| cell[slot] / weight)).collect();
        ArrayD::from_shape_vec(self.shape(), values).expect("a value for each cell and node")
    }

    fn to_cells(&self, f: ArrayViewD<f64>) -> Buffer {
        let (grid, nodes, mut values) = (&self.problem.velocity, self.nodes(), f.iter());
        let mut cells = Buffer::zeros(self.domain.part.f.len());
        for (cell, old) in cells.chunks_mut(grid.cell_len()).zip(self.domain.part.f.chunks(grid.cell_len())) {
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
