//! The files for ParaView and NumPy.

use std::io::{self, Write};
use std::ops::Range;

use rarefy_case::Format;
use rarefy_grid::SpaceAxis;
use rarefy_io::NpzWriter;
use rarefy_io::vtk::{Image, Snapshot, Values, extend_series, write_series};

use super::folder::Folder;
use super::frame::Frame;
use crate::notation::{AXES, velocity_names};
use crate::{Case, Result, Simulation};

const SERIES: &str = "series.pvd";
const FINAL: &str = "final";
/// The columns `ux`… and `qx`… are the components of these.
const VECTORS: [&str; 2] = ["u", "q"];
/// The names of the components of a cell. The second exists only with reduced dimensions.
const DISTRIBUTIONS: [&str; 2] = ["f", "reduced_energy"];

/// The files that a run with these `frames` writes.
pub(super) fn names(case: &Case, frames: Range<usize>) -> Vec<String> {
    let formats = &case.output().formats;
    let stems = frames.map(frame_stem).chain([FINAL.into()]);
    let states = stems.flat_map(|stem| formats.iter().map(move |&format| file_name(case, &stem, format)));
    states.chain(has_series(case).then(|| SERIES.into())).collect()
}

/// Lists the frames that a resumed run has kept, which are at the times `reached`.
pub(super) fn restore_series(folder: &Folder, case: &Case, reached: &[f64]) -> Result<()> {
    if has_series(case) && !reached.is_empty() { replace_series(folder, case, reached, None) } else { Ok(()) }
}

/// A flow at one time, to be written in each of `output.formats`.
pub(super) struct Arrays<'a> {
    case: &'a Case,
    frame: &'a Frame<'a>,
    /// The source of f, if that is written.
    distribution: Option<&'a Simulation>,
}

impl<'a> Arrays<'a> {
    pub(super) fn kinetic(simulation: &'a Simulation, frame: &'a Frame<'a>) -> Self {
        let case = simulation.case();
        Self { case, frame, distribution: case.output().distribution.then_some(simulation) }
    }

    pub(super) fn fluid(case: &'a Case, frame: &'a Frame<'a>) -> Self {
        Self { case, frame, distribution: None }
    }

    /// Writes frame number `index` of those at `times`, and ends the series with it.
    pub(super) fn write_frame(&self, folder: &Folder, times: &[f64], index: usize) -> Result<()> {
        self.write(folder, &frame_stem(index))?;
        if !has_series(self.case) {
            return Ok(());
        }
        if index > 0 {
            folder.files.begin(SERIES)?;
            if extend_series(
                &folder.path(SERIES),
                &frame(self.case, times, index - 1),
                &frame(self.case, times, index),
            )? {
                return Ok(());
            }
        }
        replace_series(folder, self.case, &times[..=index], None)
    }

    /// Writes the final state, and the series of it and of the frames at the times `reached`.
    pub(super) fn write_final(&self, folder: &Folder, reached: &[f64]) -> Result<()> {
        self.write(folder, FINAL)?;
        if !has_series(self.case) {
            return Ok(());
        }
        // ParaView would overlay two entries of one time.
        let last = Snapshot { time: self.frame.time, file: file_name(self.case, FINAL, Format::Vtk) };
        let is_new = reached.last().is_none_or(|&time| time < last.time);
        replace_series(folder, self.case, reached, is_new.then_some(last))
    }

    fn write(&self, folder: &Folder, stem: &str) -> Result<()> {
        self.case.output().formats.iter().try_for_each(|&format| {
            folder.write(&file_name(self.case, stem, format), |file| match format {
                Format::Vtk => self.image().write(file),
                Format::Npz => self.write_archive(file),
            })
        })
    }

    /// The number and the name of each column that is not a coordinate.
    fn quantities(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        self.frame.names.iter().map(String::as_str).enumerate().filter(|(_, name)| !AXES.contains(name))
    }

    fn image(&self) -> Image<'a> {
        let frame = self.frame;
        let axes = frame.space.axes();
        let mut image = if is_stretched(self.case) {
            Image::between(frame.time, axes.iter().map(faces))
        } else {
            Image::new(frame.time, axes.iter().map(|axis| (axis.from, axis.spacing(), axis.cells)))
        };
        let values = |column: usize| -> Values<'a> { Box::new(move |cells| (frame.values)(column, cells)) };
        for (column, name) in self.quantities() {
            match name.split_at_checked(1).filter(|(vector, _)| VECTORS.contains(vector)) {
                Some((vector, "x")) => {
                    let components = self.quantities().filter(|(_, other)| other.starts_with(vector));
                    image.vector(vector, components.map(|(column, _)| values(column)).collect());
                }
                Some((_, "y" | "z")) => {}
                _ => image.scalar(name, values(column)),
            }
        }
        image
    }

    fn write_archive(&self, writer: impl Write) -> io::Result<()> {
        let frame = self.frame;
        let (mut archive, shape) = (NpzWriter::new(writer), &frame.space.shape());
        archive.add("time", &[], &[frame.time])?;
        for (name, axis) in AXES.iter().zip(frame.space.axes()) {
            let centres: Vec<f64> = (0..axis.cells).map(|cell| axis.centre(cell)).collect();
            archive.add(name, &[axis.cells], &centres)?;
            if is_stretched(self.case) {
                archive.add(&format!("{name}_faces"), &[axis.cells + 1], &faces(axis))?;
            }
        }
        for (column, name) in self.quantities() {
            archive.add_streamed(name, shape, |append| {
                frame.batches().try_for_each(|cells| append(&(frame.values)(column, &cells)))
            })?;
        }
        if let Some(simulation) = self.distribution {
            add_distribution(&mut archive, simulation, shape)?;
        }
        archive.finish()
    }
}

/// Adds the velocity grid, and then f one cell at a time.
fn add_distribution(
    archive: &mut NpzWriter<impl Write>,
    simulation: &Simulation,
    cells: &[usize],
) -> io::Result<()> {
    let grid = &simulation.equation().velocity;
    for (name, axis) in velocity_names(grid).iter().zip(grid.axes()) {
        archive.add(name, &[axis.nodes().len()], axis.nodes())?;
    }
    let nodes = &grid.shape()[..grid.axes().len()];
    let weights: Vec<f64> = grid.slots().take(nodes.iter().product()).map(|slot| grid.weight(slot)).collect();
    archive.add("weights", nodes, &weights)?;
    let mut values = Vec::with_capacity(weights.len());
    for (component, name) in DISTRIBUTIONS.iter().enumerate().take(grid.components()) {
        archive.add_streamed(name, &[cells, nodes].concat(), |append| {
            simulation.for_each_cell(|unknowns| {
                let masses = &unknowns[component * weights.len()..];
                values.clear();
                values.extend(masses.iter().zip(&weights).map(|(mass, weight)| mass / weight));
                append(&values)
            })
        })?;
    }
    Ok(())
}

/// A run that began after time 0 may have no files for its first frames, and lists only those that it has.
fn replace_series(folder: &Folder, case: &Case, times: &[f64], last: Option<Snapshot>) -> Result<()> {
    let frames = (0..times.len()).map(|index| frame(case, times, index));
    let present = frames.filter(|frame| folder.path(&frame.file).exists());
    folder.write(SERIES, |file| write_series(file, present.chain(last)))
}

fn faces(axis: &SpaceAxis) -> Vec<f64> {
    (0..=axis.cells).map(|face| axis.face(face)).collect()
}

fn is_stretched(case: &Case) -> bool {
    case.spec().space.axes.iter().any(|axis| !axis.is_uniform())
}

fn has_series(case: &Case) -> bool {
    case.output().formats.contains(&Format::Vtk)
}

fn frame(case: &Case, times: &[f64], index: usize) -> Snapshot {
    Snapshot { time: times[index], file: file_name(case, &frame_stem(index), Format::Vtk) }
}

fn frame_stem(index: usize) -> String {
    format!("frame_{index:04}")
}

fn file_name(case: &Case, stem: &str, format: Format) -> String {
    match format {
        Format::Vtk if is_stretched(case) => format!("{stem}.vtr"),
        Format::Vtk => format!("{stem}.vti"),
        Format::Npz => format!("{stem}.npz"),
    }
}
