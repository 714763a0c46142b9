//! Smooth waves in the periodic unit box, and what is measured on them.

use std::f64::consts::TAU;

use rarefy::{Case, Complex64, Fields};
use rarefy_io::plot::{Panel, Series};

use crate::Result;

/// The mean speed of the gas along each axis of a [`contact`] wave.
const DRIFT: f64 = 0.5;

/// A density wave along the diagonal, at uniform pressure and velocity. The Euler equations only carry it along.
pub fn contact(dimensions: usize, cells: usize, amplitude: f64, epsilon: f64) -> Result<Case> {
    let axes = &["x", "y"][..dimensions];
    let nodes = if dimensions == 1 { 16 } else { 8 };
    let mut text = format!("collision.epsilon = {epsilon:e}\ntime.end = 0.1\ninitial.p = 1\n");
    text += &format!("initial.rho = '1 + {amplitude}*sin(2*pi*({}))'\n", axes.join(" + "));
    for axis in axes {
        text += &format!(
            "space.{axis} = {{ from = 0, to = 1, cells = {cells} }}\nboundary.{axis} = 'periodic'\n\
             velocity.{axis} = {{ rule = 'gauss-hermite', nodes = {nodes}, u = {DRIFT} }}\n\
             initial.u{axis} = {DRIFT}\n"
        );
    }
    Ok(Case::from_toml(&text)?)
}

/// ρ of a [`contact`] wave under the Euler equations.
pub fn carried(fields: &Fields, amplitude: f64) -> Vec<f64> {
    let shift = TAU * DRIFT * fields.shape().len() as f64 * fields.time();
    phases(fields).map(|phase| 1.0 + amplitude * (phase - shift).sin()).collect()
}

/// 2π(x + y)/L in each cell, for a box from 0 to L.
pub fn phases(fields: &Fields) -> impl Iterator<Item = f64> + '_ {
    let length = fields.faces(0)[fields.shape()[0]];
    let y = |cell: usize| fields.column("y").map_or(0.0, |y| y[cell]);
    fields["x"].iter().enumerate().map(move |(cell, x)| TAU * (x + y(cell)) / length)
}

/// The Fourier coefficient of the longest wave along the diagonal.
pub fn coefficient(fields: &Fields, values: &[f64]) -> Complex64 {
    let sum: Complex64 =
        phases(fields).zip(values).map(|(phase, value)| Complex64::cis(-phase) * value).sum();
    sum / values.len() as f64
}

/// Errors against a length or a step, from coarse to fine.
pub struct Study {
    /// What is refined.
    pub sizes: Vec<f64>,
    /// The error at each size.
    pub errors: Vec<f64>,
}

impl Study {
    /// Measures the error at each size.
    pub fn new(sizes: impl Into<Vec<f64>>, error: impl FnMut(f64) -> Result<f64>) -> Result<Self> {
        let sizes = sizes.into();
        Ok(Self { errors: sizes.iter().copied().map(error).collect::<Result<_>>()?, sizes })
    }

    /// The order between the two finest levels.
    pub fn order(&self) -> f64 {
        let last_ratio = |values: &[f64]| (values[values.len() - 2] / values[values.len() - 1]).ln();
        last_ratio(&self.errors) / last_ratio(&self.sizes)
    }

    /// Adds its line to a log-log panel.
    pub fn draw(&self, panel: Panel, label: &str) -> Panel {
        panel.log_x().log_y().series(Series::line_markers(&self.sizes, &self.errors).label(label))
    }
}
