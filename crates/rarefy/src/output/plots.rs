//! Pictures of a state.

use std::path::Path;

use rarefy_io::plot::{Figure, Panel, Raster, Series};

use super::arrows::arrows;
use super::bodies::silhouette;
use crate::case::units::{label, time_text};
use crate::euler::exact;
use crate::notation::{AXES, rounded};
use crate::setup::collides;
use crate::{Case, Fields};

/// A column's name, title and symbol.
type Quantity = [&'static str; 3];

const DENSITY: Quantity = ["rho", "Density", "ρ"];
const TEMPERATURE: Quantity = ["T", "Temperature", "T"];
const PRESSURE: Quantity = ["p", "Pressure", "p"];
const HEAT_FLUX: Quantity = ["qx", "Heat flux", "qx"];
const VELOCITY: [Quantity; 3] =
    [["ux", "Velocity along x", "ux"], ["uy", "Velocity along y", "uy"], ["uz", "Velocity along z", "uz"]];
const SHEAR: [Quantity; 2] = [["pxy", "Shear stress", "pxy"], ["pxz", "Shear stress", "pxz"]];

/// Enough samples of the exact solution for its jumps to look upright.
const EXACT_SAMPLES: usize = 2000;
/// A map is drawn to scale unless one side is this many times the other.
const MOST_ELONGATION: f64 = 8.0;
/// A relative variation that a profile does not magnify.
const CALM: f64 = 0.01;

/// One of the pictures of a run.
#[derive(Clone, Copy)]
pub(super) enum Plot {
    Profiles,
    Maps,
    CentreLines,
}

impl Plot {
    pub(super) fn all_for(case: &Case) -> &'static [Self] {
        if case.shape().len() == 1 { &[Self::Profiles] } else { &[Self::Maps, Self::CentreLines] }
    }

    pub(super) fn file(self) -> &'static str {
        match self {
            Self::Profiles => "profiles.png",
            Self::Maps => "maps.png",
            Self::CentreLines => "centre_lines.png",
        }
    }

    pub(super) fn draw(self, case: &Case, fields: &Fields) -> Figure {
        let dimensions = fields.shape().len();
        let (panels, columns) = match self {
            Self::Profiles => (profiles(case, fields), 2),
            Self::Maps => (maps(case, fields), dimensions),
            Self::CentreLines => (centre_lines(fields), dimensions),
        };
        panels.into_iter().fold(Figure::new(title(case, fields)).columns(columns), Figure::panel)
    }
}

/// Whether the fields solve the Euler equations, which have no heat flux.
fn is_fluid(fields: &Fields) -> bool {
    fields.column(HEAT_FLUX[0]).is_none()
}

/// Whether the fields come from the steady method, so that their time means nothing.
fn is_steady(case: &Case, fields: &Fields) -> bool {
    case.uses_steady_method() && !is_fluid(fields)
}

pub(super) fn title(case: &Case, fields: &Fields) -> String {
    let name = Path::new(case.name()).file_stem().unwrap_or_default().display();
    let regime = if is_fluid(fields) {
        format!("Euler limit, γ = {}", rounded(case.gamma()))
    } else if !collides(case) {
        "no collisions".to_owned()
    } else if let Some(gas) = &case.spec().gas {
        gas.species.map_or("a real gas", |species| species.name()).replace('-', " ")
    } else {
        let mut ends = case.epsilon_range().map(rounded).to_vec();
        ends.dedup();
        format!("ε = {}", ends.join(" to "))
    };
    if is_steady(case, fields) {
        format!("{name} by the steady method, {regime}")
    } else {
        format!("{name} at {}, {regime}", time_text(case.units(), fields.time()))
    }
}

/// ρ, u, T and q (p for a fluid), and the velocity and stress of any shear flow.
fn profiles(case: &Case, fields: &Fields) -> Vec<Panel> {
    let exact = exact::sample(case, fields.time(), EXACT_SAMPLES).filter(|_| !is_steady(case, fields));
    let largest = |name| fields.column(name).into_iter().flatten().fold(0.0, |most, v| v.abs().max(most));
    let round_off = 1e-10 * case.units().theta(largest("T")).sqrt();
    let shear = VELOCITY[1..].iter().zip(SHEAR).filter(|([name, ..], _)| largest(name) > round_off);
    let (fourth, solver) =
        if is_fluid(fields) { (PRESSURE, "finite volumes") } else { (HEAT_FLUX, "kinetic") };
    let quantities =
        [DENSITY, VELOCITY[0], TEMPERATURE, fourth].into_iter().chain(shear.flat_map(|(&u, p)| [u, p]));
    quantities
        .filter_map(|[name, title, symbol]| {
            let mut panel =
                Panel::new(title).x_label(axis_label(fields, 0)).y_label(label(case.units(), symbol, name));
            if let Some([low, high]) = calm_range(fields, name) {
                panel = panel.y_range(low, high);
            }
            let solved = Series::line_markers(fields.centres(0), fields.column(name)?);
            Some(match exact.as_ref().and_then(|exact| Some((exact.centres(0), exact.column(name)?))) {
                Some((x, euler)) => panel
                    .series(Series::line(x, euler).black().label("exact Euler"))
                    .series(solved.color(0).label(solver)),
                None => panel.series(solved),
            })
        })
        .collect()
}

/// The range for a flux that is all but constant, or a ux that is all but zero, as between plates. One that
/// fits the data would fill the panel with the last digits.
fn calm_range(fields: &Fields, name: &str) -> Option<[f64; 2]> {
    let bounds = |name| {
        let values = || fields.column(name).into_iter().flatten().copied();
        Some((values().reduce(f64::min)?, values().reduce(f64::max)?))
    };
    let size = |name| bounds(name).map_or(0.0, |(low, high)| high.max(-low));
    let (low, high) = bounds(name)?;
    match name {
        "ux" => {
            let reach = CALM * size("uy").max(size("uz")).max(size("qx") / size("p"));
            (size(name) < reach).then_some([-reach, reach])
        }
        "qx" | "pxy" | "pxz" if high - low < CALM * size(name) => {
            Some([(1.2 * low).min(0.0), (1.2 * high).max(0.0)])
        }
        _ => None,
    }
}

/// The whole plane in 2D. In 3D, a row for each quantity and a column for each mid-plane.
fn maps(case: &Case, fields: &Fields) -> Vec<Panel> {
    let space = case.space_grid();
    let axes = space.axes();
    let (quantities, planes): (&[Quantity], &[[usize; 2]]) = match axes.len() {
        2 => (&[DENSITY, TEMPERATURE, VELOCITY[0], VELOCITY[1], PRESSURE], &[[0, 1]]),
        _ => (&[DENSITY, TEMPERATURE, PRESSURE], &[[0, 1], [0, 2], [1, 2]]),
    };
    let map = |[name, title, symbol]: Quantity, plane: [usize; 2]| {
        let [a, b] = plane.map(|axis| &axes[axis]);
        let raster = Raster::between(plane.map(|axis| fields.faces(axis)), fields.section(name, &plane)?);
        let panel = Panel::new(section_title(title, fields, &plane))
            .x_label(axis_label(fields, plane[0]))
            .y_label(axis_label(fields, plane[1]))
            .color_map(raster, label(case.units(), symbol, name));
        let ratio = (a.to - a.from) / (b.to - b.from);
        Some(if ratio.max(ratio.recip()) <= MOST_ELONGATION { panel.equal_aspect() } else { panel })
    };
    let mask = silhouette(case);
    quantities
        .iter()
        .flat_map(|&quantity| planes.iter().filter_map(move |&plane| map(quantity, plane)))
        .chain(flow_map(case, fields))
        .map(|panel| mask.iter().cloned().fold(panel, Panel::masked))
        .collect()
}

/// The speed and direction of a 2D flow, if its map is to scale.
fn flow_map(case: &Case, fields: &Fields) -> Option<Panel> {
    let space = case.space_grid();
    let [a, b] = space.axes() else { return None };
    let size = [a.to - a.from, b.to - b.from];
    let speed: Vec<f64> = fields["ux"].iter().zip(&fields["uy"]).map(|(ux, uy)| ux.hypot(*uy)).collect();
    ((size[0] / size[1]).max(size[1] / size[0]) <= MOST_ELONGATION).then(|| {
        Panel::new("Speed and direction")
            .x_label(axis_label(fields, 0))
            .y_label(axis_label(fields, 1))
            .x_range(a.from, a.to)
            .y_range(b.from, b.to)
            .series(arrows(fields, &speed, size))
            .color_map(
                Raster::between([0, 1].map(|axis| fields.faces(axis)), speed),
                label(case.units(), "|u|", "ux"),
            )
            .equal_aspect()
    })
}

/// A column for each axis, with rows for ρ, T and the velocity.
fn centre_lines(fields: &Fields) -> Vec<Panel> {
    let dimensions = fields.shape().len();
    let line = |[name, ..]: Quantity, axis| {
        let mut values = fields.centre_line(name, axis)?;
        let solid = fields.centre_line("solid", axis).unwrap_or_default();
        // That leaves a gap in the line.
        values
            .iter_mut()
            .zip(solid)
            .filter(|(_, solid)| *solid > 0.0)
            .for_each(|(value, _)| *value = f64::NAN);
        Some(Series::line(fields.centres(axis), &values))
    };
    let panel =
        |[name, title, symbol]: Quantity, axis| {
            Panel::new(section_title(title, fields, &[axis]))
                .x_label(axis_label(fields, axis))
                .y_label(label(fields.units(), symbol, name))
        };
    let mut panels = Vec::new();
    for quantity in [DENSITY, TEMPERATURE] {
        panels.extend(
            (0..dimensions).filter_map(|axis| Some(panel(quantity, axis).series(line(quantity, axis)?))),
        );
    }
    panels.extend((0..dimensions).map(|axis| {
        let components = VELOCITY.into_iter().filter_map(|u| Some(line(u, axis)?.label(u[2])));
        components.fold(panel(["ux", "Velocity", "u"], axis), Panel::series)
    }));
    panels
}

fn axis_label(fields: &Fields, axis: usize) -> String {
    label(fields.units(), AXES[axis], AXES[axis])
}

/// "Density, y = 0", for the section that keeps the `kept` axes.
fn section_title(title: &str, fields: &Fields, kept: &[usize]) -> String {
    let cuts = (0..fields.shape().len()).filter(|axis| !kept.contains(axis));
    cuts.fold(title.to_owned(), |title, axis| {
        let line = &fields.space().axes()[axis];
        let middle = line.from.midpoint(line.to);
        format!("{title}, {} = {}", AXES[axis], middle as f32)
    })
}
