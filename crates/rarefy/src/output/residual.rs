//! The picture of how the steady method converged.

use rarefy_io::plot::{Figure, Panel, Series};

use crate::Simulation;

pub(super) const PLOT: &str = "residual.png";
/// A logarithmic axis has no place for 0, and a greater distance means no more than this one.
const RANGE: [f64; 2] = [1e-17, 1e3];

/// The residual of each cycle, and the tolerance.
pub(super) fn draw(simulation: &Simulation, title: String) -> Figure {
    let shown = |distance: f64| distance.clamp(RANGE[0], RANGE[1]);
    let residuals: Vec<f64> = simulation.residuals().iter().map(|residual| shown(*residual)).collect();
    let cycles: Vec<f64> = (1..=residuals.len()).map(|cycle| cycle as f64).collect();
    let tolerance = shown(simulation.case().steady_tolerance().unwrap_or_default());
    let limit = Series::dashed(&[0.0, cycles.len() as f64 + 1.0], &[tolerance; 2]);
    let panel = Panel::new("Estimated distance from the answer")
        .x_label("cycle")
        .y_label("residual")
        .log_y()
        .series(Series::line_markers(&cycles, &residuals))
        .series(limit.black().label("time.steady"));
    Figure::new(title).panel(panel)
}
