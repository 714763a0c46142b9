//! The load on each face of a wall, as a table.

use std::io::{self, Write};

use rarefy_grid::Side;
use rarefy_io::CsvWriter;

use crate::Simulation;
use crate::notation::{AXES, side_name};

/// Each wall, and the name of its file.
pub(super) fn files(simulation: &Simulation) -> impl Iterator<Item = (Side, String)> {
    simulation.equation().walls().map(|side| (side, format!("wall_{}.csv", side_name(side))))
}

/// A row for each face that the gas touches, at its centre. Faces of unequal area come with it.
pub(super) fn write_table(simulation: &Simulation, side: Side, writer: impl Write) -> io::Result<()> {
    let space = &simulation.equation().space;
    let coordinates = space.axes().len();
    let areas = usize::from(!space.is_plain());
    let loads = ["pressure", "shear_x", "shear_y", "shear_z", "heat_flux"];
    let mut csv = CsvWriter::new(writer, [&AXES[..coordinates], &loads, &["area"][..areas]].concat())?;
    let faces = side.layer(space.region()).cells().zip(space.face_centres(side));
    for ((cell, point), load) in faces.zip(simulation.face_loads(side)) {
        let area = [space.side_area(side, cell)];
        if space.is_plain() || area[0] > 0.0 {
            let row =
                [&point[..coordinates], &[load.pressure], &load.shear, &[load.heat_flux], &area[..areas]];
            csv.write_row(&row.concat())?;
        }
    }
    csv.flush()
}
