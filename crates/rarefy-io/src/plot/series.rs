//! One set of points and how it is drawn.

use plotters::style::RGBColor;

use super::canvas::Canvas;
use super::color::{BLACK, palette};
use super::geometry::{Point, Rect, Segment, dashes};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dashed,
    Markers,
    LineMarkers,
    Rings,
    /// Each pair of points is the two ends of an error bar.
    Bars,
}

/// The radius of a ring in pixels, and the straight pieces that it is drawn with.
const RING_RADIUS: f64 = 9.0;
const RING_PIECES: u32 = 24;
/// Half the width of the caps of an error bar, in pixels.
const CAP: f64 = 6.0;

/// Points (x, y), drawn as a line, as markers or as both.
///
/// A point that is not finite, or not positive on a log axis, leaves a gap.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    x: Vec<f64>,
    y: Vec<f64>,
    style: Style,
    pub(super) label: String,
    pub(super) color: Option<RGBColor>,
}

impl Series {
    fn new(x: &[f64], y: &[f64], style: Style) -> Self {
        Self { x: x.to_vec(), y: y.to_vec(), style, label: String::new(), color: None }
    }

    /// A solid line.
    pub fn line(x: &[f64], y: &[f64]) -> Self {
        Self::new(x, y, Style::Line)
    }

    /// A dashed line.
    pub fn dashed(x: &[f64], y: &[f64]) -> Self {
        Self::new(x, y, Style::Dashed)
    }

    /// A dot at each point.
    pub fn markers(x: &[f64], y: &[f64]) -> Self {
        Self::new(x, y, Style::Markers)
    }

    /// A solid line with a dot at each point.
    pub fn line_markers(x: &[f64], y: &[f64]) -> Self {
        Self::new(x, y, Style::LineMarkers)
    }

    /// A ring around each point, which leaves what lies there visible.
    pub fn rings(x: &[f64], y: &[f64]) -> Self {
        Self::new(x, y, Style::Rings)
    }

    /// A bar from y − error to y + error at each x. Each is given as `[x, y, error]`.
    pub fn error_bars(bars: &[[f64; 3]]) -> Self {
        let ends = bars.iter().flat_map(|&[x, y, error]| [(x, y - error), (x, y + error)]);
        let (x, y): (Vec<f64>, Vec<f64>) = ends.unzip();
        Self::new(&x, &y, Style::Bars)
    }

    /// Names the series in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Uses this entry of the eight-colour palette, in place of the next in turn.
    pub fn color(self, index: usize) -> Self {
        Self { color: Some(palette(index)), ..self }
    }

    /// Draws in black, as suits a reference solution.
    pub fn black(self) -> Self {
        Self { color: Some(BLACK), ..self }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match (self.x.len(), self.y.len()) {
            (x, y) if x == y => Ok(()),
            (x, y) => Err(format!("a series has {x} x values and {y} y values; give one y for each x")),
        }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.x.iter().zip(&self.y).map(|(&x, &y)| [x, y])
    }

    /// What is visible inside `frame`, given the pixel position of every point.
    pub(super) fn trace(&self, pixels: &[Point], frame: Rect, color: RGBColor) -> Trace {
        let frame = frame.grown(0.01);
        if self.style == Style::Rings {
            return Trace::rings(pixels.iter().copied().filter(|&p| frame.contains(p)), color);
        }
        if self.style == Style::Bars {
            let cap = |[x, y]: Point| [[x - CAP, y], [x + CAP, y]];
            let parts =
                pixels.as_chunks().0.iter().flat_map(|&[low, high]| [[low, high], cap(low), cap(high)]);
            let lines = parts.filter_map(|line| frame.clip(line)).collect();
            return Trace { lines, dots: Vec::new(), radius: 0.0, color };
        }
        let mut lines = Vec::new();
        if self.style != Style::Markers {
            lines.extend(pixels.windows(2).filter_map(|pair| frame.clip([pair[0], pair[1]])));
        }
        if self.style == Style::Dashed {
            lines = dashes(&lines);
        }
        // A point with no neighbour to join would vanish from a line, so it gets a dot.
        let gap = |i: usize| pixels.get(i).is_none_or(|p| p[0].is_nan() || p[1].is_nan());
        let marked = |&i: &usize| self.has_markers() || (gap(i.wrapping_sub(1)) && gap(i + 1));
        let dots =
            (0..pixels.len()).filter(marked).map(|i| pixels[i]).filter(|&p| frame.contains(p)).collect();
        Trace { lines, dots, radius: if pixels.len() > 60 { 2.6 } else { 3.8 }, color }
    }

    /// The sample of the series that the legend shows, along a horizontal segment.
    pub(super) fn swatch(&self, [a, b]: Segment, color: RGBColor) -> Trace {
        let middle = [0.5 * (a[0] + b[0]), a[1]];
        if self.style == Style::Rings {
            return Trace::rings([middle].into_iter(), color);
        }
        let mut swatch = self.trace(&[a, b], Rect { min: a, max: b }, color);
        swatch.dots = self.has_markers().then_some(middle).into_iter().collect();
        swatch
    }

    fn has_markers(&self) -> bool {
        matches!(self.style, Style::Markers | Style::LineMarkers)
    }
}

/// A series in pixels, clipped and ready to draw.
pub(super) struct Trace {
    lines: Vec<Segment>,
    dots: Vec<Point>,
    radius: f64,
    pub(super) color: RGBColor,
}

impl Trace {
    fn rings(centres: impl Iterator<Item = Point>, color: RGBColor) -> Self {
        let corner = |[x, y]: Point, index: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(index) / f64::from(RING_PIECES)).sin_cos();
            [x + RING_RADIUS * cos, y + RING_RADIUS * sin]
        };
        let ring = |centre| (0..RING_PIECES).map(move |i| [corner(centre, i), corner(centre, i + 1)]);
        Self { lines: centres.flat_map(ring).collect(), dots: Vec::new(), radius: 0.0, color }
    }

    pub(super) fn touches(&self, rect: Rect) -> bool {
        self.dots.iter().any(|&dot| rect.contains(dot))
            || self.lines.iter().any(|&line| rect.clip(line).is_some())
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        for &line in &self.lines {
            canvas.stroke(line, self.color);
        }
        for &dot in &self.dots {
            canvas.disc(dot, self.radius, self.color);
        }
    }
}
