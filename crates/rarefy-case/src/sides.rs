//! The `[boundary]` table: which condition each side of the domain has.

use crate::boundary::{self, Boundary, TYPE};
use crate::error::Result;
use crate::keys::kind::{inline_or_word, section};
use crate::keys::{Entry, Key, Raw, Table, Written, keys};
use crate::space::Space;
use crate::tree::{Entries, Node, Value};

pub(crate) const TABLE: Key<Raw> =
    Key::new("boundary", section(KEYS), "The conditions at the ends of the space axes.");

keys! {
    const KEYS;
    fn write_keys(axes: &[[Written; 2]]);

    const X: Key<Raw> = side("x").outdates(&["x_lower", "x_upper"]) => shared(axes.first());
    const Y: Key<Raw> = side("y").outdates(&["y_lower", "y_upper"]) => shared(axes.get(1));
    const Z: Key<Raw> = side("z").outdates(&["z_lower", "z_upper"]) => shared(axes.get(2));
    const X_LOWER: Key<Raw> = side("x_lower").falls_back_on("x") => distinct(axes.first(), LOWER);
    const X_UPPER: Key<Raw> = side("x_upper").falls_back_on("x") => distinct(axes.first(), UPPER);
    const Y_LOWER: Key<Raw> = side("y_lower").falls_back_on("y") => distinct(axes.get(1), LOWER);
    const Y_UPPER: Key<Raw> = side("y_upper").falls_back_on("y") => distinct(axes.get(1), UPPER);
    const Z_LOWER: Key<Raw> = side("z_lower").falls_back_on("z") => distinct(axes.get(2), LOWER);
    const Z_UPPER: Key<Raw> = side("z_upper").falls_back_on("z") => distinct(axes.get(2), UPPER);
}

const LOWER: usize = 0;
const UPPER: usize = 1;
/// The axis y, in an axisymmetric flow.
const RADIUS: usize = 1;
/// For each axis, the keys of both its ends, of the lower and of the upper.
const BY_AXIS: [[Key<Raw>; 3]; 3] = [[X, X_LOWER, X_UPPER], [Y, Y_LOWER, Y_UPPER], [Z, Z_LOWER, Z_UPPER]];

const fn side(name: &'static str) -> Key<Raw> {
    let kind = inline_or_word("boundary", boundary::KEYS, &TYPE.declaration);
    Key::new(name, kind, "Both ends of an axis, or its lower or upper one. The default is outflow.")
}

/// The lower and upper condition of each space axis.
pub(crate) fn read(table: &Table<'_>, space: &Space) -> Result<Vec<[Boundary; 2]>> {
    let (present, absent) = BY_AXIS.split_at(table.dimensions().space);
    if space.geometry.is_axisymmetric() {
        check_radius(table, space.reaches_axis())?;
    }
    let read_axis = |(axis, keys)| read_ends(table, axis, keys);
    let mut all: Vec<_> = present.iter().enumerate().map(read_axis).collect::<Result<_>>()?;
    if space.reaches_axis() {
        all[RADIUS][LOWER] = Boundary::Specular;
    }
    for keys @ [both, ..] in absent {
        let message = format!("needs a space axis `{}`", both.name());
        for key in keys {
            table.forbid(key.name(), &message, "remove it, or add the axis to [space]")?;
        }
    }
    Ok(all)
}

/// Fails for a condition that the ends of a radius cannot have.
fn check_radius(table: &Table<'_>, reaches_axis: bool) -> Result<()> {
    for key in &BY_AXIS[RADIUS] {
        let Some(field) = table.field(key) else { continue };
        let boundary = Boundary::read(&field.clone().with_time(), RADIUS).ok();
        if reaches_axis && key.name() == Y_LOWER.name() && boundary != Some(Boundary::Specular) {
            let help = "remove it or make it \"specular\", or start space.y above 0 for an inner cylinder";
            return Err(field.error("is the axis, which takes no condition", help));
        }
        if boundary == Some(Boundary::Periodic) {
            return Err(field.error("cannot be periodic, since y is the radius", "give it another type"));
        }
    }
    Ok(())
}

fn read_ends(table: &Table<'_>, axis: usize, [both, lower, upper]: &[Key<Raw>; 3]) -> Result<[Boundary; 2]> {
    let read_or = |key: &Key<Raw>, default: &Boundary| match table.field(key) {
        Some(field) => Boundary::read(&field.with_time(), axis),
        None => Ok(default.clone()),
    };
    let common = read_or(both, &Boundary::Outflow)?;
    let ends = [read_or(lower, &common)?, read_or(upper, &common)?];
    if (ends[LOWER] == Boundary::Periodic) != (ends[UPPER] == Boundary::Periodic) {
        let name = both.name();
        let at_fault = table.newest([lower.name(), upper.name()]);
        let help = format!("set {name} = \"periodic\" alone, or give both ends another type");
        return Err(table.error(at_fault, format!("only one end of {name} is periodic"), help));
    }
    Ok(ends)
}

pub(crate) fn write(boundaries: &[[Boundary; 2]], space: &Space, resolved: usize) -> Vec<Entry> {
    let write_ends = |ends: &[Boundary; 2]| ends.each_ref().map(|end| end.write(resolved));
    let axes: Vec<_> = boundaries.iter().map(write_ends).collect();
    let mut entries = write_keys(&axes);
    entries.retain(|entry| !(space.reaches_axis() && entry.name == Y_LOWER.name()));
    // Axis by axis, and the lower end first, is also the order of the alphabet.
    entries.sort_by_key(|entry| entry.name);
    entries
}

/// The condition at both ends, if they are alike.
fn shared(ends: Option<&[Written; 2]>) -> Option<Written> {
    let [lower, upper] = ends?;
    (lower == upper).then(|| lower.clone())
}

/// The condition at one end, if the other differs.
fn distinct(ends: Option<&[Written; 2]>, end: usize) -> Option<Written> {
    let ends = ends?;
    (ends[LOWER] != ends[UPPER]).then(|| ends[end].clone())
}

/// The sides that an override of `boundary.side.key` goes to, each made ready to take it.
///
/// So far a side may be a word, or be written under another name.
pub(crate) fn open_for_override<'a>(tree: &mut Node, side: &'a str, key: &str) -> Vec<&'a str> {
    let mut targets = vec![side];
    let Some(entries) = tree.get_mut(TABLE.name()).and_then(Node::entries_mut) else { return targets };
    for [both, ends @ ..] in BY_AXIS.map(|keys| keys.map(|key| key.name())) {
        if side == both {
            // The ends that have their own entry would hide a change to the axis, so they get it too.
            let own: Vec<_> = ends.into_iter().filter(|&end| entries.contains_key(end)).collect();
            let would_lack_type = key != TYPE.name() && !entries.contains_key(both);
            if own.len() == 2 || (own.len() == 1 && would_lack_type) {
                targets.clear();
            }
            targets.extend(own);
        } else if ends.contains(&side)
            && let Some(common) = entries.get(both).cloned()
        {
            entries.entry(side.into()).or_insert(common);
        }
    }
    for &target in &targets {
        if let Some(word) = entries.get_mut(target).filter(|entry| entry.text().is_some()) {
            word.value = Value::Table(Entries::from([(TYPE.name().into(), word.clone())]));
        }
    }
    targets
}
