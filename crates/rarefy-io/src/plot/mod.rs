//! Line plots, colour maps and shaded regions, as PNG images.
//!
//! ```
//! use rarefy_io::plot::{Figure, Panel, Series};
//!
//! let error = Series::line_markers(&[0.1, 0.01], &[1e-3, 1e-8]).label("fifth order");
//! let panel = Panel::new("Convergence").x_label("Δx").log_x().log_y().series(error);
//! let png = Figure::new("").panel(panel).to_png()?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), rarefy_io::Error>(())
//! ```

mod axis;
mod background;
mod canvas;
mod color;
mod figure;
mod geometry;
mod layout;
mod legend;
mod panel;
mod render;
mod series;
mod ticks;

pub use background::Raster;
pub use figure::Figure;
pub use panel::Panel;
pub use series::Series;
