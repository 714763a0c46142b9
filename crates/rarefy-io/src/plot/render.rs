//! Draws one panel.

use plotters::style::RGBColor;

use super::background::Background;
use super::canvas::{Align, Canvas, Image, Typeface};
use super::color::{BLACK, GRID, MASK, REGION, REGION_EDGE, palette, viridis};
use super::geometry::{Point, Rect};
use super::layout::{Layout, PANEL_WIDTH, Scale, TICK_FONT};
use super::legend::Legend;
use super::panel::Panel;
use super::series::Trace;

const TITLE_FONT: f64 = 23.0;
const LABEL_FONT: f64 = 21.0;
const NOTE_FONT: f64 = 17.0;
const TICK: f64 = 5.0;

pub(super) fn render(face: &Typeface, panel: &Panel) -> Image {
    let layout = Layout::new(face, panel);
    let frame = layout.frame;
    let traces = traces(panel, &layout);
    let below = frame.max[1] + 70.0;
    // A colour map is data everywhere, so it leaves no room for a legend.
    let legend = Legend::place(face, &panel.series, &traces, layout.color.is_none().then_some(frame), below);
    let height = legend.as_ref().map_or(below, |legend| below.max(legend.rect.max[1] + 10.0));

    let mut canvas = Canvas::new(face, [PANEL_WIDTH, height]);
    match (&panel.background, &layout.color) {
        (Some(Background::ColorMap(raster)), Some(scale)) => {
            let color = |&value: &f64| value.is_finite().then(|| viridis(scale.axis.fraction(value)));
            let colors: Vec<Option<RGBColor>> = raster.values.iter().map(color).collect();
            let cell = |axis, at| raster.cell_along(axis, layout.data(axis, at));
            canvas.shade(frame, cell, |&i, &j| colors[i? + j?]);
            color_bar(&mut canvas, frame, scale, &panel.color_axis.label);
        }
        (Some(Background::Region(raster)), _) => {
            grid(&mut canvas, &layout);
            let cells = |axis, at| raster.cells_around(axis, at);
            region(&mut canvas, &layout, cells, |x, y| raster.covers(x, y), [REGION, REGION_EDGE]);
        }
        _ => grid(&mut canvas, &layout),
    }
    for trace in &traces {
        trace.draw(&mut canvas);
    }
    if let Some(mask) = &panel.mask {
        let cell = |axis, at| mask.cell_along(axis, at);
        region(&mut canvas, &layout, cell, |i, j| mask.values[i + j], [MASK, BLACK]);
    }
    axes(&mut canvas, &layout, panel);
    if let Some(legend) = legend {
        legend.draw(&mut canvas);
    }
    canvas.finish()
}

fn traces(panel: &Panel, layout: &Layout) -> Vec<Trace> {
    // Automatic colours skip those that were chosen, while any others remain.
    let chosen = |color| panel.series.iter().any(|series| series.color == Some(color));
    let mut free = (0..8).map(palette).filter(|&color| !chosen(color)).cycle();
    let traces = panel.series.iter().enumerate().map(|(index, series)| {
        let pixels: Vec<Point> = series.points().map(|point| layout.pixel(point)).collect();
        series.trace(&pixels, layout.frame, series.color.or_else(|| free.next()).unwrap_or(palette(index)))
    });
    traces.collect()
}

fn grid(canvas: &mut Canvas, layout: &Layout) {
    for &(x, _) in &layout.x.ticks.major {
        canvas.rule([layout.at([x, 0.0]), layout.at([x, 1.0])], GRID);
    }
    for &(y, _) in &layout.y.ticks.major {
        canvas.rule([layout.at([0.0, y]), layout.at([1.0, y])], GRID);
    }
}

/// Shades the samples for which a region `holds`. Its edge is where it does not hold a pixel away.
fn region<T: Copy>(
    canvas: &mut Canvas,
    layout: &Layout,
    locate: impl Fn(usize, f64) -> Option<T>,
    holds: impl Fn(T, T) -> bool,
    [inside, edge]: [RGBColor; 2],
) {
    let with_neighbours =
        |axis, at: f64| [at - 1.0, at, at + 1.0].map(|at| locate(axis, layout.data(axis, at)));
    let is_outside = |(x, y): (Option<T>, Option<T>)| x.zip(y).is_some_and(|(x, y)| !holds(x, y));
    canvas.shade(layout.frame, with_neighbours, |&[left, x, right], &[above, y, below]| {
        holds(x?, y?).then(|| {
            let around = [(left, y), (right, y), (x, above), (x, below)];
            if around.into_iter().any(is_outside) { edge } else { inside }
        })
    });
}

fn axes(canvas: &mut Canvas, layout: &Layout, panel: &Panel) {
    let Rect { min: [left, top], max: [right, bottom] } = layout.frame;
    let [center, _] = layout.at([0.5, 0.5]);
    canvas.outline(layout.frame, BLACK);

    let column = |fraction| layout.at([fraction, 0.0])[0];
    for (fraction, label) in &layout.x.ticks.major {
        let x = column(*fraction);
        canvas.rule([[x, bottom], [x, bottom + TICK]], BLACK);
        canvas.text(label, TICK_FONT, [x, bottom + 19.0], Align::Center);
    }
    for x in layout.x.ticks.minor.iter().copied().map(column) {
        canvas.rule([[x, bottom], [x, bottom + 0.6 * TICK]], BLACK);
    }
    vertical_scale(canvas, layout.frame, &layout.y, &panel.axes[1].label, Align::Right);

    let room = 2.0 * center.min(PANEL_WIDTH - center) - 16.0;
    let noted =
        [Some(&layout.y), layout.color.as_ref()].into_iter().flatten().any(|s| !s.ticks.note.is_empty());
    let rise = if noted { 38.0 } else { 22.0 };
    canvas.fitted_text(&panel.title, TITLE_FONT, room, [center, top - rise], Align::Center);
    canvas.fitted_text(&panel.axes[0].label, LABEL_FONT, room, [center, bottom + 47.0], Align::Center);
    canvas.text(&layout.y.ticks.note, NOTE_FONT, [left, top - 13.0], Align::Left);
    canvas.text(&layout.x.ticks.note, NOTE_FONT, [right.max(center + 220.0), bottom + 44.0], Align::Right);
}

fn color_bar(canvas: &mut Canvas, frame: Rect, scale: &Scale, label: &str) {
    let height = frame.size()[1];
    let bar = Rect::new([frame.max[0] + 14.0, frame.min[1]], [16.0, height]);
    canvas.shade(bar, |_, at| viridis((bar.max[1] - at) / height), |_, &row| Some(row));
    canvas.outline(bar, BLACK);
    vertical_scale(canvas, bar, scale, label, Align::Left);
    canvas.text(&scale.ticks.note, NOTE_FONT, [bar.max[0] + 50.0, bar.min[1] - 17.0], Align::Right);
}

/// Ticks and labels beside `rect`: on its left if they are aligned right, and the reverse.
fn vertical_scale(canvas: &mut Canvas, rect: Rect, scale: &Scale, label: &str, align: Align) {
    let (edge, outward) = if align == Align::Right { (rect.min[0], -1.0) } else { (rect.max[0], 1.0) };
    let out = |distance: f64| edge + outward * distance;
    let height = rect.size()[1];
    let row = |fraction: f64| rect.max[1] - fraction * height;
    for (fraction, text) in &scale.ticks.major {
        let y = row(*fraction);
        canvas.rule([[edge, y], [out(TICK), y]], BLACK);
        canvas.text(text, TICK_FONT, [out(TICK + 4.0), y], align);
    }
    for y in scale.ticks.minor.iter().copied().map(row) {
        canvas.rule([[edge, y], [out(0.6 * TICK), y]], BLACK);
    }
    let x = out(scale.label_width + 30.0).clamp(12.0, PANEL_WIDTH - 12.0);
    canvas.fitted_text(label, LABEL_FONT, height + 100.0, [x, row(0.5)], Align::Upward);
}
