//! The `[velocity]` table.

use rarefy_grid::VelocityRule;

use super::adjustment::Adjustment;
use super::axis::{AXIS_KEYS, MOST_NODES, read_axis, write_axis};
use super::polar;
use crate::error::Result;
use crate::keys::kind::{count, inline, section};
use crate::keys::{Entry, Field, Key, Raw, Table, Written, keys};
use crate::names::AXES;
use crate::space::Space;
use crate::substance::{INTERNAL_COUNT, Substance};
use crate::units::Units;

const MOST_REDUCED: usize = 2;

/// The velocity grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Velocity {
    /// x, then y and z or else the angles and the speeds; empty if they are to be fitted to the data.
    pub axes: Vec<VelocityRule>,
    /// While the axes are still to be fitted, the keys that the case gives of each.
    pub adjustments: [Adjustment; 3],
    /// Whether it has the angles and the speeds of an axisymmetric flow.
    is_polar: bool,
    /// Further dimensions, integrated out.
    pub reduced: usize,
    /// The number of dimensions in all, if that is known while the axes are still to be fitted.
    pub dimensions: Option<usize>,
    /// The degrees of freedom besides translation.
    pub internal: usize,
    /// While the axes are still to be fitted, the number that data from outside the case move along.
    pub moving: usize,
}

pub(crate) const TABLE: Key<Raw> = Key::new(
    "velocity",
    section(KEYS),
    "The velocity grid. Whatever is left out of its axes is fitted to the data.",
);

keys! {
    const KEYS;
    pub(crate) fn write(velocity: &Velocity, units: Units);

    const X: Key<Raw> = axis("x")
        => velocity.write_axis(0, |rule| write_axis(rule, units));
    const Y: Key<Raw> = axis("y")
        => velocity.write_axis(1, |rule| write_axis(rule, units)).filter(|_| !velocity.is_polar);
    const Z: Key<Raw> = axis("z")
        => velocity.write_axis(2, |rule| write_axis(rule, units)).filter(|_| !velocity.is_polar);
    const ANGLE: Key<Raw> = polar::ANGLE
        => velocity.write_axis(1, polar::write_angles).filter(|_| velocity.is_polar);
    const SPEED: Key<Raw> = polar::SPEED
        => velocity.write_axis(2, |rule| polar::write_speeds(rule, units)).filter(|_| velocity.is_polar);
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

const POLAR_AXES: [Key<Raw>; 3] = [X, ANGLE, SPEED];

/// What the case gives for each axis.
fn axis_fields<'a>(table: &Table<'a>, is_polar: bool) -> Result<[Option<Field<'a>>; 3]> {
    if !is_polar {
        for key in [ANGLE, SPEED] {
            let help = "give y and z instead, or drop the grid with velocity = {} to have it fitted";
            table.forbid(key.name(), "needs space.geometry = \"axisymmetric\"", help)?;
        }
        return Ok([X, Y, Z].map(|key| table.field(&key)));
    }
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
    Ok(POLAR_AXES.map(|key| table.field(&key)))
}

fn read_adjustments(fields: &[Option<Field<'_>>; 3], is_polar: bool) -> Result<[Adjustment; 3]> {
    let readers = if is_polar {
        [Adjustment::read, polar::read_angle_adjustment, polar::read_speed_adjustment]
    } else {
        [Adjustment::read as _; 3]
    };
    let mut adjustments = [Adjustment::default(); 3];
    for ((adjustment, field), read) in adjustments.iter_mut().zip(fields).zip(readers) {
        *adjustment = field.as_ref().map(read).transpose()?.unwrap_or_default();
    }
    Ok(adjustments)
}

fn read_axes(fields: &[Option<Field<'_>>; 3], is_polar: bool) -> Result<Vec<VelocityRule>> {
    let readers =
        if is_polar { [read_axis, polar::read_angles, polar::read_speeds] } else { [read_axis as _; 3] };
    let mut axes = Vec::new();
    let mut total = 1_usize;
    for (field, read) in fields.iter().flatten().zip(readers) {
        let axis = read(field)?;
        total = total.saturating_mul(axis.nodes());
        if total > MOST_NODES {
            let message = format!("brings the velocity grid to more than {MOST_NODES} nodes");
            return Err(field.error(message, "use fewer nodes"));
        }
        axes.push(axis);
    }
    Ok(axes)
}

impl Velocity {
    /// The number of resolved axes, where a grid that is left to be fitted gets `fitted` of them.
    pub(crate) fn resolved(&self, fitted: usize) -> usize {
        if self.axes.is_empty() { fitted.max(self.moving).max(self.adjusted()) } else { self.axes.len() }
    }

    /// The number of axes up to the last one that has an adjustment.
    pub(crate) fn adjusted(&self) -> usize {
        self.adjustments.iter().rposition(|given| *given != Adjustment::default()).map_or(0, |last| last + 1)
    }

    /// The key of an axis in `[velocity]`.
    pub fn axis_name(&self, axis: usize) -> &'static str {
        if self.is_polar { POLAR_AXES[axis].name() } else { AXES[axis] }
    }

    /// The keys of an axis: all of them from `whole`, or those that are set on one that is to be fitted.
    fn write_axis(&self, axis: usize, whole: impl Fn(&VelocityRule) -> Vec<Entry>) -> Option<Vec<Entry>> {
        self.axes.get(axis).map(whole).or_else(|| self.adjustments[axis].write())
    }

    /// The grid is fitted unless the case gives the whole of at least so many axes, from x on.
    pub(crate) fn read(
        table: &Table<'_>,
        mesh: &Space,
        gas: Option<&Substance>,
        least_axes: usize,
    ) -> Result<Self> {
        let space = mesh.axes.len();
        let is_polar = mesh.geometry.is_axisymmetric();
        let fields = axis_fields(table, is_polar)?;
        let mut adjustments = read_adjustments(&fields, is_polar)?;
        let given = fields.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let is_whole = |axis: usize| match adjustments[axis] {
            angles if is_polar && axis == 1 => angles.has_nodes(),
            speeds if is_polar && axis == 2 => speeds.is_whole_gauss_rule(table.units()),
            straight => straight.is_whole(table.units()),
        };
        let mut axes = Vec::new();
        if (0..given.max(least_axes)).all(is_whole) {
            axes = read_axes(&fields, is_polar)?;
            adjustments = Default::default();
        }
        table.at_most_one(REDUCED.name(), DIMENSIONS.name())?;
        let reduced = table.value(&REDUCED)?;
        let internal = table.value(&INTERNAL)?;
        let dimensions = table.optional(&DIMENSIONS)?;
        let mut velocity = Self { axes, adjustments, is_polar, reduced, dimensions, internal, moving: 0 };
        if let Some(gas) = gas {
            velocity.follow(table, gas, space)?;
        }
        let resolved = velocity.axes.len().max(space);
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
        self.adjustments = Default::default();
        self.moving = 0;
        self.dimensions = None;
    }
}
