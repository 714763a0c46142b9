//! Where the parts of a panel go.

use super::axis::{Axis, coordinate};
use super::background::Background;
use super::canvas::Typeface;
use super::geometry::{Point, Rect};
use super::panel::Panel;
use super::series::Series;
use super::ticks::Ticks;

pub(super) const PANEL_WIDTH: f64 = 720.0;
pub(super) const TICK_FONT: f64 = 18.0;
const FRAME_HEIGHT: f64 = 400.0;
const SHORTEST_SIDE: f64 = 120.0;

/// An axis with its ticks.
pub(super) struct Scale {
    pub(super) axis: Axis,
    pub(super) ticks: Ticks,
    /// The width of the widest label.
    pub(super) label_width: f64,
}

impl Scale {
    /// Labels are at least `spacing` pixels apart along `length`.
    fn new(face: &Typeface, axis: Axis, length: f64, spacing: f64) -> Self {
        let ticks = Ticks::new(&axis, (length / spacing).max(3.5));
        let label_width = ticks.major.iter().map(|tick| face.width(&tick.1, TICK_FONT)).fold(0.0, f64::max);
        Self { axis, ticks, label_width }
    }

    fn vertical(face: &Typeface, axis: Axis, length: f64) -> Self {
        Self::new(face, axis, length, 44.0)
    }

    /// As many labels as fit side by side.
    fn horizontal(face: &Typeface, axis: Axis, length: f64) -> Self {
        let mut scale = Self::new(face, axis, length, 62.0);
        while scale.ticks.major.windows(2).any(|t| (t[1].0 - t[0].0) * length < scale.label_width + 8.0) {
            scale.ticks.major = scale.ticks.major.into_iter().step_by(2).collect();
        }
        scale
    }
}

/// The frame of a panel in pixels, and its scales.
pub(super) struct Layout {
    pub(super) frame: Rect,
    pub(super) x: Scale,
    pub(super) y: Scale,
    pub(super) color: Option<Scale>,
}

impl Layout {
    pub(super) fn new(face: &Typeface, panel: &Panel) -> Self {
        let mut axes = [0, 1].map(|k| fit(panel, k));
        let color = match &panel.background {
            Some(Background::ColorMap(map)) => {
                Some(Axis::fit(&panel.color_axis, map.values.iter().copied(), 0.0))
            }
            _ => None,
        };
        // Fixed margins line the frames up from panel to panel. They hold the longest tick label.
        let (left, right) = (108.0, if color.is_some() { 132.0 } else { 32.0 });
        let room = [PANEL_WIDTH - left - right, FRAME_HEIGHT];
        let mut size = room;
        if panel.equal_aspect {
            let per_pixel = (axes[0].span() / room[0]).max(axes[1].span() / room[1]);
            for k in 0..2 {
                if panel.background.is_some() || panel.axes[k].range.is_some() {
                    size[k] = (axes[k].span() / per_pixel).clamp(SHORTEST_SIDE, room[k]);
                }
                axes[k] = axes[k].with_span(size[k] * per_pixel);
            }
        }
        let size = size.map(f64::round);
        Self {
            frame: Rect::new([left + (0.5 * (room[0] - size[0])).round(), 58.0], size),
            x: Scale::horizontal(face, axes[0], size[0]),
            y: Scale::vertical(face, axes[1], size[1]),
            color: color.map(|axis| Scale::vertical(face, axis, size[1])),
        }
    }

    /// The pixel at these fractions of the two axes.
    pub(super) fn at(&self, [x, y]: Point) -> Point {
        let [width, height] = self.frame.size();
        [self.frame.min[0] + x * width, self.frame.max[1] - y * height]
    }

    pub(super) fn pixel(&self, [x, y]: Point) -> Point {
        self.at([self.x.axis.fraction(x), self.y.axis.fraction(y)])
    }

    /// The inverse of [`pixel`](Self::pixel), along one axis.
    pub(super) fn data(&self, axis: usize, at: f64) -> f64 {
        let [width, height] = self.frame.size();
        match axis {
            0 => self.x.axis.value((at - self.frame.min[0]) / width),
            _ => self.y.axis.value((self.frame.max[1] - at) / height),
        }
    }
}

/// Fits axis `k` to the background, and to the points that the other axis lets through.
fn fit(panel: &Panel, k: usize) -> Axis {
    let other = &panel.axes[1 - k];
    let [low, high] = other.range.unwrap_or([f64::NAN; 2]);
    let shown = |v: f64| !(coordinate(v, other.log).is_nan() || (low < high && (v < low || v > high)));
    let points = || panel.series.iter().flat_map(Series::points);
    let any_shown = points().any(|point| shown(point[1 - k]));
    let values = points().filter(|point| !any_shown || shown(point[1 - k])).map(|point| point[k]);
    let edges = panel.background.iter().flat_map(|background| background.extent()[k]);
    let margin = if panel.background.is_some() { 0.0 } else { [0.03, 0.05][k] };
    Axis::fit(&panel.axes[k], values.chain(edges), margin)
}
