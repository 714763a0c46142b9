//! Typed values on their way to a case file, or back into the tree.

use std::fmt::{self, Display};

use crate::error::Place;
use crate::expression::Expression;
use crate::names::Named;
use crate::tree::{Entries, Node, Value};

const LIST_OPENING: &str = "[";
const TABLE_OPENING: &str = "{ ";
const SEPARATOR: &str = ", ";
const EQUALS: &str = " = ";

/// A value as a case file gives it.
#[derive(Clone, PartialEq)]
pub(crate) enum Written {
    Number(Bits),
    Count(u64),
    Flag(bool),
    Text(String),
    List(Vec<Written>),
    Table(Vec<Entry>),
    /// Tables under names that the case has chosen.
    Sections(Vec<(String, Vec<Entry>)>),
}

/// A number that equals only those with the same bits, so that an edit from 0 to −0 counts.
#[derive(Clone, Copy)]
pub(crate) struct Bits(pub f64);

impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

/// A key and its value.
#[derive(Clone, PartialEq)]
pub(crate) struct Entry {
    pub name: &'static str,
    pub value: Written,
    /// Ends the line, if the entry has one to itself.
    pub comment: Option<String>,
}

impl Entry {
    pub(crate) fn of(name: &'static str, value: Option<impl Into<Written>>) -> Option<Self> {
        Some(Self { name, value: value?.into(), comment: None })
    }

    /// The entries inside it.
    pub(crate) fn entries(&self) -> &[Self] {
        if let Written::Table(entries) = &self.value { entries } else { &[] }
    }

    /// The entry inside it for the key `name`.
    pub(crate) fn get_mut(&mut self, name: &str) -> Option<&mut Self> {
        let Written::Table(entries) = &mut self.value else { return None };
        entries.iter_mut().find(|entry| entry.name == name)
    }
}

/// The case file that has these top-level tables.
pub(crate) fn document(tables: &[Entry]) -> String {
    let line = |Entry { name, value, comment }: &Entry| match comment {
        Some(comment) => format!("{name}{EQUALS}{value}  # {comment}\n"),
        None => format!("{name}{EQUALS}{value}\n"),
    };
    let section = |name: &str, entries: &[Entry]| {
        let lines: String = entries.iter().map(line).collect();
        format!("[{name}]\n{lines}")
    };
    let mut sections = Vec::new();
    for table in tables {
        if let Written::Sections(members) = &table.value {
            let member =
                |(name, entries): &(String, Vec<Entry>)| section(&format!("{}.{name}", table.name), entries);
            sections.extend(members.iter().map(member));
        } else if !table.entries().is_empty() {
            sections.push(section(table.name, table.entries()));
        }
    }
    sections.join("\n")
}

impl Written {
    pub(crate) fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// This value in the tree. Errors about it show `dotted_key=value`, under the name `source`.
    pub(crate) fn to_node(&self, source: &str, dotted_key: &str) -> Node {
        let shown = Place::start_of(source, &format!("{dotted_key}={self}"), 0);
        let mut node = self.node_at(&shown, dotted_key.len() + 1);
        node.key_place = shown.at(0..dotted_key.len());
        node
    }

    /// The names and the values inside it.
    pub(crate) fn pairs(&self) -> Vec<(&str, Self)> {
        match self {
            Self::Table(entries) => entries.iter().map(|entry| (entry.name, entry.value.clone())).collect(),
            Self::Sections(members) => {
                members.iter().map(|(name, entries)| (name.as_str(), entries.clone().into())).collect()
            }
            Self::Number(_) | Self::Count(_) | Self::Flag(_) | Self::Text(_) | Self::List(_) => Vec::new(),
        }
    }

    /// The node for this value, which is displayed from byte `start` of `shown`.
    fn node_at(&self, shown: &Place, start: usize) -> Node {
        let value = match self {
            Self::Number(number) => Value::Number(number.0),
            Self::Count(count) => Value::Number(*count as f64),
            Self::Flag(flag) => Value::Flag(*flag),
            Self::Text(text) => Value::Text(text.clone()),
            Self::List(items) => Value::List(item_nodes(items, shown, start + LIST_OPENING.len())),
            Self::Table(_) | Self::Sections(_) => {
                Value::Table(entry_nodes(&self.pairs(), shown, start + TABLE_OPENING.len()))
            }
        };
        let end = start + self.to_string().len();
        Node::new(value, shown.at(start..end))
    }
}

fn item_nodes(items: &[Written], shown: &Place, mut start: usize) -> Vec<Node> {
    let mut nodes = Vec::new();
    for item in items {
        let node = item.node_at(shown, start);
        start = node.place.span.end + SEPARATOR.len();
        nodes.push(node);
    }
    nodes
}

fn entry_nodes(pairs: &[(&str, Written)], shown: &Place, mut start: usize) -> Entries {
    let mut nodes = Entries::new();
    for &(name, ref value) in pairs {
        let name_end = start + name.len();
        let mut node = value.node_at(shown, name_end + EQUALS.len());
        node.key_place = shown.at(start..name_end);
        start = node.place.span.end + SEPARATOR.len();
        nodes.insert(name.into(), node);
    }
    nodes
}

impl Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // The shortest digits that read back to the same bits.
            Self::Number(number) => write!(f, "{:?}", number.0),
            Self::Count(count) => write!(f, "{count}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Text(text) => write!(f, "{}", toml::Value::from(text.as_str())),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "{LIST_OPENING}{}]", items.join(SEPARATOR))
            }
            Self::Table(_) | Self::Sections(_) => {
                let pairs: Vec<_> =
                    self.pairs().iter().map(|(name, value)| format!("{name}{EQUALS}{value}")).collect();
                write!(f, "{TABLE_OPENING}{} }}", pairs.join(SEPARATOR))
            }
        }
    }
}

impl From<f64> for Written {
    fn from(number: f64) -> Self {
        Self::Number(Bits(number))
    }
}

impl From<usize> for Written {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<bool> for Written {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Written {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Named> From<T> for Written {
    fn from(word: T) -> Self {
        Self::Text(word.name().into())
    }
}

impl From<&Expression> for Written {
    fn from(expression: &Expression) -> Self {
        let is_as_given = |number: &f64| format!("{number:?}") == expression.source();
        expression.as_constant().filter(is_as_given).map_or_else(|| expression.source().into(), Self::from)
    }
}

impl From<Vec<Entry>> for Written {
    fn from(entries: Vec<Entry>) -> Self {
        Self::Table(entries)
    }
}
