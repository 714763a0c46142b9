//! Reads the declared keys of a table.

use super::declaration::{Keys, Shape, find, names};
use super::field::{Dimensions, Field, Scope};
use super::key::Key;
use super::kind::Raw;
use super::suggestion::suggest_key;
use crate::error::{CaseError, Place, Result};
use crate::names::Named;
use crate::parameters::Parameters;
use crate::tree::{Node, Value};
use crate::units::Units;

/// A table with no unknown keys. An absent table reads as an empty one.
pub(crate) struct Table<'a> {
    dotted_key: String,
    keys: Keys,
    node: Option<&'a Node>,
    place: &'a Place,
    scope: Scope<'a>,
}

impl<'a> Table<'a> {
    /// The whole case, whose keys are `tables`.
    pub(crate) fn root(node: &'a Node, tables: Keys, parameters: &'a Parameters) -> Result<Self> {
        let dimensions = Dimensions { space: 3, velocity: 3 };
        let scope = Scope { tables, parameters, dimensions, has_time: false, units: Units::Scaled };
        let root = Self::of(&Field { key: String::new(), node, scope }, tables)?;
        // Unknown keys come first: a misplaced key explains why another is missing.
        for table in tables.iter().filter(|table| matches!(table.shape, Shape::Section(_))) {
            if let Some(field) = root.field_named(table.name) {
                Self::of(&field, table.keys())?;
            }
        }
        Ok(root)
    }

    /// The value of `field`, which must be a table of `keys`.
    pub(crate) fn of(field: &Field<'a>, keys: Keys) -> Result<Self> {
        let Value::Table(entries) = &field.node.value else {
            return Err(field.mismatch("a table", format!("its keys are {}", names(keys).join(", "))));
        };
        let table = Self { node: Some(field.node), ..Self::empty_at(field, keys) };
        if let Some((name, node)) = entries.iter().find(|(name, _)| find(keys, name).is_none()) {
            let help = suggest_key(name, keys, field.scope.tables);
            return Err(CaseError::new(&table.path(name), &node.key_place, "unknown key", help));
        }
        Ok(table)
    }

    /// A table that gives none of `keys`, for a word that abbreviates a table of defaults.
    pub(crate) fn empty_at(field: &Field<'a>, keys: Keys) -> Self {
        let place = &field.node.place;
        Self { dotted_key: field.key.clone(), keys, node: None, place, scope: field.scope }
    }

    /// One of the top-level tables.
    pub(crate) fn section(&self, key: &Key<Raw>) -> Result<Self> {
        let keys = key.declaration.keys();
        match self.field(key) {
            Some(field) => Self::of(&field, keys),
            None => Ok(Self { dotted_key: key.name().into(), keys, node: None, ..*self }),
        }
    }

    /// The name and the value of each table under `key`, in the order of the names.
    pub(crate) fn members(&self, key: &Key<Raw>) -> Result<Vec<(&'a str, Field<'a>)>> {
        let Some(field) = self.field(key) else { return Ok(Vec::new()) };
        let Value::Table(entries) = &field.node.value else {
            return Err(field.mismatch("named tables", format!("write each as [{}.NAME]", field.key)));
        };
        let member =
            |name: &str, node| Field { key: format!("{}.{name}", field.key), node, scope: self.scope };
        Ok(entries.iter().map(|(name, node)| (name.as_str(), member(name, node))).collect())
    }

    /// This table, with the values inside it limited to the axes that the case has.
    pub(crate) fn limited_to(mut self, dimensions: Dimensions) -> Self {
        self.scope.dimensions = dimensions;
        self
    }

    pub(crate) fn dimensions(&self) -> Dimensions {
        self.scope.dimensions
    }

    /// This table, whose values are in these units.
    pub(crate) fn in_units(mut self, units: Units) -> Self {
        self.scope.units = units;
        self
    }

    pub(crate) fn units(&self) -> Units {
        self.scope.units
    }

    /// Fails if a temperature is left out in SI units, where its default of 1 makes no sense.
    pub(crate) fn require_kelvin(&self, name: &str) -> Result<()> {
        if self.units().is_si() && self.field_named(name).is_none() {
            let help = format!("with [gas] it has no default; give it in kelvin, for example {name} = 300");
            return Err(self.error(name, "is missing", help));
        }
        Ok(())
    }

    /// The solver's θ for the temperature at `key`.
    pub(crate) fn theta(&self, key: &Key<f64>) -> Result<f64> {
        self.require_kelvin(key.name())?;
        Ok(self.units().theta(self.value(key)?))
    }

    /// The value of `key`, if the case gives one.
    pub(crate) fn optional<T>(&self, key: &Key<T>) -> Result<Option<T>> {
        self.field(key).as_ref().map(key.read).transpose()
    }

    /// The value of `key`, or else its default. Without a default it must be given.
    pub(crate) fn value<T>(&self, key: &Key<T>) -> Result<T> {
        if let Some(value) = self.optional(key)? {
            return Ok(value);
        }
        let default = key.declaration.default.ok_or_else(|| self.missing(key))?;
        let dotted_key = self.path(key.name());
        let node = default().to_node("default", &dotted_key);
        (key.read)(&Field { key: dotted_key, node: &node, scope: self.scope })
    }

    /// What the case gives for `key`, unread.
    pub(crate) fn field<T>(&self, key: &Key<T>) -> Option<Field<'a>> {
        self.field_named(key.name())
    }

    /// Of the keys named, the one that was set last; the later one in a tie.
    pub(crate) fn newest<const N: usize>(&self, names: [&'static str; N]) -> &'static str {
        let round = |name: &&str| self.field_named(name).map(|field| field.node.round());
        names.into_iter().max_by_key(round).unwrap_or_default()
    }

    /// The keys for x, y and z, as far as they are given.
    pub(crate) fn axes(&self, keys: &[Key<Raw>; 3]) -> Result<Vec<Field<'a>>> {
        let axes: Vec<_> = keys.iter().map_while(|key| self.field(key)).collect();
        if let [gap, later @ ..] = &keys[axes.len()..] {
            let message = format!("needs the axis `{}` before it", gap.name());
            for key in later {
                self.forbid(key.name(), &message, "use the axes in the order x, y, z")?;
            }
        }
        Ok(axes)
    }

    /// An error at the key `name`, or at the table if that is absent.
    pub(crate) fn error(&self, name: &str, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        let place = self.field_named(name).map_or(self.place, |field| &field.node.place);
        CaseError::new(&self.path(name), place, message, help)
    }

    /// Fails if the key `name` is present.
    pub(crate) fn forbid(&self, name: &str, message: &str, help: &str) -> Result<()> {
        self.field_named(name).map_or(Ok(()), |field| Err(field.error(message, help)))
    }

    /// Fails if both keys are present.
    pub(crate) fn at_most_one(&self, first: &str, second: &str) -> Result<()> {
        if self.field_named(first).is_none() {
            return Ok(());
        }
        self.forbid(second, &format!("cannot be given together with `{first}`"), "remove one of the two")
    }

    /// Fails if a key is present that does not apply when `choice` is `chosen`.
    pub(crate) fn refuse_unusable<T: Named>(
        &self,
        choice: &Key<T>,
        chosen: T,
        message: &str,
        help: &str,
    ) -> Result<()> {
        for key in self.keys {
            if let Some(condition) = key.applies
                && condition.choice == choice.name()
                && !(condition.holds)(chosen.name())
            {
                self.forbid(key.name, message, help)?;
            }
        }
        Ok(())
    }

    /// The error for a `key` that is needed and left out.
    pub(crate) fn missing<T>(&self, key: &Key<T>) -> CaseError {
        let name = key.name();
        let mut help = format!("add it to {}", self.dotted_key);
        if let Some(example) = key.declaration.example {
            help += &format!(", for example {name} = {example}");
        }
        self.error(name, "is missing", help)
    }

    fn field_named(&self, name: &str) -> Option<Field<'a>> {
        Some(Field { node: self.node?.get(name)?, key: self.path(name), scope: self.scope })
    }

    fn path(&self, name: &str) -> String {
        if self.dotted_key.is_empty() { name.into() } else { format!("{}.{name}", self.dotted_key) }
    }
}
