//! `rarefy paper`: the result figures of Melis, Rey and Samaey, "Projective integration for nonlinear
//! BGK kinetic equations".

use clap::Args;
use rarefy::{Case, Fields, Simulation, exact_euler};
use rarefy_io::Folder;
use rarefy_io::plot::{Figure, Panel, Series};

use super::run::headline;
use crate::arguments::{MachineArgs, OutputArgs, Overrides};
use crate::console;
use crate::failure::Result;
use crate::progress::Meter;

/// Lists the figures that an earlier call drew. Only those are replaced.
const MANIFEST: &str = ".rarefy-paper-files";
const FIGURES: [&str; 2] = ["sod.png", "shock-bubble.png"];
const SOD: [&str; 3] = ["sod-rarefied", "sod-transitional", "sod"];
const BUBBLE: &str = "shock-bubble";
const BUBBLE_FRAMES: (&str, &str) = ("output.times", "[0, 0.2, 0.4, 0.6, 0.8]");
/// Enough cells for the jumps of the Euler line to look upright.
const EULER_CELLS: usize = 2000;
/// Blue, purple, green and red in the palette: the paper's order.
const COLOURS: [usize; 4] = [0, 3, 2, 1];

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn execute(Arguments { overrides, output, machine }: &Arguments) -> Result {
    // Every case is checked before any is solved.
    let prepare = |name: &str, frames: Option<(&str, &str)>| {
        let settings: Vec<_> = frames.into_iter().chain(overrides.pairs()).collect();
        rarefy::Simulation::with_options(&Case::load_with(name, settings)?, &machine.options())
    };
    let mut tubes = SOD.iter().map(|name| prepare(name, None)).collect::<rarefy::Result<Vec<_>>>()?;
    let mut bubble = prepare(BUBBLE, Some(BUBBLE_FRAMES))?;

    let mut folder = Folder::open(&output.folder("paper"), MANIFEST)?;
    let figures = FIGURES.map(String::from);
    folder.claim(if output.no_plots { &[] } else { &figures }, |_, _| false)?;
    console::warn(&folder.take_notices());
    let solve = |name: &str, simulation: &mut Simulation| -> Result<Vec<Fields>> {
        let (meter, mut frames) = (Meter::new(name), Vec::new());
        output.run_into(folder.path(name)).solve_with(simulation, |progress| {
            frames.extend(progress.frame().cloned());
            meter.show(progress)
        })?;
        drop(meter);
        console::print(&headline(name, &simulation.summary(), None))?;
        Ok(frames)
    };
    for (name, tube) in SOD.iter().zip(&mut tubes) {
        solve(name, tube)?;
    }
    let frames = solve(BUBBLE, &mut bubble)?;
    console::print(&format!("results: {}\n", folder.root().display()))?;
    if !output.no_plots {
        save(&sod_figure(&tubes)?, &folder, FIGURES[0])?;
        save(&bubble_figure(&frames), &folder, FIGURES[1])?;
    }
    Ok(())
}

fn save(figure: &Figure, folder: &Folder, name: &str) -> Result {
    let png = figure.to_png()?;
    folder.write(name, |file| file.write_all(&png))?;
    console::print(&format!("plot:    {}\n", folder.path(name).display()))
}

/// ρ, u, T and q for each ε, over the Euler limit.
fn sod_figure(tubes: &[Simulation]) -> Result<Figure> {
    let time = tubes[0].time();
    let euler = exact_euler(&tubes[0].case().set("space.x.cells", EULER_CELLS)?, time);
    let states: Vec<_> = tubes.iter().map(|tube| (tube.case().epsilon(), tube.fields())).collect();
    let mut figure = Figure::new(format!("Sod's shock tube at t = {time:?}"));
    for [name, title, symbol] in [
        ["rho", "Density", "ρ"],
        ["ux", "Velocity", "u"],
        ["T", "Temperature", "T"],
        ["qx", "Heat flux", "q"],
    ] {
        let mut panel = Panel::new(title).x_label("x").y_label(symbol);
        for ((epsilon, fields), colour) in states.iter().zip(COLOURS) {
            let series = Series::line_markers(fields.centres(0), &centre_line(fields, name));
            panel = panel.series(series.color(colour).label(format!("ε = {epsilon:e}")));
        }
        if let Some(euler) = &euler {
            // The Euler equations have no heat flux.
            let values = euler.column(name).unwrap_or(&[0.0; EULER_CELLS]);
            panel = panel.series(Series::line(euler.centres(0), values).color(COLOURS[3]).label("Euler"));
        }
        figure = figure.panel(panel);
    }
    Ok(figure)
}

/// ρ and T along the centre line, in each frame.
fn bubble_figure(frames: &[Fields]) -> Figure {
    let mut figure = Figure::new("Shock-bubble interaction along the centre line");
    for [name, title, symbol] in [["rho", "Density", "ρ"], ["T", "Temperature", "T"]] {
        let mut panel = Panel::new(title).x_label("x").y_label(symbol);
        for (index, frame) in frames.iter().enumerate() {
            let (x, values) = (frame.centres(0), centre_line(frame, name));
            let series = match index {
                0 => Series::dashed(x, &values).black(),
                _ => Series::line(x, &values).color(COLOURS[(index - 1) % COLOURS.len()]),
            };
            panel = panel.series(series.label(format!("t = {}", frame.time() as f32)));
        }
        figure = figure.panel(panel);
    }
    figure
}

fn centre_line(fields: &Fields, name: &str) -> Vec<f64> {
    fields.centre_line(name, 0).expect("every simulation has an x axis and these columns")
}
