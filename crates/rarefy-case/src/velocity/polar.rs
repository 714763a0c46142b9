//! The keys `velocity.angle` and `velocity.speed`: the nodes across the axis of an axisymmetric flow.

use rarefy_grid::VelocityRule;

use super::adjustment::Adjustment;
use super::axis::MOST_GAUSS_NODES;
use crate::error::Result;
use crate::keys::kind::{POSITIVE, count, inline};
use crate::keys::{Field, Key, Raw, Table, keys};
use crate::units::Units;

const MOST_ANGLES: usize = 4096;

pub(crate) const ANGLE: Key<Raw> = Key::new(
    "angle",
    inline("velocity-angle", ANGLE_KEYS),
    "In an axisymmetric flow, the directions of (vy, vz).",
)
.synonyms(&["angles", "omega"]);

pub(crate) const SPEED: Key<Raw> = Key::new(
    "speed",
    inline("velocity-speed", SPEED_KEYS),
    "In an axisymmetric flow, the lengths of (vy, vz), on a Gauss rule.",
)
.synonyms(&["speeds", "zeta"]);

keys! {
    const ANGLE_KEYS;
    pub(crate) fn write_angles(rule: &VelocityRule);

    const ANGLES: Key<usize> = Key::new("nodes", count::<8, MOST_ANGLES>(), "The number of angles in the full circle: a multiple of 4.")
        .required()
        .example("16")
        => Some(rule.nodes());
}

keys! {
    const SPEED_KEYS;
    pub(crate) fn write_speeds(rule: &VelocityRule, units: Units);

    const SPEEDS: Key<usize> = Key::new("nodes", count::<3, MOST_GAUSS_NODES>(), "The number of speeds.")
        .example("8")
        => Some(rule.nodes());
    const TEMPERATURE: Key<f64> = Key::new("T", POSITIVE, "The temperature of the rule's Maxwellian.")
        .default(|| 1.0.into())
        => rule.maxwellian().map(|(_, theta)| units.temperature(theta));
}

pub(crate) fn read_angles(field: &Field<'_>) -> Result<VelocityRule> {
    let table = Table::of(field, ANGLE_KEYS)?;
    let nodes = table.value(&ANGLES)?;
    if !nodes.is_multiple_of(4) {
        let help = format!("each quadrant takes the same number: try {}", nodes.next_multiple_of(4));
        return Err(table.error(ANGLES.name(), "must be a multiple of 4", help));
    }
    Ok(VelocityRule::Angles { nodes })
}

pub(crate) fn read_speeds(field: &Field<'_>) -> Result<VelocityRule> {
    let table = Table::of(field, SPEED_KEYS)?;
    Ok(VelocityRule::Speeds { nodes: table.value(&SPEEDS)?, temperature: table.theta(&TEMPERATURE)? })
}

/// The keys of `velocity.speed` that the case gives, if they are only some.
pub(crate) fn read_speed_adjustment(field: &Field<'_>) -> Result<Adjustment> {
    let table = Table::of(field, SPEED_KEYS)?;
    Ok(Adjustment::polar(table.optional(&SPEEDS)?, table.optional(&TEMPERATURE)?))
}

pub(crate) fn read_angle_adjustment(field: &Field<'_>) -> Result<Adjustment> {
    Ok(Adjustment::polar(Some(read_angles(field)?.nodes()), None))
}
