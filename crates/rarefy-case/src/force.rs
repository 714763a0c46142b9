//! The `[force]` table.

use crate::error::Result;
use crate::expression::Expression;
use crate::geometry::Geometry;
use crate::keys::kind::section;
use crate::keys::{Field, Key, Kind, Raw, Table, json, keys};

pub(crate) const TABLE: Key<Raw> = Key::new("force", section(KEYS), "A uniform acceleration.");

keys! {
    const KEYS;
    pub(crate) fn write(force: &[Expression; 3], resolved: usize);

    const X: Key<Expression> = component::<0>("x") => (resolved > 0).then_some(&force[0]);
    const Y: Key<Expression> = component::<1>("y") => (resolved > 1).then_some(&force[1]);
    const Z: Key<Expression> = component::<2>("z") => (resolved > 2).then_some(&force[2]);
}

const fn component<const AXIS: usize>(name: &'static str) -> Key<Expression> {
    let kind = Kind::new(|field| read_component(field, AXIS), json::number);
    Key::new(name, kind, "Its component: a number, or an expression in t.").default(|| 0.0.into())
}

pub(crate) fn read(table: &Table<'_>, geometry: Geometry) -> Result<[Expression; 3]> {
    let force = [table.value(&X)?, table.value(&Y)?, table.value(&Z)?];
    for (key, component) in [Y, Z].iter().zip(&force[1..]) {
        if geometry.is_axisymmetric() && component.as_constant() != Some(0.0) {
            let help = "remove it; the axis is x, and a turning wall takes uz";
            return Err(table.error(
                key.name(),
                "must be 0: an axisymmetric flow takes a force only along its axis",
                help,
            ));
        }
    }
    Ok(force)
}

fn read_component(field: &Field<'_>, axis: usize) -> Result<Expression> {
    let component = field.expression(&["t"], |_| true)?;
    field.check_component(axis, component.as_constant())?;
    // All spellings of a constant read as one, and so do those of a zero that is not written.
    let constant = component.as_constant().map(|value| value + 0.0);
    Ok(constant.map_or(component, Expression::constant))
}
