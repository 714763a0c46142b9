//! The keys of a straight velocity axis.

use rarefy_grid::VelocityRule;

use crate::error::Result;
use crate::interval;
use crate::keys::kind::{NUMBER, POSITIVE, count, word};
use crate::keys::{Condition, Field, Key, Table, keys};
use crate::names::{from_word, named};
use crate::units::Units;

pub(super) const MOST_NODES: usize = 1 << 24;
/// The most nodes that a Gauss rule may have.
pub const MOST_GAUSS_NODES: usize = 128;

named! {
    pub(super) enum Rule {
        Midpoint = "midpoint",
        GaussHermite = "gauss-hermite",
        HalfRangeHermite = "half-range-hermite",
    }
}

keys! {
    pub(super) const AXIS_KEYS;
    pub(super) fn write_axis(axis: &VelocityRule, units: Units);

    pub(super) const RULE: Key<Rule> = Key::new("rule", word(), "The quadrature rule.")
        .default(|| DEFAULT_RULE.into())
        => rule_of(axis).filter(|&rule| rule != DEFAULT_RULE);
    pub(super) const FROM: Key<f64> = Key::new("from", NUMBER, "The lower end, for the midpoint rule.")
        .example("-8")
        .applies_if(HAS_ENDS)
        => axis.ends().map(|(from, _)| from);
    pub(super) const TO: Key<f64> = Key::new("to", NUMBER, "The upper end, for the midpoint rule.")
        .example("8")
        .applies_if(HAS_ENDS)
        => axis.ends().map(|(_, to)| to);
    pub(super) const NODES: Key<usize> = Key::new("nodes", count::<3, MOST_NODES>(), "The number of nodes.")
        .example("80")
        => Some(axis.nodes());
    pub(super) const MEAN: Key<f64> = Key::new("u", NUMBER, "The mean of a Hermite rule's Maxwellian.")
        .default(|| 0.0.into())
        .applies_if(HAS_MAXWELLIAN)
        => axis.maxwellian().map(|(u, _)| u);
    pub(super) const TEMPERATURE: Key<f64> = Key::new("T", POSITIVE, "The temperature of a Hermite rule's Maxwellian.")
        .default(|| 1.0.into())
        .applies_if(HAS_MAXWELLIAN)
        => axis.maxwellian().map(|(_, theta)| units.temperature(theta));
}

const DEFAULT_RULE: Rule = Rule::Midpoint;
const HERMITE_NODES: Key<usize> = NODES.narrowed(count::<3, MOST_GAUSS_NODES>()).example("12");
const HAS_ENDS: Condition =
    Condition { choice: RULE.name(), holds: |word| from_word(word).is_none_or(Rule::has_ends) };
const HAS_MAXWELLIAN: Condition =
    Condition { choice: RULE.name(), holds: |word| !from_word(word).is_some_and(Rule::has_ends) };

impl Rule {
    /// Fails if the `table` of an axis has keys of another rule.
    pub(super) fn refuse_other_keys(self, table: &Table<'_>) -> Result<()> {
        let message = format!("does not apply to the {} rule", self.name());
        let help = "the midpoint rule takes from and to; the Hermite rules take u and T";
        table.refuse_unusable(&RULE, self, &message, help)
    }

    /// Whether an interval places its nodes. If not, a Maxwellian does.
    pub(super) fn has_ends(self) -> bool {
        match self {
            Self::Midpoint => true,
            Self::GaussHermite | Self::HalfRangeHermite => false,
        }
    }
}

pub(super) fn rule_of(axis: &VelocityRule) -> Option<Rule> {
    match axis {
        VelocityRule::Midpoint { .. } => Some(Rule::Midpoint),
        VelocityRule::GaussHermite { .. } => Some(Rule::GaussHermite),
        VelocityRule::HalfRangeHermite { .. } => Some(Rule::HalfRangeHermite),
        VelocityRule::Angles { .. } | VelocityRule::Speeds { .. } => None,
    }
}

pub(super) fn read_axis(field: &Field<'_>) -> Result<VelocityRule> {
    let table = Table::of(field, AXIS_KEYS)?;
    let rule = table.value(&RULE)?;
    rule.refuse_other_keys(&table)?;
    match rule {
        Rule::Midpoint => {
            let nodes = table.value(&NODES)?;
            let (from, to) = interval::read(&table, &FROM, &TO, nodes)?;
            Ok(VelocityRule::Midpoint { from, to, nodes })
        }
        Rule::GaussHermite => Ok(VelocityRule::GaussHermite {
            nodes: table.value(&HERMITE_NODES)?,
            u: table.value(&MEAN)?,
            temperature: table.theta(&TEMPERATURE)?,
        }),
        Rule::HalfRangeHermite => {
            let nodes = table.value(&HERMITE_NODES)?;
            let u = table.value(&MEAN)?;
            let temperature = table.theta(&TEMPERATURE)?;
            if !nodes.is_multiple_of(2) {
                let help = format!("it counts the nodes of both halves: try {}", nodes + 1);
                return Err(table.error(NODES.name(), "must be even for a half-range rule", help));
            }
            Ok(VelocityRule::HalfRangeHermite { nodes, u, temperature })
        }
    }
}
