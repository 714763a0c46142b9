//! The `[space]` table.

use crate::names::named;
use crate::read::{Field, Result, Table, interval};

/// With the bound on velocity nodes, this keeps the distribution's size in bytes within 64 bits.
pub(crate) const MOST_CELLS: usize = 4_000_000_000;
pub(crate) const AXIS_KEYS: [&str; 3] = ["from", "to", "cells"];

/// The mesh and the transport scheme.
#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    /// x, then y and z.
    pub axes: Vec<SpaceAxis>,
    /// The reconstruction at cell faces.
    pub scheme: Scheme,
}

/// An interval cut into equal cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpaceAxis {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// The number of cells.
    pub cells: usize,
}

named! {
    /// A transport scheme.
    pub enum Scheme {
        /// First-order upwind.
        Upwind1 = "upwind1",
        /// Third-order upwind.
        Upwind3 = "upwind3",
        /// Fifth-order upwind.
        Upwind5 = "upwind5",
        /// Third-order WENO.
        Weno3 = "weno3",
        /// Fifth-order WENO.
        Weno5 = "weno5",
    }
}

impl SpaceAxis {
    /// The width of a cell.
    pub fn spacing(&self) -> f64 {
        (self.to - self.from) / self.cells as f64
    }
}

impl Space {
    /// The Δx of `cfl` = Δt/Δx.
    pub fn smallest_spacing(&self) -> f64 {
        self.axes.iter().map(SpaceAxis::spacing).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn read(table: &Table<'_>) -> Result<Self> {
        let fields = table.axes()?;
        table.require("x", "{ from = 0, to = 1, cells = 100 }")?;
        let mut axes = Vec::new();
        let mut total = 1_usize;
        for field in fields {
            let axis = field.table(&AXIS_KEYS)?;
            let cells = axis.require("cells", "100")?.count(1..=MOST_CELLS)?;
            total = total.saturating_mul(cells);
            if total > MOST_CELLS {
                let message = format!("brings the mesh to more than {MOST_CELLS} cells");
                return Err(axis.error("cells", message, "use fewer cells"));
            }
            let (from, to) = interval(&axis, cells, ["0", "1"])?;
            axes.push(SpaceAxis { from, to, cells });
        }
        Ok(Self { axes, scheme: table.optional("scheme", Field::word)?.unwrap_or(Scheme::Weno5) })
    }
}
