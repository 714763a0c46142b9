//! The picture of the choices of δt and K.

use rarefy_case::Units;
use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_plan::Choice;

use super::parameters::{ParameterChart, ParameterRow};
use crate::case::units::label;
use crate::notation::rounded;

/// Costs beyond this multiple of the least are of no interest, and would flatten the rest.
const DEAREST: f64 = 30.0;
/// The room under the least cost.
const MARGIN: f64 = 0.7;

/// What a panel has along its horizontal axis.
#[derive(Clone, Copy)]
enum Abscissa {
    InnerStep,
    /// The relative distance of δt from this one. It shows a range that is too narrow to see otherwise.
    Offset(f64),
}

impl Abscissa {
    fn of(self, row: &ParameterRow) -> f64 {
        match self {
            Self::InnerStep => row.inner_step,
            Self::Offset(centre) => (row.inner_step / centre - 1.0).abs(),
        }
    }
}

impl ParameterChart {
    /// The largest Δt and its cost against δt, for a case that runs with `choice`.
    pub(super) fn figure(&self, choice: &Choice, units: Units) -> Figure {
        let corrected = if self.corrected { ", corrected" } else { "" };
        let figure = Figure::new(format!("The choices of δt and K for {}{corrected}", self.method));
        let mut panels = vec![self.steps_panel(choice, units), self.cost_panel(units)];
        panels.extend(self.centre.map(|centre| self.offset_panel(centre, units)));
        let figure = figure.columns(panels.len());
        panels.into_iter().fold(figure, Figure::panel)
    }

    fn steps_panel(&self, choice: &Choice, units: Units) -> Panel {
        let panel =
            self.against_inner_step("The largest stable step", units).y_label(label(units, "Δt", "time"));
        let panel = self.with_curves(panel, Abscissa::InnerStep, largest_step);
        let ends =
            [self.rows.first(), self.rows.last()].map(|row| row.map_or(f64::NAN, |row| row.inner_step));
        let taken = Series::dashed(&ends, &[choice.step; 2]).black();
        let panel = panel.series(taken.label(format!("the case's Δt, with {}", choice.name.name())));
        self.with_marks(panel, largest_step)
    }

    fn cost_panel(&self, units: Units) -> Panel {
        let panel =
            self.against_inner_step("The cost of the run at that step", units).y_label("evaluations").log_y();
        let panel = self.with_marks(self.with_curves(panel, Abscissa::InnerStep, evaluations), evaluations);
        let Some(least) = self.cheapest.as_ref().map(evaluations) else { return panel };
        let own = self.own.as_ref().map_or(f64::NAN, evaluations);
        panel.y_range(MARGIN * least, (DEAREST * least).max(own / MARGIN))
    }

    fn offset_panel(&self, centre: f64, units: Units) -> Panel {
        let panel = Panel::new("How exact δt must be").y_label(label(units, "Δt", "time"));
        let panel = panel
            .x_label(format!("the relative distance from δt = {}, on either side", rounded(centre)))
            .log_x();
        self.with_curves(panel, Abscissa::Offset(centre), largest_step)
    }

    fn against_inner_step(&self, title: &str, units: Units) -> Panel {
        let panel = Panel::new(title).x_label(label(units, "δt", "time"));
        if self.centre.is_some() { panel } else { panel.log_x() }
    }

    /// A curve for each K.
    fn with_curves(&self, panel: Panel, abscissa: Abscissa, value: fn(&ParameterRow) -> f64) -> Panel {
        let curve = |(index, rows): (usize, &[ParameterRow])| {
            let x: Vec<f64> = rows.iter().map(|row| abscissa.of(row)).collect();
            let y: Vec<f64> = rows.iter().map(value).collect();
            Series::line(&x, &y).color(index).label(format!("K = {}", rows[0].k))
        };
        self.rows.chunk_by(|a, b| a.k == b.k).enumerate().map(curve).fold(panel, Panel::series)
    }

    fn with_marks(&self, panel: Panel, value: fn(&ParameterRow) -> f64) -> Panel {
        let cheapest = self.cheapest.map(|row| {
            let ring = Series::rings(&[row.inner_step], &[value(&row)]).black();
            ring.label(format!("cheapest, K = {}", row.k))
        });
        let own = self.own.map(|row| {
            let dot = Series::markers(&[row.inner_step], &[value(&row)]).black();
            dot.label(format!("the case's δt, K = {}", row.k))
        });
        cheapest.into_iter().chain(own).fold(panel, Panel::series)
    }
}

fn largest_step(row: &ParameterRow) -> f64 {
    row.largest_step
}

fn evaluations(row: &ParameterRow) -> f64 {
    row.evaluations.map_or(f64::NAN, |count| count as f64)
}
