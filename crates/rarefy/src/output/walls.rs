//! The load on each face of a wall, as a table.

use std::io::{self, Write};

use rarefy_case::Boundary;
use rarefy_io::CsvWriter;

use crate::Simulation;
use crate::fields::AXES;
use crate::setup::Side;

/// Each wall, and the name of its file.
pub(super) fn files(simulation: &Simulation) -> impl Iterator<Item = (Side, String)> {
    Side::all(simulation.grids().0)
        .filter(|side| matches!(side.condition(simulation.case()), Boundary::Wall { .. }))
        .map(|side| (side, format!("wall_{}.csv", side.name())))
}

/// A row for each face, at its centre.
pub(super) fn write_table(simulation: &Simulation, side: Side, writer: impl Write) -> io::Result<()> {
    let (space, _) = simulation.grids();
    let (coordinates, normal) = (space.axes().len(), space.axes()[side.axis]);
    let header = [&AXES[..coordinates], &["pressure", "shear_x", "shear_y", "shear_z", "heat_flux"]];
    let mut csv = CsvWriter::new(writer, header.concat())?;
    for (cell, load) in side.layer(space.region()).cells().zip(simulation.face_loads(side)) {
        let mut point = space.centre(cell);
        point[side.axis] = [normal.from, normal.to][side.end];
        csv.write_row(&[&point[..coordinates], &[load.pressure], &load.shear, &[load.heat_flux]].concat())?;
    }
    csv.flush()
}
