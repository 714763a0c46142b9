//! A grid of panels, encoded as PNG.

use super::canvas::{Align, Canvas, Image, Typeface};
use super::layout::PANEL_WIDTH;
use super::panel::Panel;
use super::render::render;
use crate::{Error, Result};

/// Bounds the memory that an image takes.
const MOST_PANELS: usize = 100;

/// Panels in a grid, filled row by row, under an optional title. Each is 720 pixels wide.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    title: String,
    panels: Vec<Panel>,
    columns: Option<usize>,
}

impl Figure {
    /// A figure with no panels. An empty title takes no room.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), panels: Vec::new(), columns: None }
    }

    /// Adds a panel after the earlier ones.
    pub fn panel(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    /// Sets the number of panels in a row. Without it the grid is about square.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Draws the figure and returns the bytes of a PNG file.
    ///
    /// Fails if the lengths in a series or the shape of a raster are inconsistent, or with more
    /// than 100 panels. Empty, constant and non-finite data are not errors.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let count = self.panels.len();
        if count > MOST_PANELS {
            return Err(Error::Plot(format!(
                "it has {count} panels; split it into figures of {MOST_PANELS} at most"
            )));
        }
        for (number, panel) in (1..).zip(&self.panels) {
            panel.check().map_err(|reason| Error::Plot(format!("in panel {number}, {reason}")))?;
        }
        let face = Typeface::load()?;
        let columns = self.columns.unwrap_or((count as f64).sqrt().ceil() as usize).clamp(1, count.max(1));
        let width = PANEL_WIDTH * columns as f64;

        let mut heading = Canvas::new(&face, [width, if self.title.is_empty() { 1.0 } else { 46.0 }]);
        heading.fitted_text(&self.title, 27.0, width - 30.0, [0.5 * width, 27.0], Align::Center);
        let mut image = heading.finish();
        for row in self.panels.chunks(columns) {
            append_row(&mut image, &row.iter().map(|panel| render(&face, panel)).collect::<Vec<_>>());
        }
        encode(&image).map_err(|error| Error::Plot(error.to_string()))
    }
}

/// Extends the image downwards by tiles set side by side, with their tops level.
fn append_row(image: &mut Image, tiles: &[Image]) {
    let [width, top] = image.size;
    image.size[1] += tiles.iter().map(|tile| tile.size[1]).max().unwrap_or(0);
    image.rgb.resize(3 * width * image.size[1], 255);
    for (column, tile) in tiles.iter().enumerate() {
        for (y, line) in tile.rgb.chunks_exact(3 * tile.size[0]).enumerate() {
            image.rgb[3 * (top + y) * width + column * line.len()..][..line.len()].copy_from_slice(line);
        }
    }
}

fn encode(image: &Image) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.size[0] as u32, image.size[1] as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&image.rgb)?;
    writer.finish()?;
    Ok(bytes)
}
