//! From the cells of a checkpoint to those of a run.

use rarefy_case::Case as Spec;
use rarefy_grid::{Gas, SpaceGrid, VelocityGrid};
use rarefy_kinetic::Remap;

use super::Simulation;
use crate::checkpoint::{Checkpoint, Header};
use crate::setup::{check_represented, velocity_grid};
use crate::{Case, Result};

const NO_GAS: &str = "a cell has no positive density and temperature";

impl Simulation {
    /// Takes f from a checkpoint of the `saved` case. Returns whether it had to be carried to other grids.
    pub(super) fn load_cells(&mut self, checkpoint: &mut Checkpoint, saved: &Spec) -> Result<bool> {
        let old = Case::of_saved(saved.clone());
        let grid = velocity_grid(&old);
        let is_same_mesh = old.uncut_grid() == self.case().uncut_grid();
        let space = if is_same_mesh { self.equation().space.clone() } else { old.space_grid() };
        self.check_mesh(checkpoint, &space)?;
        let is_remapped = !is_same_mesh || grid != self.equation().velocity;
        if is_remapped {
            self.remap(checkpoint, &space, &grid)?;
        } else {
            let domain = &mut self.solution.domain;
            read_cells(checkpoint, &space, &grid, |cell, values| domain.store(cell, values))?;
        }
        let survey = self.solution.domain.read();
        self.solution.adopt(survey);
        if !survey.extremes.is_physical {
            return Err(checkpoint.corrupt(NO_GAS));
        }
        if !survey.extremes.is_gas {
            let message = format!("makes ν/ε negative or not finite in {}", checkpoint.path().display());
            return Err(self.case().error("collision.frequency", message, "change it, or collision.epsilon"));
        }
        Ok(is_remapped)
    }

    /// Fails unless `space`, the mesh of the saved case, is the one that the checkpoint was written on.
    fn check_mesh(&self, checkpoint: &Checkpoint, space: &SpaceGrid) -> Result<()> {
        let saved = checkpoint.header.mesh.clone().unwrap_or_default();
        let Some(key) = saved.changed_key(space) else { return Ok(()) };
        let message =
            format!("gives other cells than those of the checkpoint {}", checkpoint.path().display());
        Err(self.case().error(
            &key,
            message,
            "make it as it was in that run, or start a new run without --resume",
        ))
    }

    fn remap(&mut self, checkpoint: &mut Checkpoint, space: &SpaceGrid, grid: &VelocityGrid) -> Result<()> {
        let problem = &self.solution.problem;
        let mut remap = Remap::new(space, [grid, &problem.equation.velocity]);
        let mut gas: Vec<Gas> = Vec::new();
        read_cells(checkpoint, space, grid, |cell, values| {
            gas.extend(Some(remap.push(values)).filter(|_| !space.is_solid(cell)));
        })?;
        if !gas.iter().all(Gas::is_physical) {
            return Err(checkpoint.corrupt(NO_GAS));
        }
        let path = checkpoint.path().display();
        if *grid != problem.equation.velocity {
            let source = |_| format!("the gas of the checkpoint {path}");
            check_represented(&problem.case, &problem.equation.velocity, gas.iter().copied(), &source)?;
        }
        remap.finish(&problem.equation.space, |cell, values| self.solution.domain.store(cell, values));
        let note =
            format!("{path} is on other grids, so f is interpolated, with its mass, momentum and energy");
        self.solution.problem.remarks.notes.push(note);
        Ok(())
    }
}

/// Hands over each cell of a checkpoint on these grids.
fn read_cells(
    checkpoint: &mut Checkpoint,
    space: &SpaceGrid,
    grid: &VelocityGrid,
    mut visit: impl FnMut([usize; 3], &[f64]),
) -> Result<()> {
    let whole = space.region();
    let Header { cells, unknowns_per_cell, .. } = checkpoint.header;
    if [cells, unknowns_per_cell] != [whole.count(), grid.unknowns()].map(|count| count as u64) {
        return Err(checkpoint.corrupt("its size is not that of its grids"));
    }
    let slots: Vec<usize> = grid.slots().collect();
    let mut cell = vec![0.0; grid.cell_len()];
    checkpoint.read_cells(|number, unknowns| {
        slots.iter().zip(unknowns).for_each(|(&slot, unknown)| cell[slot] = unknown);
        visit(whole.cell(number), &cell);
    })
}
