//! The key to the series, placed where it hides none of them.

use plotters::style::RGBColor;

use super::canvas::{Align, Canvas, Typeface};
use super::color::{BORDER, WHITE};
use super::geometry::Rect;
use super::layout::PANEL_WIDTH;
use super::series::{Series, Trace};

const FONT: f64 = 17.0;
const ROW: f64 = 23.0;
const PAD: f64 = 6.0;
const SWATCH: f64 = 38.0;
/// The width of an entry apart from its text.
const TRIM: f64 = SWATCH + 4.0 * PAD;
/// More entries would be unreadable, and would let the image grow without bound.
const MOST_ENTRIES: usize = 64;

/// Corners first, then the middles of the sides, then points between, as fractions of the room.
const PLACES: [[f64; 2]; 13] = [
    [1.0, 0.0],
    [0.0, 0.0],
    [0.0, 1.0],
    [1.0, 1.0],
    [0.5, 0.0],
    [0.5, 1.0],
    [1.0, 0.5],
    [0.0, 0.5],
    [1.0, 0.25],
    [0.0, 0.25],
    [1.0, 0.75],
    [0.0, 0.75],
    [0.5, 0.5],
];

pub(super) struct Legend<'a> {
    entries: Vec<(&'a Series, RGBColor)>,
    columns: usize,
    pub(super) rect: Rect,
}

impl<'a> Legend<'a> {
    /// A legend in a free part of `frame`, or else under the axes from the height `below`.
    /// `None` if no series has a label.
    pub(super) fn place(
        face: &Typeface,
        series: &'a [Series],
        traces: &[Trace],
        frame: Option<Rect>,
        below: f64,
    ) -> Option<Self> {
        let colored = series.iter().zip(traces.iter().map(|trace| trace.color));
        let entries: Vec<_> =
            colored.filter(|(series, _)| !series.label.is_empty()).take(MOST_ENTRIES).collect();
        let text = entries.iter().map(|(series, _)| face.width(&series.label, FONT)).reduce(f64::max)?;
        let room = PANEL_WIDTH - 40.0;
        let width = (text + TRIM).ceil().min(room);
        let size = |columns: usize| {
            [width * columns as f64, ROW * entries.len().div_ceil(columns) as f64 + 2.0 * PAD]
        };

        let (columns, rect) = match frame.and_then(|frame| free_place(frame.grown(-10.0), size(1), traces)) {
            Some(rect) => (1, rect),
            None => {
                let columns = ((room / width) as usize).clamp(1, entries.len());
                (columns, Rect::new([0.5 * (PANEL_WIDTH - size(columns)[0]), below], size(columns)))
            }
        };
        Some(Self { entries, columns, rect })
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        canvas.fill(self.rect, WHITE);
        canvas.outline(self.rect, BORDER);
        let width = self.rect.size()[0] / self.columns as f64;
        for (index, &(series, color)) in self.entries.iter().enumerate() {
            let x = self.rect.min[0] + 1.5 * PAD + width * (index % self.columns) as f64;
            let y = self.rect.min[1] + PAD + ROW * ((index / self.columns) as f64 + 0.5);
            series.swatch([[x, y], [x + SWATCH, y]], color).draw(canvas);
            canvas.fitted_text(&series.label, FONT, width - TRIM, [x + SWATCH + 1.3 * PAD, y], Align::Left);
        }
    }
}

fn free_place(room: Rect, size: [f64; 2], traces: &[Trace]) -> Option<Rect> {
    let slack = [0, 1].map(|k| room.size()[k] - size[k]);
    if slack[0] < 0.0 || slack[1] < 0.0 {
        return None;
    }
    PLACES
        .iter()
        .map(|place| Rect::new([0, 1].map(|k| room.min[k] + place[k] * slack[k]), size))
        .find(|rect| !traces.iter().any(|trace| trace.touches(rect.grown(7.0))))
}
