//! The `[initial]` table, and the gas states that boundaries share with it.

use std::path::{Path, PathBuf};

use crate::expression::Expression;
use crate::names::{AXES, COMPONENTS};
use crate::read::{Field, Result, Table};
use crate::velocity::Velocity;

/// The state at time 0.
#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// A local Maxwellian, in the variables `[x, y, z]`.
    Moments {
        /// The density.
        rho: Expression,
        /// The mean velocity.
        u: [Expression; 3],
        /// The temperature or the pressure.
        thermal: Thermal,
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

/// Either of the two quantities related by p = ρT.
#[derive(Clone, Debug, PartialEq)]
pub enum Thermal {
    /// T.
    Temperature(Expression),
    /// p.
    Pressure(Expression),
}

impl Thermal {
    /// Its key in a case file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Temperature(_) => "T",
            Self::Pressure(_) => "p",
        }
    }

    /// The expression as given.
    pub fn expression(&self) -> &Expression {
        let (Self::Temperature(expression) | Self::Pressure(expression)) = self;
        expression
    }

    /// T at the point `[x, y, z]`, where the density is `rho`.
    pub fn temperature(&self, rho: f64, point: &[f64]) -> f64 {
        match self {
            Self::Temperature(temperature) => temperature.eval(point),
            Self::Pressure(pressure) => pressure.eval(point) / rho,
        }
    }
}

/// How many space axes and resolved velocity axes a case has, which limits what its fields may use.
#[derive(Clone, Copy)]
pub(crate) struct Dimensions {
    pub space: usize,
    pub velocity: usize,
}

impl Dimensions {
    fn profile(self, field: &Field<'_>) -> Result<Expression> {
        field.expression(&AXES, |axis| axis < self.space)
    }

    fn positive_profile(self, field: &Field<'_>) -> Result<Expression> {
        field.keep_positive(self.profile(field)?)
    }

    /// Fails for a nonzero vector component along an axis that velocity space does not resolve.
    pub(crate) fn check_component(self, field: &Field<'_>, axis: usize, value: Option<f64>) -> Result<()> {
        if axis < self.velocity || value == Some(0.0) {
            return Ok(());
        }
        let name = AXES[axis];
        let help = format!("list the axes up to {name} in [velocity], or remove this component");
        Err(field.error(format!("needs a velocity axis `{name}`"), help))
    }

    pub(crate) fn mean_velocity(self, table: &Table<'_>) -> Result<[Expression; 3]> {
        let mut u = [0.0; 3].map(Expression::constant);
        for (axis, key) in COMPONENTS.iter().enumerate() {
            if let Some(field) = table.get(key) {
                let component = self.profile(&field)?;
                self.check_component(&field, axis, component.as_constant())?;
                if axis < self.velocity {
                    u[axis] = component;
                }
            }
        }
        Ok(u)
    }

    pub(crate) fn temperature_or_one(self, table: &Table<'_>) -> Result<Expression> {
        Ok(table.optional("T", |field| self.positive_profile(field))?.unwrap_or(Expression::constant(1.0)))
    }

    pub(crate) fn gas(self, table: &Table<'_>) -> Result<(Expression, [Expression; 3], Thermal)> {
        let rho = self.positive_profile(&table.require("rho", "1")?)?;
        table.at_most_one("T", "p")?;
        let thermal = match table.get("p") {
            Some(field) => Thermal::Pressure(self.positive_profile(&field)?),
            None => Thermal::Temperature(self.positive_profile(&table.require("T", "1 (or give p)")?)?),
        };
        Ok((rho, self.mean_velocity(table)?, thermal))
    }
}

impl Initial {
    /// A word for the kind of initial state.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Moments { .. } => "moments",
            Self::Distribution { .. } => "distribution",
            Self::File(_) => "file",
        }
    }

    pub(crate) fn read(
        table: &Table<'_>,
        dimensions: Dimensions,
        grid: &Velocity,
        folder: &Path,
    ) -> Result<Self> {
        for key in ["rho", "ux", "uy", "uz", "p"] {
            table.at_most_one("file", key)?;
            table.at_most_one("f", key)?;
        }
        table.at_most_one("file", "f")?;
        table.at_most_one("file", "T")?;
        if let Some(field) = table.get("file") {
            return match field.text()? {
                "" => Err(field.error("is empty", "name a table with the columns of final.csv")),
                path if path.contains(char::is_control) => Err(field.error(
                    "has a control character, which a backslash between double quotes makes",
                    "write the path with /, or put it in single quotes",
                )),
                path => Ok(Self::File(folder.join(path))),
            };
        }
        let Some(field) = table.get("f") else {
            let (rho, u, thermal) = dimensions.gas(table)?;
            return Ok(Self::Moments { rho, u, thermal });
        };
        if grid.axes.is_empty() {
            let help = "add to [velocity], for example, x = { from = -8, to = 8, nodes = 80 }";
            return Err(field.error("needs an explicit velocity grid", help));
        }
        if grid.reduced == 0 {
            let message = "with `f`, is the temperature of the reduced dimensions, but there are none";
            table.forbid(&["T"], message, "remove it, or set velocity.reduced")?;
        }
        let available = |i: usize| if i < 3 { i < dimensions.space } else { i - 3 < dimensions.velocity };
        let f = field.keep_positive(field.expression(&["x", "y", "z", "vx", "vy", "vz"], available)?)?;
        Ok(Self::Distribution { f, temperature: dimensions.temperature_or_one(table)? })
    }
}
