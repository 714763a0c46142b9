//! The table and the picture of f at the points of `output.probes`.

use std::io::{self, Write};

use rarefy_io::CsvWriter;
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Simulation;
use crate::case::units::{label, label_in, time_text};
use crate::notation::{AXES, describe_point, velocity_names};
use crate::simulation::Probe;

pub(super) const TABLE: &str = "probes.csv";
pub(super) const PLOT: &str = "probes.png";
/// With the final state, these use up the palette.
pub(super) const MOST_PLOTTED_FRAMES: usize = 7;
const MOST_PLOTTED_PROBES: usize = 12;
const MAXWELLIAN_SAMPLES: usize = 400;

pub(super) fn frame_name(index: usize) -> String {
    format!("probes_{index:04}.csv")
}

fn read(simulation: &Simulation) -> impl Iterator<Item = Probe> {
    simulation.case().output().probes.iter().map(|&point| simulation.probe(point))
}

/// The probes that the picture has room for.
pub(super) fn plotted(simulation: &Simulation) -> Vec<Probe> {
    read(simulation).take(MOST_PLOTTED_PROBES).collect()
}

/// A row for each probe and velocity node.
pub(super) fn write_table(simulation: &Simulation, writer: impl Write) -> io::Result<()> {
    let space = &simulation.equation().space;
    let grid = &simulation.equation().velocity;
    let (coordinates, components) = (space.axes().len(), grid.axes().len());
    let header =
        [&["probe"], &AXES[..coordinates], &["vx", "vy", "vz"][..components], &["weight", "f", "maxwellian"]];
    let mut csv = CsvWriter::new(writer, header.concat())?;
    for (number, probe) in read(simulation).enumerate() {
        for node in &probe.nodes {
            let shape: f64 = (0..components).map(|d| probe.gaussian(d, node.velocity[d])).product();
            let values = [node.weight, node.f, probe.gas.rho * shape];
            let row = [&[number as f64], &probe.centre[..coordinates], &node.velocity[..components], &values];
            csv.write_row(&row.concat())?;
        }
    }
    csv.flush()
}

/// A panel for each probe and velocity axis, with a curve for each of `frames` and for the present state.
pub(super) fn draw(simulation: &Simulation, title: String, frames: &[Vec<Probe>]) -> Figure {
    let space = &simulation.equation().space;
    let grid = &simulation.equation().velocity;
    let latest = plotted(simulation);
    let units = simulation.case().units();
    let components = grid.axes().len();
    let marginal = if components > 1 { "f, integrated over the other axes" } else { "f" };
    let mut figure =
        Figure::new(title).columns(if components > 1 { components } else { latest.len().min(3) });
    for (number, last) in latest.iter().enumerate() {
        for (d, axis) in grid.axes().iter().enumerate() {
            let nodes = axis.nodes();
            let sample = |i| nodes[0] + axis.width() * i as f64 / MAXWELLIAN_SAMPLES as f64;
            let v: Vec<f64> = (0..=MAXWELLIAN_SAMPLES).map(sample).collect();
            let maxwellian: Vec<f64> = v.iter().map(|&v| last.maxwellian_marginal(grid, d, v)).collect();
            let earlier = frames.iter().map(|frame| &frame[number]).filter(|probe| probe.time < last.time);
            let curves = earlier.chain([last]).enumerate().map(|(color, probe)| {
                let is_steady = simulation.case().uses_steady_method();
                let label = if is_steady { "steady".into() } else { time_text(units, probe.time) };
                Series::line_markers(nodes, &probe.marginal(grid, d)).color(color).label(label)
            });
            let name = velocity_names(grid)[d];
            let panel =
                Panel::new(describe_point(space, last.centre)).x_label(label(units, name, name)).y_label(
                    label_in(units, marginal, if grid.is_polar() && d == 1 { "kg/m³" } else { "kg s/m⁴" }),
                );
            let reference = Series::dashed(&v, &maxwellian).black().label("final Maxwellian");
            figure = figure.panel(curves.fold(panel, Panel::series).series(reference));
        }
    }
    figure
}
