//! The key `space.geometry`, and what an axisymmetric flow cannot have.

use crate::error::Result;
use crate::keys::Table;
use crate::names::named;

named! {
    /// What the cells of a mesh stand for.
    pub enum Geometry {
        /// Slabs, prisms or boxes.
        Planar = "planar",
        /// Rings around the x axis, with y as the radius.
        Axisymmetric = "axisymmetric",
    }
}

impl Geometry {
    /// Whether the cells are rings.
    pub fn is_axisymmetric(self) -> bool {
        self == Self::Axisymmetric
    }

    /// Fails unless `[space]` suits it. `starts` holds the lower end of each axis.
    pub(crate) fn check_mesh(self, space: &Table<'_>, starts: &[f64]) -> Result<()> {
        if !self.is_axisymmetric() {
            return Ok(());
        }
        let help = "remove it: nothing varies around the axis";
        space.forbid("z", "cannot be an axis of an axisymmetric mesh", help)?;
        let Some(&radius) = starts.get(1) else {
            let help = "add the radius, for example y = { from = 0, to = 1, cells = 40 }; \
                        x runs along the axis, and may have one cell";
            return Err(space.error("y", "is missing, but an axisymmetric mesh needs it", help));
        };
        if radius < 0.0 {
            let message = format!("is the radius of an axisymmetric mesh, but starts at {radius:?}");
            return Err(space.error("y", message, "start it at 0, on the axis, or above"));
        }
        Ok(())
    }
}
