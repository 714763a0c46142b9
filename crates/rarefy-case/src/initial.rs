//! The `[initial]` table.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::expression::Expression;
use crate::gas::{self, Gas, StatePair};
use crate::keys::kind::section;
use crate::keys::{Entry, Field, Key, Kind, Raw, Table, Written, json, keys};
use crate::substance;
use crate::tree::{Node, Value};
use crate::velocity::{self, Velocity};

/// The state at time 0.
#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// A local Maxwellian, in the variables `[x, y, z]`.
    Moments {
        /// Two of the density, the pressure and the temperature.
        state: StatePair,
        /// The mean velocity.
        u: [Expression; 3],
    },
    /// Any distribution.
    Distribution {
        /// f, in the variables `[x, y, z, vx, vy, vz]`.
        f: Expression,
        /// The temperature of the reduced dimensions, in the variables `[x, y, z]`.
        temperature: Expression,
    },
    /// A table of moments, resolved against the case file's folder.
    File(PathBuf),
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("initial", section(KEYS), "The state at time 0: moments, a distribution f, or a table.")
        .required();

keys! {
    const KEYS;
    fn write_keys(initial: &Initial, gas: &Gas<'_>);

    const RHO: Key<Expression> = gas::DENSITY.displaces(NOT_MOMENTS)
        => gas.rho;
    const UX: Key<Expression> = gas::UX.displaces(NOT_MOMENTS)
        => gas.u.first();
    const UY: Key<Expression> = gas::UY.displaces(NOT_MOMENTS)
        => gas.u.get(1);
    const UZ: Key<Expression> = gas::UZ.displaces(NOT_MOMENTS)
        => gas.u.get(2);
    // Beside `f`, it belongs to the reduced dimensions.
    const T: Key<Expression> = gas::TEMPERATURE.displaces(&["file"]).changes_meaning_with("f")
        => gas.temperature;
    const P: Key<Expression> = gas::PRESSURE.displaces(NOT_MOMENTS)
        => gas.pressure;
    const F: Key<Expression> =
        Key::new("f", DISTRIBUTION, "Instead of moments: the distribution, in x, y, z, vx, vy and vz.")
        .displaces(&["rho", "ux", "uy", "uz", "p", "file"])
        => initial.distribution();
    const FILE: Key<PathBuf> = Key::new(
            "file",
            PATH,
            "Instead of moments: a table with the columns of final.csv, relative to this file.",
        )
        .displaces(&["rho", "ux", "uy", "uz", "T", "p", "f"])
        => initial.absolute_file().map(|path| Written::Text(path.to_string_lossy().into()));
}

const NOT_MOMENTS: &[&str] = &["f", "file"];
const DISTRIBUTION: Kind<Expression> = Kind::new(read_distribution, json::positive);
const PATH: Kind<PathBuf> =
    Kind::new(|field| read_path(field, "name a table with the columns of final.csv"), json::text);

impl Initial {
    /// A word for the kind of initial state.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Moments { .. } => "moments",
            Self::Distribution { .. } => "distribution",
            Self::File(_) => "file",
        }
    }

    /// Its table. A copy of the case is saved in another folder, from which a relative path leads elsewhere.
    pub(crate) fn absolute_file(&self) -> Option<PathBuf> {
        match self {
            Self::File(path) => Some(std::path::absolute(path).unwrap_or_else(|_| path.clone())),
            Self::Moments { .. } | Self::Distribution { .. } => None,
        }
    }

    fn distribution(&self) -> Option<&Expression> {
        match self {
            Self::Distribution { f, .. } => Some(f),
            Self::Moments { .. } | Self::File(_) => None,
        }
    }

    pub(crate) fn read(table: &Table<'_>, grid: &Velocity, folder: &Path) -> Result<Self> {
        for moment in [RHO, UX, UY, UZ, P] {
            table.at_most_one(FILE.name(), moment.name())?;
            table.at_most_one(F.name(), moment.name())?;
        }
        table.at_most_one(FILE.name(), F.name())?;
        table.at_most_one(FILE.name(), T.name())?;
        if let Some(path) = table.optional(&FILE)? {
            return Ok(Self::File(folder.join(path)));
        }
        let Some(field) = table.field(&F) else {
            return Ok(Self::Moments { state: gas::read_state(table)?, u: gas::read_velocity(table)? });
        };
        if grid.axes.is_empty() {
            let help = "add to [velocity], for example, x = { from = -8, to = 8, nodes = 80 }";
            return Err(field.error("needs an explicit velocity grid", help));
        }
        let temperature = if grid.unresolved() == 0 {
            let message = "with `f`, is the temperature of the reduced dimensions, but there are none";
            table.forbid(T.name(), message, "remove it, or set velocity.reduced")?;
            Expression::constant(1.0)
        } else {
            gas::read_temperature_or_one(table)?
        };
        Ok(Self::Distribution { f: table.value(&F)?, temperature })
    }
}

fn read_distribution(field: &Field<'_>) -> Result<Expression> {
    let dimensions = field.dimensions();
    let is_available = |i: usize| if i < 3 { i < dimensions.space } else { i - 3 < dimensions.velocity };
    field.keep_positive(field.expression(&["x", "y", "z", "vx", "vy", "vz"], is_available)?)
}

/// `help` says what kind of file to name.
pub(crate) fn read_path(field: &Field<'_>, help: &str) -> Result<PathBuf> {
    match field.text()? {
        "" => Err(field.error("is empty", help)),
        path if path.contains(char::is_control) => Err(field.error(
            "has a control character, which a backslash between double quotes makes",
            "write the path with /, or put it in single quotes",
        )),
        path => Ok(path.into()),
    }
}

pub(crate) fn write(initial: &Initial, resolved: usize, reduced: usize) -> Vec<Entry> {
    let gas = match initial {
        Initial::Moments { state, u } => Gas::new(state, &u[..resolved.min(3)]),
        Initial::Distribution { temperature, .. } => {
            Gas { temperature: (reduced > 0).then_some(temperature), ..Gas::default() }
        }
        Initial::File(_) => Gas::default(),
    };
    let mut entries = write_keys(initial, &gas);
    // `f` leads, because it decides what `T` means.
    entries.sort_by_key(|entry| entry.name != F.name());
    entries
}

/// Leaves only the name of the file in the written `[initial]`.
pub(crate) fn strip_folder(table: &mut Entry, initial: &Initial) {
    if let Some(path) = initial.absolute_file()
        && let Some(name) = path.file_name()
        && let Some(entry) = table.get_mut(FILE.name())
    {
        entry.value = Written::Text(name.to_string_lossy().into());
    }
}

/// Without reduced dimensions a `T` from this `round` of overrides can only be a moment, so it outdates `f`.
pub(crate) fn drop_outdated_distribution(tree: &mut Node, round: usize) {
    let has = |name: &str| {
        let count = tree.get(velocity::TABLE.name()).and_then(|table| table.get(name));
        count.is_some_and(|node| !matches!(node.value, Value::Number(0.0)))
    };
    let is_real = tree.get(substance::TABLE.name()).is_some();
    if !(is_real || has(velocity::REDUCED.name()) || has(velocity::INTERNAL.name()))
        && let Some(initial) = tree.get_mut(TABLE.name())
        && initial.get(T.name()).is_some_and(|node| node.round() == round)
    {
        initial.drop_older(F.name(), round);
    }
}
