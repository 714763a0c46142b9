//! The `[velocity]` table.

use crate::names::{AXES, named};
use crate::read::{Field, Result, Table, interval};

pub(crate) const AXIS_KEYS: [&str; 6] = ["rule", "from", "to", "nodes", "u", "T"];
pub(crate) const MOST_REDUCED: usize = 2;
pub(crate) const MOST_NODES: usize = 1 << 24;
const MOST_HERMITE_NODES: usize = 128;

/// The velocity grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Velocity {
    /// x, then y and z; empty if they are to be fitted to the data.
    pub axes: Vec<VelocityAxis>,
    /// Further dimensions, integrated out.
    pub reduced: usize,
}

/// The quadrature rule along one velocity axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VelocityAxis {
    /// Midpoints of equal bins.
    Midpoint {
        /// The lower end.
        from: f64,
        /// The upper end.
        to: f64,
        /// The number of bins.
        nodes: usize,
    },
    /// The Gauss rule of a Maxwellian.
    GaussHermite {
        /// The number of nodes.
        nodes: usize,
        /// The Maxwellian's mean.
        u: f64,
        /// The Maxwellian's variance.
        temperature: f64,
    },
    /// The Gauss rules of the two halves of a Maxwellian.
    HalfRangeHermite {
        /// The number of nodes in both halves together; even.
        nodes: usize,
        /// The Maxwellian's mean.
        u: f64,
        /// The Maxwellian's variance.
        temperature: f64,
    },
}

named! {
    pub(crate) enum Rule {
        Midpoint = "midpoint",
        GaussHermite = "gauss-hermite",
        HalfRangeHermite = "half-range-hermite",
    }
}

impl Rule {
    pub(crate) fn unusable_keys(self) -> &'static [&'static str] {
        if self == Self::Midpoint { &["u", "T"] } else { &["from", "to"] }
    }
}

impl VelocityAxis {
    /// The word for its `rule` in a case file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Midpoint { .. } => Rule::Midpoint.name(),
            Self::GaussHermite { .. } => Rule::GaussHermite.name(),
            Self::HalfRangeHermite { .. } => Rule::HalfRangeHermite.name(),
        }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        match *self {
            Self::Midpoint { nodes, .. }
            | Self::GaussHermite { nodes, .. }
            | Self::HalfRangeHermite { nodes, .. } => nodes,
        }
    }

    fn read(field: &Field<'_>) -> Result<Self> {
        let table = field.table(&AXIS_KEYS)?;
        let rule = table.optional("rule", Field::word)?.unwrap_or(Rule::Midpoint);
        table.forbid(
            rule.unusable_keys(),
            &format!("does not apply to the {} rule", rule.name()),
            "the midpoint rule takes from and to; the Hermite rules take u and T",
        )?;
        if rule == Rule::Midpoint {
            let nodes = table.require("nodes", "80")?.count(3..=MOST_NODES)?;
            let (from, to) = interval(&table, nodes, ["-8", "8"])?;
            return Ok(Self::Midpoint { from, to, nodes });
        }
        let nodes = table.require("nodes", "12")?.count(3..=MOST_HERMITE_NODES)?;
        let u = table.optional("u", Field::number)?.unwrap_or(0.0);
        let temperature = table.optional("T", Field::positive)?.unwrap_or(1.0);
        if rule == Rule::GaussHermite {
            Ok(Self::GaussHermite { nodes, u, temperature })
        } else if nodes.is_multiple_of(2) {
            Ok(Self::HalfRangeHermite { nodes, u, temperature })
        } else {
            let help = format!("it counts the nodes of both halves: try {}", nodes + 1);
            Err(table.error("nodes", "must be even for a half-range rule", help))
        }
    }
}

impl Velocity {
    /// The number of resolved axes, once fitted to `space` space axes.
    pub(crate) fn resolved(&self, space: usize) -> usize {
        if self.axes.is_empty() { space } else { self.axes.len() }
    }

    pub(crate) fn read(table: &Table<'_>, space: usize) -> Result<Self> {
        let mut axes = Vec::new();
        let mut total = 1_usize;
        for field in table.axes()? {
            let axis = VelocityAxis::read(&field)?;
            total = total.saturating_mul(axis.nodes());
            if total > MOST_NODES {
                let message = format!("brings the velocity grid to more than {MOST_NODES} nodes");
                return Err(field.error(message, "use fewer nodes"));
            }
            axes.push(axis);
        }
        let reduced = table.optional("reduced", |field| field.count(0..=MOST_REDUCED))?.unwrap_or(0);
        let velocity = Self { axes, reduced };
        let resolved = velocity.resolved(space);
        if resolved < space {
            let help = "give a velocity axis for each space axis, or none to have them fitted";
            return Err(table.error(AXES[resolved], "is missing, but space has this axis", help));
        }
        if resolved + reduced > 3 {
            let message = format!("{resolved} resolved and {reduced} reduced dimensions make more than 3");
            return Err(table.error("reduced", message, format!("use at most {}", 3 - resolved)));
        }
        Ok(velocity)
    }
}
