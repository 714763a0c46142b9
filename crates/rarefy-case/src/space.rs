//! The `[space]` table.

use rarefy_transport::Scheme;

use crate::error::Result;
use crate::interval;
use crate::keys::kind::{NUMBER, count, inline, section, word};
use crate::keys::{Key, Raw, Table, keys};
use crate::names::Named;

/// With the bound on velocity nodes, this keeps the distribution's size in bytes within 64 bits.
const MOST_CELLS: usize = 4_000_000_000;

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

impl Named for Scheme {
    const ALL: &[Self] = Scheme::ALL;

    fn name(self) -> &'static str {
        Scheme::name(self)
    }
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("space", section(KEYS), "The mesh and the transport scheme.").required();

keys! {
    const KEYS;
    pub(crate) fn write(space: &Space);

    const X: Key<Raw> = axis("x").required().example("{ from = 0, to = 1, cells = 100 }")
        => space.axes.first().map(write_axis);
    const Y: Key<Raw> = axis("y")
        => space.axes.get(1).map(write_axis);
    const Z: Key<Raw> = axis("z")
        => space.axes.get(2).map(write_axis);
    const SCHEME: Key<Scheme> = Key::new("scheme", word(), "The reconstruction at cell faces. For the steady method the default is upwind3.")
        .default(|| Scheme::Weno5.into())
        => Some(space.scheme);
}

const fn axis(name: &'static str) -> Key<Raw> {
    Key::new(name, inline("space-axis", AXIS_KEYS), "An interval of equal cells.")
}

keys! {
    const AXIS_KEYS;
    fn write_axis(axis: &SpaceAxis);

    const FROM: Key<f64> = Key::new("from", NUMBER, "The lower end.").required().example("0")
        => Some(axis.from);
    const TO: Key<f64> = Key::new("to", NUMBER, "The upper end.").required().example("1")
        => Some(axis.to);
    const CELLS: Key<usize> = Key::new("cells", count::<1, MOST_CELLS>(), "The number of cells.")
        .required()
        .example("100")
        => Some(axis.cells);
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

    /// Takes the default scheme of the steady method, unless `table` names one. WENO's weights may never settle.
    pub(crate) fn default_to_linear_scheme(&mut self, table: &Table<'_>) {
        if table.field(&SCHEME).is_none() {
            self.scheme = Scheme::Upwind3;
        }
    }

    pub(crate) fn read(table: &Table<'_>) -> Result<Self> {
        let fields = table.axes(&[X, Y, Z])?;
        table.value(&X)?;
        let mut axes = Vec::new();
        let mut total = 1_usize;
        for field in fields {
            let axis = Table::of(&field, AXIS_KEYS)?;
            let cells = axis.value(&CELLS)?;
            total = total.saturating_mul(cells);
            if total > MOST_CELLS {
                let message = format!("brings the mesh to more than {MOST_CELLS} cells");
                return Err(axis.error(CELLS.name(), message, "use fewer cells"));
            }
            let (from, to) = interval::read(&axis, &FROM, &TO, cells)?;
            axes.push(SpaceAxis { from, to, cells });
        }
        Ok(Self { axes, scheme: table.value(&SCHEME)? })
    }
}
