//! The `[collision]` table.

use crate::expression::Expression;
use crate::names::named;
use crate::read::{Field, Result, Table};
use crate::velocity::Velocity;

/// The collision term, (ν/ε)(equilibrium − f).
#[derive(Clone, Debug, PartialEq)]
pub struct Collision {
    /// What f relaxes to.
    pub model: Model,
    /// The Knudsen number ε; infinite if left out, which only [`Model::None`] allows.
    pub epsilon: f64,
    /// ν, in the variables `[rho, T]`.
    pub frequency: Expression,
    /// How the Maxwellian is put on the grid.
    pub equilibrium: Equilibrium,
    /// The Prandtl number, for the models that have one to set.
    pub prandtl: f64,
}

named! {
    /// A collision model.
    pub enum Model {
        /// Relaxation to the local Maxwellian.
        Bgk = "bgk",
        /// Relaxation to the linearized Maxwellian.
        LinearizedBgk = "linearized-bgk",
        /// BGK with a heat-flux correction.
        Shakhov = "shakhov",
        /// Relaxation to an anisotropic Gaussian.
        EsBgk = "es-bgk",
        /// Free flight.
        None = "none",
    }
}

named! {
    /// A discrete Maxwellian.
    pub enum Equilibrium {
        /// Has exactly the discrete moments of f.
        Conservative = "conservative",
        /// The continuous Maxwellian's values at the nodes.
        Sampled = "sampled",
    }
}

impl Model {
    /// Whether [`Collision::prandtl`] applies.
    pub fn has_prandtl(self) -> bool {
        matches!(self, Self::Shakhov | Self::EsBgk)
    }
}

impl Collision {
    pub(crate) fn read(table: &Table<'_>, velocity: &Velocity, space: usize) -> Result<Self> {
        let model = table.optional("model", Field::word)?.unwrap_or(Model::Bgk);
        let epsilon = match model {
            Model::None => table.optional("epsilon", Field::positive)?.unwrap_or(f64::INFINITY),
            _ => table.require("epsilon", "1e-3")?.positive()?,
        };
        let frequency = table
            .optional("frequency", |field| field.keep_positive(field.expression(&["rho", "T"], |_| true)?))?
            .unwrap_or(Expression::constant(1.0));
        let equilibrium = table.optional("equilibrium", Field::word)?.unwrap_or(Equilibrium::Conservative);
        if equilibrium == Equilibrium::Sampled && model != Model::Bgk {
            let message = format!("`sampled` needs the bgk model, not {}", model.name());
            return Err(table.error("equilibrium", message, "use \"conservative\""));
        }
        if !model.has_prandtl() {
            let message = format!("does not apply to the model {}", model.name());
            table.forbid(&["prandtl"], &message, "remove it, or use the model shakhov or es-bgk")?;
        }
        let prandtl = table.optional("prandtl", Field::positive)?.unwrap_or(2.0 / 3.0);

        let dimensions = velocity.resolved(space) + velocity.reduced;
        if model == Model::EsBgk && dimensions < 2 {
            let help = "add a velocity axis, or set velocity.reduced = 2";
            return Err(table.error("model", "es-bgk needs at least 2 velocity dimensions", help));
        }
        if model == Model::EsBgk && prandtl < (dimensions - 1) as f64 / dimensions as f64 {
            let least = format!("{}/{dimensions}", dimensions - 1);
            let message = format!("must be at least {least} for es-bgk in {dimensions} velocity dimensions");
            return Err(table.error("prandtl", message, format!("use \"{least}\" or more, or shakhov")));
        }
        if model == Model::Shakhov && velocity.axes.iter().any(|axis| axis.nodes() < 5) {
            let message = "shakhov needs at least 5 nodes on each velocity axis";
            return Err(table.error(
                "model",
                message,
                "add velocity nodes, so that they resolve the heat flux",
            ));
        }
        Ok(Self { model, epsilon, frequency, equilibrium, prandtl })
    }
}
