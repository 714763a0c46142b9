//! The `[space]` table.

use rarefy_transport::Scheme;

use crate::error::Result;
use crate::keys::kind::{inline, section, word};
use crate::keys::{Key, Raw, Table, keys};
use crate::names::Named;
use crate::space_axis::{AXIS_KEYS, SpaceAxis, write_axis};

/// The mesh and the transport scheme.
#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    /// x, then y and z.
    pub axes: Vec<SpaceAxis>,
    /// The reconstruction at cell faces.
    pub scheme: Scheme,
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
    Key::new(name, inline("space-axis", AXIS_KEYS), "An interval, and how it is cut into cells.")
}

impl Space {
    /// The Δx of `cfl` = Δt/Δx.
    pub fn smallest_spacing(&self) -> f64 {
        self.axes.iter().map(|axis| axis.narrowest()).fold(f64::INFINITY, f64::min)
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
        for field in fields {
            axes.push(SpaceAxis::read(&field, &axes)?);
        }
        Ok(Self { axes, scheme: table.value(&SCHEME)? })
    }
}
