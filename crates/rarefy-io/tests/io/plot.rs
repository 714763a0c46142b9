//! Figures, checked through their pixels.

use std::io::Cursor;

use rarefy_io::plot::{Figure, Panel, Raster, Series};

const BLUE: [u8; 3] = [0x00, 0x72, 0xb2];
/// The left, top, right and bottom of the frame of an untitled figure's first line plot.
const FRAME: [usize; 4] = [108, 59, 688, 459];

struct Picture {
    size: [usize; 2],
    rgb: Vec<u8>,
}

impl Picture {
    fn of(figure: Figure) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(figure.to_png().unwrap())).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut rgb).unwrap();
        Self { size: [info.width as usize, info.height as usize], rgb }
    }

    fn of_panel(panel: Panel) -> Self {
        Self::of(Figure::new("").panel(panel))
    }

    fn at(&self, x: usize, y: usize) -> &[u8] {
        &self.rgb[3 * (y * self.size[0] + x)..][..3]
    }

    /// The left, top, right and bottom of the pixels of one colour.
    fn bounds(&self, color: [u8; 3]) -> [usize; 4] {
        let pixels = (0..self.size[1]).flat_map(|y| (0..self.size[0]).map(move |x| (x, y)));
        pixels
            .filter(|&(x, y)| self.at(x, y) == color)
            .fold([usize::MAX, usize::MAX, 0, 0], |[l, t, r, b], (x, y)| {
                [l.min(x), t.min(y), r.max(x), b.max(y)]
            })
    }
}

#[test]
fn panels_fill_a_grid() {
    let figure = (0..3).fold(Figure::new("ρ"), |figure, _| figure.panel(Panel::new("")));
    assert_eq!(Picture::of(figure.clone()).size, [1440, 46 + 2 * 528]);
    assert_eq!(Picture::of(figure.columns(usize::MAX)).size, [2160, 46 + 528]);
    assert_eq!(Picture::of(Figure::new("ρ").columns(0)).size, [720, 46]);
}

#[test]
fn a_line_is_clipped_to_the_ranges() {
    let line = Series::line(&[-1e3, 1e3], &[-1e3, 1e3]);
    let picture = Picture::of_panel(Panel::new("").x_range(0.0, 1.0).y_range(0.0, 1.0).series(line));
    for (found, edge) in picture.bounds(BLUE).into_iter().zip(FRAME) {
        assert!(found.abs_diff(edge) <= 2, "{found} is not {edge}");
    }
}

#[test]
fn a_log_axis_spaces_decades_evenly() {
    let panel = Panel::new("").log_y().y_range(1e-16, 1e12).series(Series::markers(&[0.0], &[1e-9]));
    let [_, top, _, bottom] = Picture::of_panel(panel).bounds(BLUE);
    assert!(((top + bottom) / 2).abs_diff(FRAME[3] - 100) <= 1);
}

#[test]
fn equal_aspect_keeps_a_square_square() {
    let square = Series::line(&[0.0, 1.0, 1.0, 0.0, 0.0], &[0.0, 0.0, 1.0, 1.0, 0.0]);
    let free = Panel::new("").equal_aspect().series(square);
    for panel in [free.clone(), free.x_range(-4.0, 4.0).y_range(-1.0, 2.0)] {
        let [left, top, right, bottom] = Picture::of_panel(panel).bounds(BLUE);
        assert!((right - left).abs_diff(bottom - top) <= 2);
    }
}

#[test]
fn rasters_run_fastest_in_y() {
    let map = Raster::new([0.0, 1.0], [0.0, 1.0], [2, 2], [0.0, 2.0, 1.0, f64::NAN]);
    let picture = Picture::of_panel(Panel::new("").color_map(map, "ρ"));
    assert_eq!(picture.at(200, 400), [0x44, 0x01, 0x54]);
    assert_eq!(picture.at(200, 100), [0xfd, 0xe7, 0x25]);
    assert_eq!(picture.at(500, 400), [0x21, 0x91, 0x8c]);
    assert_eq!(picture.at(500, 100), [255; 3]);

    let region = Raster::new([0.0, 1.0], [0.0, 1.0], [2, 1], [true, false]);
    let picture = Picture::of_panel(Panel::new("").region(region));
    assert_eq!((picture.at(200, 400), picture.at(600, 400)), (&[216, 229, 241][..], &[255; 3][..]));
}

#[test]
fn unequal_cells_of_a_raster_end_at_their_faces() {
    let middle = |face: f64| {
        let map = Raster::between([vec![0.0, face, 1.0], vec![0.0, 1.0]], [0.0, 1.0]);
        Picture::of_panel(Panel::new("").color_map(map, "ρ")).at(350, 250).to_vec()
    };
    assert_eq!([0.9, 0.1].map(middle), [[0x44, 0x01, 0x54], [0xfd, 0xe7, 0x25]]);
}

#[test]
fn the_legend_avoids_the_data() {
    let key = Series::line(&[], &[]).label("key");
    let panel = |x: &[f64], y: &[f64]| Panel::new("").series(key.clone()).series(Series::line(x, y).black());
    let swatch = |x: &[f64], y: &[f64]| Picture::of_panel(panel(x, y)).bounds(BLUE);
    assert!(swatch(&[0.0, 1.0], &[1.0, 0.0])[0] > 500);
    assert!(swatch(&[0.0, 1.0], &[0.0, 1.0])[2] < 200);
    let (x, y): (Vec<f64>, Vec<f64>) = (0..50).map(|i| (f64::from(i), f64::from(i % 2))).unzip();
    assert!(swatch(&x, &y)[1] > FRAME[3]);
}

#[test]
fn degenerate_data_still_draws() {
    let values = [0.0, 5e-324, 1.0, 1.0 + 2e-14, f64::MAX, f64::MIN, f64::NAN];
    for (index, &a) in values.iter().enumerate() {
        for &b in &values[index..] {
            let panel = Panel::new("").series(Series::dashed(&[a, b], &[b, a]).label("a"));
            let map = Raster::new([0.0, 1.0], [0.0, 1e-300], [1, 2], [a, b]);
            let figure = Figure::new("")
                .panel(panel.clone().equal_aspect().log_x())
                .panel(panel.clone().log_y().x_range(b, a))
                .panel(panel.color_map(map, "").equal_aspect());
            assert_eq!(Picture::of(figure).size[0], 1440);
        }
    }
}

#[test]
fn inconsistent_shapes_are_refused() {
    let message = |panel| Figure::new("").panel(panel).to_png().unwrap_err().to_string();
    assert!(message(Panel::new("").series(Series::line(&[1.0, 2.0], &[]))).contains("2 x values and 0 y"));
    let region = |x, shape| Panel::new("").region(Raster::new(x, [0.0, 1.0], shape, [true]));
    assert!(message(region([0.0, 1.0], [usize::MAX, 2])).contains("one for each cell"));
    assert!(message(region([1.0, 1.0], [1, 1])).contains("increasing order"));
}
