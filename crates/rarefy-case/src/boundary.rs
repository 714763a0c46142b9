//! The `[boundary]` table.

use crate::expression::Expression;
use crate::initial::{Dimensions, Thermal};
use crate::names::{AXES, COMPONENTS, named};
use crate::read::{Field, Result, Table};
use crate::tree::Value;

/// The condition at one end of a space axis. Expressions are in the variables `[x, y, z]`.
#[derive(Clone, Debug, PartialEq)]
pub enum Boundary {
    /// Copies the last cell.
    Outflow,
    /// Joins the two ends.
    Periodic,
    /// Reflects like a mirror.
    Specular,
    /// Maxwell's wall, which re-emits part of the gas in equilibrium and mirrors the rest.
    Wall {
        /// The wall's temperature.
        temperature: Expression,
        /// The wall's velocity; its normal component is 0.
        u: [Expression; 3],
        /// The re-emitted fraction.
        accommodation: f64,
    },
    /// Lets in a given Maxwellian.
    Inflow {
        /// Its density.
        rho: Expression,
        /// Its mean velocity.
        u: [Expression; 3],
        /// Its temperature or pressure.
        thermal: Thermal,
    },
}

named! {
    pub(crate) enum Kind {
        Outflow = "outflow",
        Periodic = "periodic",
        Specular = "specular",
        Wall = "wall",
        Inflow = "inflow",
    }
}

pub(crate) const KEYS: [&str; 8] = ["type", "rho", "ux", "uy", "uz", "T", "p", "accommodation"];

impl Kind {
    pub(crate) fn unusable_keys(self) -> &'static [&'static str] {
        match self {
            Self::Wall => &["rho", "p"],
            Self::Inflow => &["accommodation"],
            Self::Outflow | Self::Periodic | Self::Specular => &KEYS[1..],
        }
    }
}

impl Boundary {
    /// The word for its `type` in a case file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Outflow => Kind::Outflow.name(),
            Self::Periodic => Kind::Periodic.name(),
            Self::Specular => Kind::Specular.name(),
            Self::Wall { .. } => Kind::Wall.name(),
            Self::Inflow { .. } => Kind::Inflow.name(),
        }
    }

    /// The lower and upper condition of each space axis.
    pub(crate) fn read_all(table: &Table<'_>, dimensions: Dimensions) -> Result<Vec<[Self; 2]>> {
        let mut all = Vec::new();
        for (axis, name) in AXES.into_iter().enumerate() {
            let keys = [format!("{name}_lower"), format!("{name}_upper")];
            if axis >= dimensions.space {
                let message = format!("needs a space axis `{name}`");
                table.forbid(
                    &[name, &keys[0], &keys[1]],
                    &message,
                    "remove it, or add the axis to [space]",
                )?;
                continue;
            }
            let read = |key: &str| table.optional(key, |field| Self::read(field, axis, dimensions));
            let both = read(name)?.unwrap_or(Self::Outflow);
            let ends = [read(&keys[0])?.unwrap_or(both.clone()), read(&keys[1])?.unwrap_or(both)];
            if (ends[0] == Self::Periodic) != (ends[1] == Self::Periodic) {
                let newest = |key: &&String| table.get(key).map(|field| field.node.round());
                let key = keys.iter().max_by_key(newest).unwrap_or(&keys[0]);
                let help = format!("set {name} = \"periodic\" alone, or give both ends another type");
                return Err(table.error(key, format!("only one end of {name} is periodic"), help));
            }
            all.push(ends);
        }
        Ok(all)
    }

    fn read(field: &Field<'_>, axis: usize, dimensions: Dimensions) -> Result<Self> {
        let (kind, table): (Kind, _) = if matches!(field.node.value, Value::Table(_)) {
            let table = field.table(&KEYS)?;
            (table.require("type", "\"wall\"")?.word()?, table)
        } else {
            (field.word()?, field.empty_table())
        };
        let message = format!("does not apply to a boundary of type {}", kind.name());
        table.forbid(kind.unusable_keys(), &message, "remove it, or change the type")?;
        Ok(match kind {
            Kind::Outflow => Self::Outflow,
            Kind::Periodic => Self::Periodic,
            Kind::Specular => Self::Specular,
            Kind::Inflow => {
                let (rho, u, thermal) = dimensions.gas(&table)?;
                Self::Inflow { rho, u, thermal }
            }
            Kind::Wall => {
                let u = dimensions.mean_velocity(&table)?;
                if u[axis].as_constant() != Some(0.0) {
                    let help = "remove this component; to let gas in, use the type inflow";
                    return Err(table.error(COMPONENTS[axis], "a wall cannot have a normal velocity", help));
                }
                let accommodation = table.optional("accommodation", Field::number)?.unwrap_or(1.0);
                if !(0.0..=1.0).contains(&accommodation) {
                    let message = format!("must lie between 0 and 1, but is {accommodation:?}");
                    return Err(table.error(
                        "accommodation",
                        message,
                        "0 is a mirror and 1 is fully diffuse",
                    ));
                }
                Self::Wall { temperature: dimensions.temperature_or_one(&table)?, u, accommodation }
            }
        })
    }
}
