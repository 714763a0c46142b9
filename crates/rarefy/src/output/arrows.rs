//! The direction of a plane flow, as arrows.

use rarefy_grid::SpaceAxis;
use rarefy_io::plot::Series;

use crate::Fields;

/// The most arrows along one axis.
const MOST_ARROWS: usize = 16;
/// Gas that is slower than this share of the fastest gets no arrow.
const SLOWEST: f64 = 1e-3;
/// An arrow of unit length along the first coordinate. The last point lifts the pen.
const OUTLINE: [[f64; 2]; 6] =
    [[-0.5, 0.0], [0.5, 0.0], [0.15, 0.18], [0.5, 0.0], [0.15, -0.18], [f64::NAN; 2]];

/// Arrows of one length, on cells that are about evenly spread over a box of this `size`.
pub(super) fn arrows(fields: &Fields, speed: &[f64], size: [f64; 2]) -> Series {
    let (shape, pitch) = (fields.shape(), size[0].max(size[1]) / MOST_ARROWS as f64);
    let [columns, rows] = [0, 1].map(|d| stations(&fields.space().axes()[d], pitch));
    let round_off = 1e-10 * fields.units().theta(fields["T"][0]).sqrt();
    let least = speed.iter().fold(round_off, |least, speed| least.max(SLOWEST * speed));
    let (mut x, mut y) = (Vec::new(), Vec::new());
    for (&(i, at_x), &(j, at_y)) in
        columns.iter().flat_map(|column| rows.iter().map(move |row| (column, row)))
    {
        let cell = i * shape[1] + j;
        if speed[cell] > least && !fields.space().is_solid([i, j, 0]) {
            let [dx, dy] = ["ux", "uy"].map(|name| 0.8 * pitch * fields[name][cell] / speed[cell]);
            x.extend(OUTLINE.map(|[along, across]| at_x + along * dx - across * dy));
            y.extend(OUTLINE.map(|[along, across]| at_y + along * dy + across * dx));
        }
    }
    Series::line(&x, &y).color(1)
}

/// The cells along an axis that get an arrow, and its place in each. They are at least `pitch` apart.
fn stations(axis: &SpaceAxis, pitch: f64) -> Vec<(usize, f64)> {
    if axis.is_uniform() {
        let stride = (pitch / axis.length() * axis.cells as f64).ceil() as usize;
        let cells = ((axis.cells - 1) % stride / 2..axis.cells).step_by(stride);
        return cells.map(|cell| (cell, axis.centre(cell))).collect();
    }
    let even = SpaceAxis::uniform(axis.from, axis.to, ((axis.length() / pitch) as usize).max(1));
    (0..even.cells).map(|i| even.centre(i)).map(|place| (axis.cell_at(place), place)).collect()
}
