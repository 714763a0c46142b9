//! `--set dotted.key=value`: edits to the tree, and the keys that they displace.

use toml::de::DeValue;

use crate::boundary::Kind;
use crate::collision::Model;
use crate::error::{CaseError, Place};
use crate::names::{AXES, Named};
use crate::read::Result;
use crate::time::{INNER_KEYS, Method};
use crate::tree::{DEEPEST, Entries, Node, Value};
use crate::velocity::Rule;
use crate::write::Setting;

const FORM: &str = "write dotted.key=value, for example space.x.cells=400";

/// Splits `dotted.key=value` at its first `=`.
pub fn split_override(text: &str) -> std::result::Result<(String, String), CaseError> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => Ok((key.trim().into(), value.trim().into())),
        _ => {
            let place = Place::start_of("--set", text, 1).at(0..text.len());
            Err(CaseError::new("", &place, "expected a key, `=` and a value", FORM))
        }
    }
}

/// Applies one list of overrides. `round` numbers the list, from 1.
pub(crate) fn apply(tree: &mut Node, overrides: &[(String, String)], round: usize) -> Result<()> {
    let old_method = tree.get("time").and_then(|time| word::<Method>(time, "method"));
    for (key, value) in overrides {
        let key = key.trim();
        let node = parse("--set", key, value.trim(), round)?;
        let path: Vec<_> = key.split('.').map(str::trim).collect();
        if path.contains(&"") || path.len() > DEEPEST {
            return Err(CaseError::new(key, &node.key_place, "is not a valid key", FORM));
        }
        match path[..] {
            ["boundary", side, key] => set_in_boundary(tree, side, key, node)?,
            _ => set(tree, &path, node)?,
        }
    }
    drop_unusable(tree, old_method, round);
    Ok(())
}

/// Writes into the tree whatever differs between the settings read from it and the current ones.
pub(crate) fn carry_edits(tree: &mut Node, as_read: &[Setting], current: &[Setting]) -> Result<()> {
    let edited = |table: &str| {
        !as_read.iter().filter(|s| s.table == table).eq(current.iter().filter(|s| s.table == table))
    };
    // Several spellings give the same boundaries, so an edit to one rewrites them all.
    let rewrite = edited("boundary");
    if let Some(tables) = tree.entries_mut().filter(|_| rewrite) {
        tables.remove("boundary");
    }
    for old in as_read.iter().filter(|old| !current.contains(old)) {
        if let Some(entries) = tree.get_mut(old.table).and_then(Node::entries_mut) {
            entries.remove(&old.key);
        }
    }
    for new in current.iter().filter(|new| !as_read.contains(new) || (rewrite && new.table == "boundary")) {
        let node = parse("computed value", &format!("{}.{}", new.table, new.key), &new.value, 0)?;
        set(tree, &[new.table, &new.key], node)?;
    }
    Ok(())
}

fn parse(name: &str, key: &str, value: &str, round: usize) -> Result<Node> {
    let origin = Place::start_of(name, &format!("{key}={value}"), round);
    let offset = key.len() + 1;
    let place = origin.at(offset..offset + value.len());
    if value.is_empty() {
        return Err(CaseError::new(key, &origin.at(0..offset), "has no value", FORM));
    }
    let mut node = match DeValue::parse(value) {
        Ok(raw) if raw.span().end == value.len() => Node::convert(&raw, &origin, offset, 0),
        Err(error) if value.starts_with(['[', '{', '"', '\'']) => {
            let help = "quote the words inside a list or table, and the whole argument for the shell";
            return Err(CaseError::new(key, &place, format!("invalid TOML: {}", error.message()), help));
        }
        _ => Node::new(Value::Text(value.into()), place),
    };
    node.key_place = origin.at(0..key.len());
    Ok(node)
}

/// Puts `node` at `path`, making tables on the way and removing the keys that it replaces.
fn set(tree: &mut Node, path: &[&str], node: Node) -> Result<()> {
    let mut parent = tree;
    for (depth, &key) in path.iter().enumerate() {
        let Some(entries) = parent.entries_mut() else {
            let above = path[..depth].join(".");
            let (message, help) = (format!("`{above}` is not a table"), format!("set {above} as a whole"));
            return Err(CaseError::new(&path.join("."), &node.key_place, message, help));
        };
        if depth + 1 == path.len() {
            displace(entries, path, node.round());
            entries.insert(key.into(), node);
            break;
        }
        let table = || Node::new(Value::Table(Entries::new()), node.key_place.clone());
        parent = entries.entry(key.into()).or_insert_with(table);
    }
    Ok(())
}

/// Removes the siblings of `path` that say the same thing another way.
fn displace(siblings: &mut Entries, path: &[&str], round: usize) {
    let rivals: &[&str] = match path {
        ["time", "step"] => &["cfl"],
        ["time", "cfl"] => &["step"],
        ["output", "times"] => &["every"],
        ["output", "every"] => &["times"],
        ["initial", "file"] => &["rho", "ux", "uy", "uz", "T", "p", "f"],
        ["initial", "f"] => &["rho", "ux", "uy", "uz", "p", "file"],
        ["initial", "rho" | "ux" | "uy" | "uz"] => &["f", "file"],
        ["initial", "p"] => &["T", "f", "file"],
        ["initial", "T"] => &["p", "file"],
        ["boundary", _, "T"] => &["p"],
        ["boundary", _, "p"] => &["T"],
        _ => &[],
    };
    // Beside `f`, `T` belongs to the reduced dimensions, so it does not survive a change of kind.
    let changes_kind =
        if siblings.contains_key("f") { rivals.contains(&"f") } else { path == ["initial", "f"] };
    siblings.retain(|key, node| {
        let end_of_axis = matches!(path, ["boundary", axis] if ends(axis).contains(key));
        let outdated = node.round() < round && (end_of_axis || (changes_kind && key == "T"));
        !outdated && !rivals.contains(&key.as_str())
    });
}

fn ends(axis: &str) -> [String; 2] {
    [format!("{axis}_lower"), format!("{axis}_upper")]
}

/// Sets one key of a boundary, which may so far be a word or be written under another name.
fn set_in_boundary(tree: &mut Node, side: &str, key: &str, node: Node) -> Result<()> {
    let mut sides = vec![side.to_string()];
    if let Some(entries) = tree.get_mut("boundary").and_then(Node::entries_mut) {
        if AXES.contains(&side) {
            // The ends that have their own entry would hide a change to the axis, so they get it too.
            let own: Vec<_> = ends(side).into_iter().filter(|end| entries.contains_key(end)).collect();
            if own.len() == 2 || (own.len() == 1 && key != "type" && !entries.contains_key(side)) {
                sides.clear();
            }
            sides.extend(own);
        } else if let Some(axis) = AXES.into_iter().find(|axis| ends(axis).iter().any(|end| end == side))
            && let Some(both) = entries.get(axis).cloned()
        {
            entries.entry(side.into()).or_insert(both);
        }
        for side in &sides {
            if let Some(word) = entries.get_mut(side).filter(|entry| entry.text().is_some()) {
                word.value = Value::Table(Entries::from([("type".into(), word.clone())]));
            }
        }
    }
    sides.iter().try_for_each(|side| set(tree, &["boundary", side, key], node.clone()))
}

fn word<T: Named>(table: &Node, key: &str) -> Option<T> {
    T::from_word(table.get(key)?.text()?)
}

/// The word at `key`, if this round set it.
fn chosen<T: Named>(table: &Node, key: &str, round: usize) -> Option<T> {
    word(table, key).filter(|_| table.get(key).is_some_and(|node| node.round() == round))
}

/// Removes those of `keys` that were written before `round`.
fn drop_older(table: &mut Node, keys: &[&str], round: usize) {
    if let Some(entries) = table.entries_mut() {
        entries.retain(|key, node| node.round() >= round || !keys.contains(&key.as_str()));
    }
}

/// Removes older keys that a choice of this round cannot use. It runs last, so order does not matter.
fn drop_unusable(tree: &mut Node, old_method: Option<Method>, round: usize) {
    if let Some(time) = tree.get_mut("time")
        && let Some(method) = chosen::<Method>(time, "method", round)
    {
        let old_family = old_method.and_then(Method::family);
        if method == Method::Auto || old_family.is_some_and(|old| Some(old) != method.family()) {
            drop_older(time, &["step", "cfl", "inner_step", "k"], 1);
        }
        if !method.takes_inner_steps() {
            drop_older(time, &INNER_KEYS, round);
        }
    }
    if let Some(collision) = tree.get_mut("collision")
        && let Some(model) = chosen::<Model>(collision, "model", round)
    {
        if !model.has_prandtl() {
            drop_older(collision, &["prandtl"], round);
        }
        if model != Model::Bgk {
            drop_older(collision, &["equilibrium"], round);
        }
    }
    for axis in children(tree, "velocity") {
        if let Some(rule) = chosen::<Rule>(axis, "rule", round) {
            drop_older(axis, rule.unusable_keys(), round);
        }
    }
    for side in children(tree, "boundary") {
        if let Some(kind) = chosen::<Kind>(side, "type", round) {
            drop_older(side, kind.unusable_keys(), round);
        }
    }
    // Without reduced dimensions, a new `T` can only be a moment.
    let reduced = tree.get("velocity").and_then(|velocity| velocity.get("reduced"));
    if reduced.is_none_or(|node| matches!(node.value, Value::Number(0.0)))
        && let Some(initial) = tree.get_mut("initial")
        && initial.get("T").is_some_and(|node| node.round() == round)
    {
        drop_older(initial, &["f"], round);
    }
}

fn children<'a>(tree: &'a mut Node, table: &str) -> impl Iterator<Item = &'a mut Node> {
    tree.get_mut(table).and_then(Node::entries_mut).into_iter().flat_map(Entries::values_mut)
}
