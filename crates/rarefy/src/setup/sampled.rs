//! An initial gas that a program has given for each cell: an `initial.file` that is held in memory.

use std::path::{Path, PathBuf};

use rarefy_grid::Gas;

use super::{MAGNITUDES, describe_point, rounded};
use crate::fields::AXES;
use crate::limits::check_memory;
use crate::{Case, Error, Fields, Result, State};

#[derive(Debug)]
pub(crate) struct Sampled {
    /// The name of its table holds a checksum, so that a case file cannot pick up other data.
    name: String,
    /// What stands for it in the case.
    path: PathBuf,
    mesh: Vec<rarefy_case::SpaceAxis>,
    gas: Vec<Gas>,
}

impl Sampled {
    pub(crate) fn new(case: &Case, mut state: impl FnMut([f64; 3]) -> State) -> Result<Self> {
        check_memory(case, None)?;
        let (space, mut checksum) = (case.space_grid(), crc32fast::Hasher::new());
        let sample = |point| {
            let gas = Gas::from(state(point));
            for value in [gas.rho, gas.temperature].iter().chain(&gas.u) {
                checksum.update(&value.to_le_bytes());
            }
            check(gas, case.spec().velocity_dimensions(), || describe_point(&space, point))
        };
        let gas = space.region().cells().map(|cell| space.centre(cell)).map(sample).collect::<Result<_>>()?;
        let name = format!("initial-{:08x}.csv", checksum.finalize());
        let path = std::path::absolute(&name).unwrap_or_else(|_| name.clone().into());
        Ok(Self { name, path, mesh: case.spec().space.axes.clone(), gas })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The gas of each cell, if it still suits the grids of `case`.
    pub(crate) fn gas(&self, case: &Case) -> Result<Vec<Gas>> {
        if case.spec().space.axes != self.mesh {
            let message = "is not the mesh on which the initial state was given";
            return Err(case.error("space", message, "change the mesh first, and then give the state"));
        }
        let (space, dimensions) = (case.space_grid(), case.spec().velocity_dimensions());
        let cells = space.region().cells().zip(&self.gas);
        cells
            .map(|(cell, &gas)| check(gas, dimensions, || describe_point(&space, space.centre(cell))))
            .collect()
    }

    /// The columns of its table.
    pub(crate) fn fields(&self, case: &Case) -> Fields {
        Fields::of_gas(0.0, &case.space_grid(), case.spec().velocity_dimensions(), &self.gas)
    }
}

fn check(gas: Gas, velocity_dimensions: usize, place: impl Fn() -> String) -> Result<Gas> {
    let positive = || "make it positive everywhere, from 1e-50 to 1e50".to_owned();
    let (key, value, help) = if !MAGNITUDES.contains(&gas.rho) {
        ("rho".into(), gas.rho, positive())
    } else if !MAGNITUDES.contains(&gas.temperature) {
        ("T".into(), gas.temperature, positive())
    } else if let Some(d) = gas.u.iter().position(|u| !(..=*MAGNITUDES.end()).contains(&u.abs())) {
        (format!("u{}", AXES[d]), gas.u[d], "keep it from -1e50 to 1e50".into())
    } else if let Some(d) = (velocity_dimensions..3).find(|&d| gas.u[d] != 0.0) {
        let help = format!("list the axes up to {} in [velocity], or make it 0", AXES[d]);
        (format!("u{}", AXES[d]), gas.u[d], help)
    } else {
        return Ok(gas);
    };
    Err(Error::bad_input(format!("the initial {key} is {} at {}", rounded(value), place()), help))
}
