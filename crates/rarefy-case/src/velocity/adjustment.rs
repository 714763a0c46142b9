//! Keys that are set on an axis whose other values are fitted.

use rarefy_grid::VelocityRule;

use super::axis::{
    AXIS_KEYS, FROM, MEAN, MOST_GAUSS_NODES, MOST_NODES, NODES, RULE, Rule, TEMPERATURE, TO, rule_of,
};
use crate::error::CaseError;
use crate::keys::{Entry, Field, Table};
use crate::units::Units;

/// A midpoint rule that stands in for a Gauss rule reaches this many √T, with nodes this many √T apart.
const REACH: f64 = 6.0;
const SPACING: f64 = 0.75;

/// The keys that a case gives of one axis, in its own units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Adjustment {
    rule: Option<Rule>,
    from: Option<f64>,
    to: Option<f64>,
    nodes: Option<usize>,
    u: Option<f64>,
    temperature: Option<f64>,
}

/// Why an [`Adjustment`] gives no axis.
#[derive(Clone, Debug)]
pub struct Unusable {
    /// Its key, within the axis.
    pub key: &'static str,
    /// What is wrong with that.
    pub message: String,
    /// How to mend it.
    pub help: String,
}

impl Adjustment {
    pub(super) fn polar(nodes: Option<usize>, temperature: Option<f64>) -> Self {
        Self { nodes, temperature, ..Self::default() }
    }

    /// Reads a straight axis.
    pub(super) fn read(field: &Field<'_>) -> Result<Self, CaseError> {
        let table = Table::of(field, AXIS_KEYS)?;
        let given = Self {
            rule: table.optional(&RULE)?,
            from: table.optional(&FROM)?,
            to: table.optional(&TO)?,
            nodes: table.optional(&NODES)?,
            u: table.optional(&MEAN)?,
            temperature: table.optional(&TEMPERATURE)?,
        };
        if let Some(rule) = given.rule.or(given.has_end().then_some(Rule::Midpoint)) {
            rule.refuse_other_keys(&table)?;
        }
        Ok(given)
    }

    /// Whether a straight axis needs nothing from the fit.
    pub(super) fn is_whole(&self, units: Units) -> bool {
        if self.rule.is_none_or(Rule::has_ends) {
            self.has_nodes() && self.from.and(self.to).is_some()
        } else {
            self.is_whole_gauss_rule(units)
        }
    }

    /// In SI units, T has no default.
    pub(super) fn is_whole_gauss_rule(&self, units: Units) -> bool {
        self.has_nodes() && (self.temperature.is_some() || !units.is_si())
    }

    pub(super) fn has_nodes(&self) -> bool {
        self.nodes.is_some()
    }

    fn has_end(&self) -> bool {
        self.from.or(self.to).is_some()
    }

    /// Its keys, if it has any.
    pub(super) fn write(&self) -> Option<Vec<Entry>> {
        let entries = [
            Entry::of(RULE.name(), self.rule),
            Entry::of(FROM.name(), self.from),
            Entry::of(TO.name(), self.to),
            Entry::of(NODES.name(), self.nodes),
            Entry::of(MEAN.name(), self.u),
            Entry::of(TEMPERATURE.name(), self.temperature),
        ];
        (*self != Self::default()).then(|| entries.into_iter().flatten().collect())
    }

    /// The `fitted` axis with these keys. On an axis that `is_mirrored`, one end sets the other too.
    pub fn apply(
        &self,
        fitted: VelocityRule,
        is_mirrored: bool,
        units: Units,
    ) -> Result<VelocityRule, Unusable> {
        let theta = self.temperature.map(|temperature| units.theta(temperature));
        let nodes = self.nodes.unwrap_or(fitted.nodes());
        let Some(fitted_rule) = rule_of(&fitted) else {
            return Ok(match fitted.maxwellian() {
                Some((_, fitted)) => VelocityRule::Speeds { nodes, temperature: theta.unwrap_or(fitted) },
                None => VelocityRule::Angles { nodes },
            });
        };
        let has_maxwellian = self.u.or(self.temperature).is_some();
        let implied = match fitted_rule {
            _ if self.has_end() => Rule::Midpoint,
            Rule::Midpoint if has_maxwellian => Rule::GaussHermite,
            rule => rule,
        };
        match self.rule.unwrap_or(implied) {
            Rule::Midpoint => self.midpoints(fitted, is_mirrored),
            rule => self.gauss_rule(rule, fitted, theta),
        }
    }

    /// Without `nodes` it keeps the fitted spacing.
    fn midpoints(&self, fitted: VelocityRule, is_mirrored: bool) -> Result<VelocityRule, Unusable> {
        let (u, sigma) = centre_and_width(fitted);
        let (lowest, highest) = fitted.ends().unwrap_or((u - REACH * sigma, u + REACH * sigma));
        let spacing = fitted.ends().map_or(SPACING * sigma, |(from, to)| (to - from) / fitted.nodes() as f64);
        let image = |end: Option<f64>| end.filter(|_| is_mirrored).map(|end| -end);
        let from = self.from.or(image(self.to)).unwrap_or(lowest);
        let to = self.to.or(image(self.from)).unwrap_or(highest);
        let key = if self.to.is_some() { TO.name() } else { FROM.name() };
        let refuse = |message: String, help: &str| Err(Unusable { key, message, help: help.into() });
        if to <= from {
            return refuse(format!("gives an axis from {from:?} to {to:?}"), "give from < to");
        }
        // An even count keeps a node off 0, where it would never move.
        let at_fitted_spacing = (2.0 * (0.5 * (to - from) / spacing - 1e-9).ceil()).max(4.0);
        let nodes = self.nodes.map_or(at_fitted_spacing, |nodes| nodes as f64);
        if nodes > MOST_NODES as f64 || !((to - from) / nodes).is_normal() {
            return refuse(
                format!("gives {nodes:e} nodes from {from:?} to {to:?}"),
                "give ends near the velocities of the gas",
            );
        }
        Ok(VelocityRule::Midpoint { from, to, nodes: nodes as usize })
    }

    fn gauss_rule(
        &self,
        rule: Rule,
        fitted: VelocityRule,
        theta: Option<f64>,
    ) -> Result<VelocityRule, Unusable> {
        let (centre, sigma) = centre_and_width(fitted);
        let (u, temperature) = fitted.maxwellian().unwrap_or((centre, sigma * sigma));
        let (u, temperature) = (self.u.unwrap_or(u), theta.unwrap_or(temperature));
        let is_half_range = rule == Rule::HalfRangeHermite;
        let usual = fitted.nodes().next_multiple_of(if is_half_range { 2 } else { 1 }).min(MOST_GAUSS_NODES);
        let nodes = self.nodes.unwrap_or(usual);
        let refuse = |message: String, help: String| Err(Unusable { key: NODES.name(), message, help });
        if nodes > MOST_GAUSS_NODES {
            let help = format!("use fewer, or also set {} = \"{}\"", RULE.name(), Rule::Midpoint.name());
            return refuse(format!("must be at most {MOST_GAUSS_NODES} for the {} rule", rule.name()), help);
        }
        if is_half_range && !nodes.is_multiple_of(2) {
            let help = format!("it counts the nodes of both halves: try {}", nodes + 1);
            return refuse(format!("must be even for the {} rule", rule.name()), help);
        }
        Ok(if is_half_range {
            VelocityRule::HalfRangeHermite { nodes, u, temperature }
        } else {
            VelocityRule::GaussHermite { nodes, u, temperature }
        })
    }
}

/// The u and the √T of the gas that a straight axis is made for.
fn centre_and_width(rule: VelocityRule) -> (f64, f64) {
    let of_interval = rule.ends().map(|(from, to)| (from.midpoint(to), 0.5 * (to - from) / REACH));
    of_interval.or(rule.maxwellian().map(|(u, theta)| (u, theta.sqrt()))).expect("it has one or the other")
}
