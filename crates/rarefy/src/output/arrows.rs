//! The direction of a plane flow, as arrows.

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
    let strides = [0, 1].map(|d| (pitch / size[d] * shape[d] as f64).ceil() as usize);
    let cells = |d: usize| ((shape[d] - 1) % strides[d] / 2..shape[d]).step_by(strides[d]);
    let round_off = 1e-10 * fields["T"][0].sqrt();
    let least = speed.iter().fold(round_off, |least, speed| least.max(SLOWEST * speed));
    let (mut x, mut y) = (Vec::new(), Vec::new());
    for (i, j) in cells(0).flat_map(|i| cells(1).map(move |j| (i, j))) {
        let cell = i * shape[1] + j;
        if speed[cell] > least {
            let [dx, dy] = ["ux", "uy"].map(|name| 0.8 * pitch * fields[name][cell] / speed[cell]);
            x.extend(OUTLINE.map(|[along, across]| fields.centres(0)[i] + along * dx - across * dy));
            y.extend(OUTLINE.map(|[along, across]| fields.centres(1)[j] + along * dy + across * dx));
        }
    }
    Series::line(&x, &y).color(1)
}
