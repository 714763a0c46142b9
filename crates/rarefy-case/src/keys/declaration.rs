//! What is known about a key, whatever the type of its value.

use serde_json::Value as Json;

use super::written::Written;
use crate::error::Place;
use crate::tree::Node;

/// The keys of one table, in the order in which messages list them.
pub(crate) type Keys = &'static [&'static Declaration];

/// The facts about one key. The methods of `Key` that set them say what each means.
pub(crate) struct Declaration {
    pub name: &'static str,
    pub meaning: &'static str,
    pub shape: Shape,
    pub default: Option<fn() -> Written>,
    pub example: Option<&'static str>,
    pub is_required: bool,
    pub synonyms: &'static [&'static str],
    pub stand_in: Option<&'static str>,
    pub rival: Option<&'static str>,
    pub rival_beside: Option<&'static str>,
    pub displaces_one_of: Option<[&'static str; 2]>,
    pub displaces: &'static [&'static str],
    pub outdates: &'static [&'static str],
    pub changes_meaning_with: Option<&'static str>,
    pub applies: Option<Condition>,
    pub kept: Option<Condition>,
    pub tuning: Option<Tuning>,
}

/// The form of a key's value.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// Anything but a table, with its schema.
    Value(fn() -> Json),
    /// A top-level table.
    Section(Keys),
    /// Any number of top-level tables, under names that the case chooses.
    NamedSections(Keys),
    /// A table that several keys take, which the schema defines once.
    Inline {
        definition: &'static str,
        keys: Keys,
        /// The key whose word may stand for the whole table.
        shorthand: Option<&'static Declaration>,
    },
}

/// A test of the word at the key `choice` of the same table.
#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub choice: &'static str,
    /// True for an unknown word, which is refused when `choice` is read.
    pub holds: fn(&str) -> bool,
}

/// When a value that was chosen for one word at the key `choice` does not suit another.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub choice: &'static str,
    pub is_lost: fn(old: Option<&str>, new: &str) -> bool,
}

impl Declaration {
    /// The keys inside its value.
    pub(crate) fn keys(&self) -> Keys {
        match self.shape {
            Shape::Value(_) | Shape::NamedSections(_) => &[],
            Shape::Section(keys) | Shape::Inline { keys, .. } => keys,
        }
    }

    /// The keys of each table inside its value, if the case names those tables.
    pub(crate) fn member_keys(&self) -> Option<Keys> {
        if let Shape::NamedSections(keys) = self.shape { Some(keys) } else { None }
    }
}

pub(crate) fn find(keys: Keys, name: &str) -> Option<&'static Declaration> {
    keys.iter().copied().find(|key| key.name == name)
}

pub(super) fn names(keys: Keys) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

/// Where a dotted key was set: at the key, at one that stands in for it, or else at its table.
pub(crate) fn locate<'a>(tree: &'a Node, tables: Keys, dotted_key: &str) -> &'a Place {
    let mut node = tree;
    let mut keys = tables;
    let mut names = dotted_key.split('.');
    while let Some(name) = names.next() {
        let Some(key) = find(keys, name) else { break };
        let stand_in = || node.get(key.stand_in?);
        let Some(child) = node.get(name).or_else(stand_in) else { break };
        node = child;
        keys = key.keys();
        if let Some(member_keys) = key.member_keys()
            && let Some(member) = names.next().and_then(|name| node.get(name))
        {
            node = member;
            keys = member_keys;
        }
    }
    &node.place
}
