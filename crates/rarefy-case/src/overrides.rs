//! `--set dotted.key=value`: edits to the tree, and the keys that they displace.

use toml::de::DeValue;

use crate::error::{CaseError, Place, Result};
use crate::expression::Expression;
use crate::keys::{Declaration, Entry, Keys, find};
use crate::parameters::{self, Parameters};
use crate::tree::{DEEPEST, Entries, Node, Value};
use crate::{initial, output, sides};

/// The number of the first list of overrides. What the file gives counts as round 0.
pub(crate) const FIRST_ROUND: usize = 1;
const FORM: &str = "write dotted.key=value, for example space.x.cells=400";

/// Splits `dotted.key=value` at its first `=`.
pub fn split_override(text: &str) -> std::result::Result<(String, String), CaseError> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => Ok((key.trim().into(), value.trim().into())),
        _ => {
            let place = Place::start_of("--set", text, FIRST_ROUND).at(0..text.len());
            Err(CaseError::new("", &place, "expected a key, `=` and a value", FORM))
        }
    }
}

/// The number that the value of an override stands for, if it is a number or a constant expression.
pub fn override_number(value: &str) -> Option<f64> {
    match parse("", value.trim(), FIRST_ROUND).ok()?.value {
        Value::Number(number) => Some(number),
        Value::Text(text) => Expression::parse(&text, &[]).ok()?.as_constant(),
        _ => None,
    }
}

/// Applies one list of overrides to a case whose keys are `tables`. `round` numbers the list.
pub(crate) fn apply(
    tree: &mut Node,
    tables: Keys,
    overrides: &[(String, String)],
    round: usize,
) -> Result<()> {
    let before = tree.clone();
    for (position, (key, value)) in overrides.iter().enumerate() {
        let key = key.trim();
        let node = Node { position: Some(position), ..parse(key, value.trim(), round)? };
        let mut path: Vec<_> = key.split('.').map(str::trim).collect();
        if find(tables, key).is_none() && parameters::is_meant(tree, key) {
            path.insert(0, parameters::TABLE_NAME);
        }
        if path.contains(&"") || path.len() > DEEPEST {
            return Err(CaseError::new(key, &node.key_place, "is not a valid key", FORM));
        }
        if let [table, side, key] = path[..]
            && table == sides::TABLE.name()
        {
            for side in sides::open_for_override(tree, side, key) {
                set(tree, tables, &[table, side, key], node.clone())?;
            }
        } else {
            set(tree, tables, &path, node)?;
        }
    }
    // These come last, so that the order of the overrides does not matter.
    drop_unusable(tree, Some(&before), tables, round);
    initial::drop_outdated_distribution(tree, round);
    output::drop_outdated_frames(tree, round);
    Parameters::check_added(tree, &before)
}

/// Puts into the tree whatever differs between the tables that were read from it and the current ones.
pub(crate) fn carry_edits(tree: &mut Node, tables: Keys, as_read: &[Entry], current: &[Entry]) -> Result<()> {
    for (old, new) in as_read.iter().zip(current).filter(|(old, new)| old != new) {
        let table = new.name;
        if find(tables, table).is_some_and(|key| key.member_keys().is_some()) {
            set(tree, tables, &[table], new.value.to_node("computed value", table))?;
            continue;
        }
        let mut in_tree = old.entries();
        // Several spellings give the same boundaries, so an edit to one rewrites them all.
        if table == sides::TABLE.name() {
            tree.remove(table);
            in_tree = &[];
        }
        if let Some(node) = tree.get_mut(table) {
            let stale = in_tree.iter().filter(|entry| !new.entries().contains(entry));
            stale.for_each(|entry| node.remove(entry.name));
        }
        for entry in new.entries().iter().filter(|entry| !in_tree.contains(entry)) {
            let node = entry.value.to_node("computed value", &format!("{table}.{}", entry.name));
            set(tree, tables, &[table, entry.name], node)?;
        }
    }
    Ok(())
}

fn parse(key: &str, value: &str, round: usize) -> Result<Node> {
    let origin = Place::start_of("--set", &format!("{key}={value}"), round);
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
fn set(tree: &mut Node, tables: Keys, path: &[&str], node: Node) -> Result<()> {
    let mut parent = tree;
    let mut keys = tables;
    let mut member_keys = None;
    for (depth, &name) in path.iter().enumerate() {
        let Some(entries) = parent.entries_mut() else {
            let above = path[..depth].join(".");
            let message = format!("`{above}` is not a table");
            let help = format!("set {above} as a whole");
            return Err(CaseError::new(&path.join("."), &node.key_place, message, help));
        };
        // An unknown key is set like any other, and refused when the tree is read.
        let declared = find(keys, name);
        if depth + 1 == path.len() {
            if let Some(key) = declared {
                displace(entries, keys, key, node.round());
            }
            entries.insert(name.into(), node);
            break;
        }
        let table = || Node::new(Value::Table(Entries::new()), node.key_place.clone());
        parent = entries.entry(name.into()).or_insert_with(table);
        keys = declared.map(Declaration::keys).or(member_keys).unwrap_or_default();
        member_keys = declared.and_then(Declaration::member_keys);
    }
    Ok(())
}

/// Removes from a table of `keys` those that say in another way what `new` is about to say.
fn displace(entries: &mut Entries, keys: Keys, new: &Declaration, round: usize) {
    let rival = rival(entries, keys, new, round);
    let is_displaced = |name: &str| rival == Some(name) || new.displaces.contains(&name);
    let comes_or_goes =
        |name: &str| if entries.contains_key(name) { is_displaced(name) } else { name == new.name };
    let changed_in_meaning = keys.iter().filter(|key| key.changes_meaning_with.is_some_and(comes_or_goes));
    let mut outdated: Vec<_> = changed_in_meaning.map(|key| key.name).collect();
    outdated.extend(new.outdates);
    entries.retain(|name, node| {
        let is_outdated = node.round() < round && outdated.contains(&name.as_str());
        !is_outdated && !is_displaced(name)
    });
}

/// The key that has to make way for `new`, given what else the table holds.
fn rival(entries: &Entries, keys: Keys, new: &Declaration, round: usize) -> Option<&'static str> {
    let Some([first, second]) = new.displaces_one_of else {
        return new.rival.filter(|_| new.rival_beside.is_none_or(|name| stays(entries, keys, name)));
    };
    let position = |node: &Node| node.position.filter(|_| node.round() == round);
    let is_first_newer = position(entries.get(first)?) > position(entries.get(second)?);
    Some(if is_first_newer { second } else { first })
}

/// Whether the key `name` is given, and suits the choice that the table now makes.
fn stays(entries: &Entries, keys: Keys, name: &str) -> bool {
    let condition = find(keys, name).and_then(|key| key.kept);
    let is_kept =
        condition.is_none_or(|kept| entries.get(kept.choice).and_then(Node::text).is_none_or(kept.holds));
    is_kept && entries.contains_key(name)
}

/// Removes the older keys that a choice of this round cannot use, from `table` and the tables inside it.
fn drop_unusable(table: &mut Node, before: Option<&Node>, keys: Keys, round: usize) {
    for key in keys {
        if let Some(tuning) = key.tuning
            && let Some(word) = chosen(table, tuning.choice, round)
        {
            let old_word = before.and_then(|table| table.get(tuning.choice)?.text());
            if (tuning.is_lost)(old_word, word) {
                table.drop_older(key.name, FIRST_ROUND);
            }
        }
        if let Some(condition) = key.kept
            && let Some(word) = chosen(table, condition.choice, round)
            && !(condition.holds)(word)
        {
            table.drop_older(key.name, round);
        }
        if let Some(inner) = table.get_mut(key.name) {
            let inner_before = before.and_then(|table| table.get(key.name));
            drop_unusable(inner, inner_before, key.keys(), round);
        }
    }
}

/// The word at the key `choice`, if this round set it.
fn chosen<'a>(table: &'a Node, choice: &str, round: usize) -> Option<&'a str> {
    table.get(choice).filter(|node| node.round() == round)?.text()
}
