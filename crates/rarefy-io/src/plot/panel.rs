//! The description of one pair of axes.

use super::axis::AxisOptions;
use super::background::{Background, Raster};
use super::series::Series;

/// A pair of axes with its series, drawn in order over an optional background.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Panel {
    pub(super) title: String,
    pub(super) axes: [AxisOptions; 2],
    pub(super) color_axis: AxisOptions,
    pub(super) equal_aspect: bool,
    pub(super) series: Vec<Series>,
    pub(super) background: Option<Background>,
    pub(super) mask: Option<Raster<bool>>,
}

impl Panel {
    /// An empty panel with linear axes that fit the data.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Names the horizontal axis.
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.axes[0].label = label.into();
        self
    }

    /// Names the vertical axis.
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.axes[1].label = label.into();
        self
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.axes[0].log = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.axes[1].log = true;
        self
    }

    /// Fixes the horizontal range. An end that the axis cannot show, such as ∞, follows the data.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.axes[0].range = Some([low, high]);
        self
    }

    /// Fixes the vertical range. An end that the axis cannot show, such as ∞, follows the data.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.axes[1].range = Some([low, high]);
        self
    }

    /// Gives a unit, or a decade, the same length on both axes. A range may widen to allow it.
    pub fn equal_aspect(mut self) -> Self {
        self.equal_aspect = true;
        self
    }

    /// Adds a series on top of the earlier ones.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Makes the background a colour map, with `label` on its bar. Non-finite cells stay blank.
    pub fn color_map(mut self, raster: Raster<f64>, label: impl Into<String>) -> Self {
        self.background = Some(Background::ColorMap(raster));
        self.color_axis.label = label.into();
        self
    }

    /// Fixes the range of the colour bar. Values beyond it take the colour of the nearer end.
    pub fn color_range(mut self, low: f64, high: f64) -> Self {
        self.color_axis.range = Some([low, high]);
        self
    }

    /// Makes the background a region, shaded where the raster is true.
    pub fn region(mut self, raster: Raster<bool>) -> Self {
        self.background = Some(Background::Region(raster));
        self
    }

    /// Covers the background and the series with grey where the raster is true, and draws the outline of that.
    pub fn masked(mut self, raster: Raster<bool>) -> Self {
        self.mask = Some(raster);
        self
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.series.iter().try_for_each(Series::check)?;
        self.mask.iter().try_for_each(Raster::check)?;
        self.background.iter().try_for_each(Background::check)
    }
}
