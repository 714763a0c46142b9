//! Drawing in pixels, with y pointing down.
//!
//! Plotters does not smooth wide lines, so the canvas is drawn oversized and averaged down.
//! Its text ignores each glyph's side bearing, which spaces letters unevenly, so text is set here.

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};
use plotters::prelude::{BitMapBackend, Color, DrawingBackend, RGBColor};

use super::color::BLACK;
use super::geometry::{Point, Rect, Segment, length};
use crate::{Error, Result};

/// Samples per pixel in each direction.
const SAMPLES: usize = 3;
const SCALE: f64 = SAMPLES as f64;

/// The bundled font, which covers Greek and the usual mathematical signs.
pub(super) struct Typeface(FontRef<'static>);

impl Typeface {
    pub(super) fn load() -> Result<Self> {
        FontRef::try_from_slice(dejavu::sans::regular()).map(Self).map_err(|e| Error::Plot(e.to_string()))
    }

    pub(super) fn width(&self, text: &str, size: f64) -> f64 {
        self.set(text, size).1
    }

    /// The glyphs along a baseline from the origin, and their total width.
    fn set(&self, text: &str, size: f64) -> (Vec<Glyph>, f64) {
        let font = self.0.as_scaled(size as f32);
        let mut glyphs: Vec<Glyph> = Vec::new();
        let mut pen = 0.0;
        for c in text.chars() {
            let mut glyph = font.scaled_glyph(if c.is_control() { ' ' } else { c });
            pen += glyphs.last().map_or(0.0, |last| font.kern(last.id, glyph.id));
            glyph.position = point(pen, 0.0);
            pen += font.h_advance(glyph.id);
            glyphs.push(glyph);
        }
        (glyphs, pen.into())
    }
}

/// Where text lies relative to its anchor. It is always centred across the line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Center,
    Right,
    /// Centred, and reading from bottom to top.
    Upward,
}

/// Finished pixels, as rows of RGB bytes.
pub(super) struct Image {
    pub(super) size: [usize; 2],
    pub(super) rgb: Vec<u8>,
}

/// A white surface to draw on. Whatever falls outside it is dropped.
pub(super) struct Canvas<'a> {
    face: &'a Typeface,
    size: [usize; 2],
    samples: Vec<u8>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(face: &'a Typeface, size: [f64; 2]) -> Self {
        let size = size.map(|side| side.ceil() as usize);
        Self { face, size, samples: vec![255; 3 * SAMPLES * SAMPLES * size[0] * size[1]] }
    }

    /// Drawing into memory cannot fail, so the results of this backend's calls are dropped.
    fn backend(&mut self) -> BitMapBackend<'_> {
        let [width, height] = self.size.map(|side| (SAMPLES * side) as u32);
        BitMapBackend::with_buffer(&mut self.samples, (width, height))
    }

    /// Colours each sample of a rectangle, skipping those that get `None`.
    ///
    /// `locate(axis, position)` is called once for each column and each row, and `color` gets one of each.
    pub(super) fn shade<T>(
        &mut self,
        rect: Rect,
        locate: impl Fn(usize, f64) -> T,
        color: impl Fn(&T, &T) -> Option<RGBColor>,
    ) {
        let edge = |axis: usize, at: f64| ((at * SCALE).round() as usize).min(SAMPLES * self.size[axis]);
        let [across, down] = [0, 1].map(|axis| edge(axis, rect.min[axis])..edge(axis, rect.max[axis]));
        let centre = |sample: usize| (sample as f64 + 0.5) / SCALE;
        let columns: Vec<T> = across.clone().map(|x| locate(0, centre(x))).collect();
        let width = SAMPLES * self.size[0];
        for y in down {
            let row = locate(1, centre(y));
            let samples = &mut self.samples.as_chunks_mut().0[y * width + across.start..];
            for (sample, column) in samples.iter_mut().zip(&columns) {
                if let Some(RGBColor(red, green, blue)) = color(column, &row) {
                    *sample = [red, green, blue];
                }
            }
        }
    }

    pub(super) fn fill(&mut self, rect: Rect, color: RGBColor) {
        self.shade(rect, |_, _| (), |(), ()| Some(color));
    }

    /// A horizontal or vertical line, moved onto whole pixels to keep it sharp.
    pub(super) fn rule(&mut self, [a, b]: Segment, color: RGBColor) {
        let min = [0, 1].map(|k| (a[k].min(b[k]) + 0.01).floor());
        let max = [0, 1].map(|k| (a[k].max(b[k]) + 1.01).floor());
        self.fill(Rect { min, max }, color);
    }

    pub(super) fn outline(&mut self, Rect { min, max }: Rect, color: RGBColor) {
        for corner in [[min[0], max[1]], [max[0], min[1]]] {
            self.rule([min, corner], color);
            self.rule([corner, max], color);
        }
    }

    pub(super) fn disc(&mut self, center: Point, radius: f64, color: RGBColor) {
        let square = |axis: usize, at: f64| (at - center[axis]).powi(2);
        let inside = |x: &f64, y: &f64| (x + y <= radius * radius).then_some(color);
        self.shade(Rect::new(center, [0.0; 2]).grown(radius), square, inside);
    }

    /// A line about two pixels wide, with round ends that join it to its neighbours.
    pub(super) fn stroke(&mut self, [a, b]: Segment, color: RGBColor) {
        const RADIUS: f64 = 1.1;
        self.disc(a, RADIUS, color);
        self.disc(b, RADIUS, color);
        let length = length([a, b]);
        if length > 0.5 {
            // A filled polygon includes its border, which adds half a sample on each side.
            let half = RADIUS - 0.5 / SCALE;
            let normal = [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
            let corners = [(a, half), (b, half), (b, -half), (a, -half)]
                .map(|(end, side)| sample([0, 1].map(|k| end[k] + side * normal[k] - 0.5 / SCALE)));
            let _ = self.backend().fill_polygon(corners, &color.to_backend_color());
        }
    }

    pub(super) fn text(&mut self, text: &str, size: f64, anchor: Point, align: Align) {
        let face = self.face;
        let (glyphs, width) = face.set(text, size * SCALE);
        let start = match align {
            Align::Left => 0,
            Align::Center | Align::Upward => (-0.5 * width) as i32,
            Align::Right => -width as i32,
        };
        let baseline = (0.31 * size).round() as i32 * SAMPLES as i32;
        let (x, y) = sample(anchor.map(f64::round));
        let mut backend = self.backend();
        for outline in glyphs.into_iter().filter_map(|glyph| face.0.outline_glyph(glyph)) {
            let corner = outline.px_bounds().min;
            outline.draw(|i, j, coverage| {
                let along = start + corner.x as i32 + i as i32;
                let across = baseline + corner.y as i32 + j as i32;
                let at =
                    if align == Align::Upward { (x + across, y - along) } else { (x + along, y + across) };
                let _ = backend.draw_pixel(at, BLACK.mix(coverage.min(1.0).into()).to_backend_color());
            });
        }
    }

    /// Text that shrinks, if it must, to be no longer than `room`.
    pub(super) fn fitted_text(&mut self, text: &str, size: f64, room: f64, anchor: Point, align: Align) {
        let size = (size * room / self.face.width(text, size)).min(size).max(6.0);
        self.text(text, size, anchor, align);
    }

    /// Averages the samples of each pixel.
    pub(super) fn finish(self) -> Image {
        let [width, height] = self.size;
        let line = 3 * SAMPLES * width;
        let mut rgb = Vec::with_capacity(3 * width * height);
        let mut sums = vec![0_u16; line];
        for rows in self.samples.chunks_exact(SAMPLES * line) {
            sums.fill(0);
            for row in rows.chunks_exact(line) {
                sums.iter_mut().zip(row).for_each(|(sum, &channel)| *sum += u16::from(channel));
            }
            for pixel in sums.as_chunks::<{ 3 * SAMPLES }>().0 {
                let total =
                    |channel: usize| (0..SAMPLES).map(|column| pixel[3 * column + channel]).sum::<u16>();
                rgb.extend([0, 1, 2].map(|channel| (total(channel) / SAMPLES.pow(2) as u16) as u8));
            }
        }
        Image { size: self.size, rgb }
    }
}

fn sample([x, y]: Point) -> (i32, i32) {
    ((x * SCALE).round() as i32, (y * SCALE).round() as i32)
}
