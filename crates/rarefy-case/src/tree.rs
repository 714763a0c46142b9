//! TOML values that remember where they were written.

use std::collections::BTreeMap;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{CaseError, Place};

/// No key of a case lies deeper than this, so deeper values are not kept.
pub(crate) const DEEPEST: usize = 6;

pub(crate) type Entries = BTreeMap<String, Node>;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Node>),
    Table(Entries),
    /// Valid TOML that no key accepts, with a description.
    Unusable(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub place: Place,
    pub key_place: Place,
    /// Its position in its list of overrides, if it is the value of one.
    pub position: Option<usize>,
}

impl Node {
    pub(crate) fn new(value: Value, place: Place) -> Self {
        Self { value, key_place: place.clone(), place, position: None }
    }

    pub(crate) fn parse_document(name: &str, text: &str) -> Result<Self, CaseError> {
        let file = Place::start_of(name, text.trim_start_matches('\u{feff}'), 0);
        let table = DeTable::parse(&file.text.content).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let help = syntax_help(&file.text.content, span.start);
            CaseError::new("", &file.at(span), format!("invalid TOML: {}", error.message()), help)
        })?;
        Ok(Self::new(Value::Table(entries(table.get_ref(), &file, 0, 0)), file.clone()))
    }

    /// Converts a value that was parsed from `offset` bytes into the text of `origin`.
    pub(crate) fn convert(raw: &Spanned<DeValue<'_>>, origin: &Place, offset: usize, depth: usize) -> Self {
        let number = |n: Option<f64>| n.map_or(Value::Unusable("a number out of range"), Value::Number);
        let value = match raw.get_ref() {
            _ if depth > DEEPEST => Value::Unusable("a deeply nested value"),
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(n) => number(i128::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n as f64)),
            DeValue::Float(x) => number(x.as_str().parse().ok()),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(_) => Value::Unusable("a date"),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| Self::convert(item, origin, offset, depth + 1)).collect())
            }
            DeValue::Table(table) => Value::Table(entries(table, origin, offset, depth)),
        };
        Self::new(value, origin.at(raw.span().start + offset..raw.span().end + offset))
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        match &self.value {
            Value::Table(entries) => entries.get(key),
            _ => None,
        }
    }

    pub(crate) fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        self.entries_mut()?.get_mut(key)
    }

    pub(crate) fn entries_mut(&mut self) -> Option<&mut Entries> {
        match &mut self.value {
            Value::Table(entries) => Some(entries),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Whether any text in it, at any depth, meets a condition.
    pub(crate) fn has_text(&self, condition: &dyn Fn(&str) -> bool) -> bool {
        match &self.value {
            Value::Text(text) => condition(text),
            Value::List(items) => items.iter().any(|item| item.has_text(condition)),
            Value::Table(entries) => entries.values().any(|entry| entry.has_text(condition)),
            Value::Number(_) | Value::Flag(_) | Value::Unusable(_) => false,
        }
    }

    /// The list of overrides that wrote this node, or 0 for the file.
    pub(crate) fn round(&self) -> usize {
        self.place.text.round
    }

    pub(crate) fn remove(&mut self, name: &str) {
        if let Some(entries) = self.entries_mut() {
            entries.remove(name);
        }
    }

    /// Removes the key `name` from this table, if it was written before `round`.
    pub(crate) fn drop_older(&mut self, name: &str, round: usize) {
        if self.get(name).is_some_and(|node| node.round() < round) {
            self.remove(name);
        }
    }
}

/// The likeliest fix for the line that holds byte `at`.
fn syntax_help(text: &str, at: usize) -> &'static str {
    let start = text[..text.floor_char_boundary(at)].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].split(['\n', '#']).next().unwrap_or_default();
    let has_decimal_comma = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    if line.starts_with("```") {
        "delete the lines of backticks around the case"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "replace the curly quotes by straight ones"
    } else if line.contains(['−', '–']) {
        "replace the typeset dash by -"
    } else if line.contains(|c: char| c == '\u{200b}' || (c.is_whitespace() && !c.is_ascii())) {
        "the line has a no-break or invisible space: type it again with plain spaces"
    } else if line.contains('\\') {
        "write a path with /, or put it in single quotes"
    } else if line.as_bytes().windows(3).any(has_decimal_comma) {
        "write decimals with a point, as in 0.5, and no thousands separators"
    } else {
        "write each key once, as key = value, with words and expressions in quotes, and numbers like 0.5"
    }
}

fn entries(table: &DeTable<'_>, origin: &Place, offset: usize, depth: usize) -> Entries {
    let mut entries = Entries::new();
    for (key, value) in table {
        let mut node = Node::convert(value, origin, offset, depth + 1);
        node.key_place = origin.at(key.span().start + offset..key.span().end + offset);
        entries.insert(key.get_ref().to_string(), node);
    }
    entries
}
