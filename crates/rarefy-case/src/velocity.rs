//! The `[velocity]` table.

use rarefy_grid::VelocityRule;

use crate::error::Result;
use crate::keys::kind::{NUMBER, POSITIVE, count, inline, section, word};
use crate::keys::{Condition, Field, Key, Raw, Table, Written, keys};
use crate::names::{AXES, from_word, named};
use crate::space::Space;
use crate::substance::{INTERNAL_COUNT, Substance};
use crate::units::Units;
use crate::{interval, polar};

const MOST_REDUCED: usize = 2;
const MOST_NODES: usize = 1 << 24;
const MOST_HERMITE_NODES: usize = 128;

/// The velocity grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Velocity {
    /// x, then y and z or else the angles and the speeds; empty if they are to be fitted to the data.
    pub axes: Vec<VelocityRule>,
    /// Further dimensions, integrated out.
    pub reduced: usize,
    /// The number of dimensions in all, if that is known while the axes are still to be fitted.
    pub dimensions: Option<usize>,
    /// The degrees of freedom besides translation.
    pub internal: usize,
    /// While the axes are still to be fitted, the number that data from outside the case move along.
    pub moving: usize,
}

named! {
    enum Rule {
        Midpoint = "midpoint",
        GaussHermite = "gauss-hermite",
        HalfRangeHermite = "half-range-hermite",
    }
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("velocity", section(KEYS), "The velocity grid. Without axes it is fitted to the data.");

keys! {
    const KEYS;
    pub(crate) fn write(velocity: &Velocity, units: Units);

    const X: Key<Raw> = axis("x")
        => velocity.axes.first().map(|axis| write_axis(axis, units));
    const Y: Key<Raw> = axis("y")
        => velocity.axes.get(1).filter(|_| !velocity.is_polar()).map(|axis| write_axis(axis, units));
    const Z: Key<Raw> = axis("z")
        => velocity.axes.get(2).filter(|_| !velocity.is_polar()).map(|axis| write_axis(axis, units));
    const ANGLE: Key<Raw> = polar::ANGLE
        => velocity.axes.get(1).filter(|_| velocity.is_polar()).map(polar::write_angles);
    const SPEED: Key<Raw> = polar::SPEED
        => velocity.axes.get(2).filter(|_| velocity.is_polar()).map(|rule| polar::write_speeds(rule, units));
    pub(crate) const REDUCED: Key<usize> =
        Key::new("reduced", count::<0, MOST_REDUCED>(), "Further velocity dimensions, integrated out.")
        .default(|| Written::Count(0))
        .displaces(&["dimensions"])
        => Some(velocity.reduced).filter(|_| velocity.dimensions.is_none() && !units.is_si());
    const DIMENSIONS: Key<usize> =
        Key::new("dimensions", count::<1, 3>(), "Instead of reduced: the number of velocity dimensions in all.")
        .instead_of("reduced")
        => velocity.dimensions.filter(|_| !units.is_si());
    pub(crate) const INTERNAL: Key<usize> =
        Key::new("internal", INTERNAL_COUNT, "The degrees of freedom besides translation, such as 2 for a diatomic gas.")
        .default(|| Written::Count(0))
        => Some(velocity.internal).filter(|&internal| internal > 0 && !units.is_si());
}

const fn axis(name: &'static str) -> Key<Raw> {
    Key::new(name, inline("velocity-axis", AXIS_KEYS), "The nodes along a velocity axis.")
}

keys! {
    const AXIS_KEYS;
    fn write_axis(axis: &VelocityRule, units: Units);

    const RULE: Key<Rule> = Key::new("rule", word(), "The quadrature rule.")
        .default(|| DEFAULT_RULE.into())
        => rule_of(axis).filter(|&rule| rule != DEFAULT_RULE);
    const FROM: Key<f64> = Key::new("from", NUMBER, "The lower end, for the midpoint rule.")
        .example("-8")
        .applies_if(HAS_ENDS)
        => axis.ends().map(|(from, _)| from);
    const TO: Key<f64> = Key::new("to", NUMBER, "The upper end, for the midpoint rule.")
        .example("8")
        .applies_if(HAS_ENDS)
        => axis.ends().map(|(_, to)| to);
    const NODES: Key<usize> = Key::new("nodes", count::<3, MOST_NODES>(), "The number of nodes.")
        .required()
        .example("80")
        => Some(axis.nodes());
    const MEAN: Key<f64> = Key::new("u", NUMBER, "The mean of a Hermite rule's Maxwellian.")
        .default(|| 0.0.into())
        .applies_if(HAS_MAXWELLIAN)
        => axis.maxwellian().map(|(u, _)| u);
    const TEMPERATURE: Key<f64> = Key::new("T", POSITIVE, "The temperature of a Hermite rule's Maxwellian.")
        .default(|| 1.0.into())
        .applies_if(HAS_MAXWELLIAN)
        => axis.maxwellian().map(|(_, theta)| units.temperature(theta));
}

const POLAR_AXES: [Key<Raw>; 3] = [X, ANGLE, SPEED];
const DEFAULT_RULE: Rule = Rule::Midpoint;
const HERMITE_NODES: Key<usize> = NODES.narrowed(count::<3, MOST_HERMITE_NODES>()).example("12");
const HAS_ENDS: Condition =
    Condition { choice: RULE.name(), holds: |word| from_word(word).is_none_or(Rule::has_ends) };
const HAS_MAXWELLIAN: Condition =
    Condition { choice: RULE.name(), holds: |word| !from_word(word).is_some_and(Rule::has_ends) };

impl Rule {
    /// Whether an interval places its nodes. If not, a Maxwellian does.
    fn has_ends(self) -> bool {
        match self {
            Self::Midpoint => true,
            Self::GaussHermite | Self::HalfRangeHermite => false,
        }
    }
}

fn rule_of(axis: &VelocityRule) -> Option<Rule> {
    match axis {
        VelocityRule::Midpoint { .. } => Some(Rule::Midpoint),
        VelocityRule::GaussHermite { .. } => Some(Rule::GaussHermite),
        VelocityRule::HalfRangeHermite { .. } => Some(Rule::HalfRangeHermite),
        VelocityRule::Angles { .. } | VelocityRule::Speeds { .. } => None,
    }
}

fn read_axis(field: &Field<'_>) -> Result<VelocityRule> {
    let table = Table::of(field, AXIS_KEYS)?;
    let rule = table.value(&RULE)?;
    let message = format!("does not apply to the {} rule", rule.name());
    let help = "the midpoint rule takes from and to; the Hermite rules take u and T";
    table.refuse_unusable(&RULE, rule, &message, help)?;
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

fn cartesian_fields<'a>(table: &Table<'a>) -> Result<Vec<Field<'a>>> {
    for key in [ANGLE, SPEED] {
        let help = "give y and z instead, or drop the grid with velocity = {} to have it fitted";
        table.forbid(key.name(), "needs space.geometry = \"axisymmetric\"", help)?;
    }
    table.axes(&[X, Y, Z])
}

/// All three axes of a polar grid, or none.
fn polar_fields<'a>(table: &Table<'a>) -> Result<Vec<Field<'a>>> {
    for key in [Y, Z] {
        let help = "give x, angle and speed, or drop the grid with velocity = {} to have it fitted";
        table.forbid(key.name(), "is not an axis of an axisymmetric flow, whose grid is polar", help)?;
    }
    if table.value(&REDUCED)? > 0 {
        let message = "must be 0, since an axisymmetric flow resolves all three components";
        return Err(table.error(
            REDUCED.name(),
            message,
            "remove it; a polyatomic gas takes velocity.internal",
        ));
    }
    let fields: Vec<_> = POLAR_AXES.iter().filter_map(|key| table.field(key)).collect();
    match POLAR_AXES.iter().find(|key| table.field(key).is_none()) {
        Some(key) if !fields.is_empty() => {
            let help = "give all of x, angle = { nodes = 16 } and speed = { nodes = 8, T = 1 }, \
                        or none to have them fitted";
            Err(table.error(key.name(), "is missing", help))
        }
        _ => Ok(fields),
    }
}

impl Velocity {
    /// The number of resolved axes, where a grid that is left to be fitted gets `fitted` of them.
    pub(crate) fn resolved(&self, fitted: usize) -> usize {
        if self.axes.is_empty() { fitted.max(self.moving) } else { self.axes.len() }
    }

    /// Whether it has the angles and the speeds of an axisymmetric flow.
    pub fn is_polar(&self) -> bool {
        self.axes.get(1).is_some_and(|rule| rule.is_angles())
    }

    /// The key of an axis in `[velocity]`.
    pub fn axis_name(&self, axis: usize) -> &'static str {
        if self.is_polar() { POLAR_AXES[axis].name() } else { AXES[axis] }
    }

    pub(crate) fn read(table: &Table<'_>, mesh: &Space, gas: Option<&Substance>) -> Result<Self> {
        let space = mesh.axes.len();
        let is_polar = mesh.geometry.is_axisymmetric();
        let fields = if is_polar { polar_fields(table)? } else { cartesian_fields(table)? };
        let readers =
            if is_polar { [read_axis, polar::read_angles, polar::read_speeds] } else { [read_axis as _; 3] };
        let mut axes = Vec::new();
        let mut total = 1_usize;
        for (field, read) in fields.into_iter().zip(readers) {
            let axis = read(&field)?;
            total = total.saturating_mul(axis.nodes());
            if total > MOST_NODES {
                let message = format!("brings the velocity grid to more than {MOST_NODES} nodes");
                return Err(field.error(message, "use fewer nodes"));
            }
            axes.push(axis);
        }
        table.at_most_one(REDUCED.name(), DIMENSIONS.name())?;
        let reduced = table.value(&REDUCED)?;
        let internal = table.value(&INTERNAL)?;
        let mut velocity =
            Self { axes, reduced, dimensions: table.optional(&DIMENSIONS)?, internal, moving: 0 };
        if let Some(gas) = gas {
            velocity.follow(table, gas, space)?;
        }
        let resolved = velocity.resolved(space);
        if resolved < space {
            let help = "give a velocity axis for each space axis, or none to have them fitted";
            return Err(table.error(AXES[resolved], "is missing, but space has this axis", help));
        }
        if resolved + reduced > 3 {
            let message = format!("{resolved} resolved and {reduced} reduced dimensions make more than 3");
            return Err(table.error(REDUCED.name(), message, format!("use at most {}", 3 - resolved)));
        }
        if !velocity.axes.is_empty() {
            velocity.resolve(table, resolved)?;
            velocity.dimensions = None;
        }
        Ok(velocity)
    }

    /// The degrees of freedom that have no axis. The solver treats them all alike.
    pub fn unresolved(&self) -> usize {
        self.reduced + self.internal
    }

    /// Takes the degrees of freedom of a real gas. The table may repeat them, but not change them.
    fn follow(&mut self, table: &Table<'_>, gas: &Substance, space_axes: usize) -> Result<()> {
        let message = "does not go with [gas], which moves in all three dimensions";
        if self.resolved(space_axes) + self.reduced != AXES.len() {
            table.forbid(REDUCED.name(), message, "remove it")?;
        }
        if self.dimensions != Some(AXES.len()) {
            table.forbid(DIMENSIONS.name(), message, "remove it")?;
        }
        if self.internal != gas.internal {
            let message = format!("differs from the {} of [gas]", gas.internal);
            table.forbid(INTERNAL.name(), &message, "remove it, and set gas.internal to change the gas")?;
        }
        self.dimensions = Some(AXES.len());
        self.internal = gas.internal;
        Ok(())
    }

    /// Integrates out the dimensions that are left, if so many have axes.
    pub(crate) fn resolve(&mut self, table: &Table<'_>, resolved: usize) -> Result<()> {
        let dimensions = self.dimensions.unwrap_or((resolved + self.reduced).min(AXES.len()));
        self.reduced = dimensions.checked_sub(resolved).ok_or_else(|| {
            let message = format!("is {dimensions}, but the grids or the motion of the gas need {resolved}");
            table.error(DIMENSIONS.name(), message, format!("use {resolved} or more"))
        })?;
        Ok(())
    }

    /// Fills in the axes of a grid that was left to be fitted.
    ///
    /// The variance of a Gauss rule moves by round-off, to one that a temperature in these `units` gives exactly.
    pub fn fill(&mut self, axes: Vec<VelocityRule>, units: Units) {
        self.axes = axes;
        for rule in &mut self.axes {
            if let VelocityRule::GaussHermite { temperature, .. }
            | VelocityRule::HalfRangeHermite { temperature, .. }
            | VelocityRule::Speeds { temperature, .. } = rule
            {
                *temperature = units.theta(units.temperature(*temperature));
            }
        }
        self.moving = 0;
        self.dimensions = None;
    }
}
