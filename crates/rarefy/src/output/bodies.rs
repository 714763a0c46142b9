//! The loads along the surface of a body as a table, and its shape for the maps.

use std::io::{self, Write};

use rarefy_io::CsvWriter;
use rarefy_io::plot::Raster;

use crate::case::shapes::body_at;
use crate::{Case, Simulation, SurfaceLoad};

/// The start of the name of each table.
pub(super) const PREFIX: &str = "body_";
/// The shapes are drawn from this many points along each axis, which is about two for each pixel.
const SAMPLES: usize = 1000;

/// The name of each body, and that of its file.
pub(super) fn files(case: &Case) -> impl Iterator<Item = (&str, String)> {
    case.spec().bodies.iter().map(|body| (body.name.as_str(), format!("{PREFIX}{}.csv", body.name)))
}

/// A row for each piece of a body.
pub(super) fn write_table(simulation: &Simulation, name: &str, writer: impl Write) -> io::Result<()> {
    let mut csv = CsvWriter::new(writer, SurfaceLoad::COLUMNS.iter().copied())?;
    for load in simulation.surface_loads(name).unwrap_or_default() {
        csv.write_row(&load.values())?;
    }
    csv.flush()
}

/// Where the bodies are, if there are any.
pub(super) fn silhouette(case: &Case) -> Option<Raster<bool>> {
    case.spec().bodies.first()?;
    let [x, y] = [0, 1].map(|d| [case.spec().space.axes[d].from, case.spec().space.axes[d].to]);
    let samples = |[from, to]: [f64; 2]| {
        (0..SAMPLES).map(move |i| from + (i as f64 + 0.5) / SAMPLES as f64 * (to - from))
    };
    let points = samples(x).flat_map(|x| samples(y).map(move |y| [x, y]));
    let is_solid: Vec<bool> = points.map(|point| body_at(case.spec(), point).is_some()).collect();
    Some(Raster::new(x, y, [SAMPLES; 2], is_solid))
}
