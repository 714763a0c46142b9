//! Typed access to the tree, with errors that name the key.

use std::ops::RangeInclusive;

use crate::error::{CaseError, Place};
use crate::expression::Expression;
use crate::names::{AXES, Named, TABLES, suggest, suggest_key};
use crate::tree::{Node, Value};

pub(crate) type Result<T> = std::result::Result<T, CaseError>;

/// A value that is present, and its dotted key.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    key: String,
    pub node: &'a Node,
}

/// A table with no unknown keys. An absent table reads as an empty one.
pub(crate) struct Table<'a> {
    key: String,
    node: Option<&'a Node>,
    place: &'a Place,
}

impl<'a> Table<'a> {
    pub(crate) fn root(node: &'a Node) -> Result<Self> {
        Field { key: String::new(), node }.table(&TABLES.map(|(name, _)| name))
    }

    /// One of the top-level tables.
    pub(crate) fn section(&self, name: &str) -> Result<Self> {
        let keys = TABLES.iter().find(|(table, _)| *table == name).map_or(&[][..], |(_, keys)| keys);
        match self.get(name) {
            Some(field) => field.table(keys),
            None => Ok(Self { key: name.into(), node: None, place: self.place }),
        }
    }

    fn path(&self, key: &str) -> String {
        if self.key.is_empty() { key.into() } else { format!("{}.{key}", self.key) }
    }

    pub(crate) fn get(&self, key: &str) -> Option<Field<'a>> {
        Some(Field { node: self.node?.get(key)?, key: self.path(key) })
    }

    pub(crate) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub(crate) fn require(&self, key: &str, example: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| {
            self.error(key, "is missing", format!("add it to {}, for example {key} = {example}", self.key))
        })
    }

    /// An error at `key`, or at the table if the key is absent.
    pub(crate) fn error(&self, key: &str, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        let place = self.get(key).map_or(self.place, |field| &field.node.place);
        CaseError::new(&self.path(key), place, message, help)
    }

    /// Fails if any of `keys` is present.
    pub(crate) fn forbid(&self, keys: &[&str], message: &str, help: &str) -> Result<()> {
        keys.iter().find_map(|key| self.get(key)).map_or(Ok(()), |field| Err(field.error(message, help)))
    }

    /// Fails if both keys are present.
    pub(crate) fn at_most_one(&self, first: &str, second: &str) -> Result<()> {
        if self.get(first).is_none() {
            return Ok(());
        }
        self.forbid(&[second], &format!("cannot be given together with `{first}`"), "remove one of the two")
    }

    /// The axes x, y, z, as far as they are given.
    pub(crate) fn axes(&self) -> Result<Vec<Field<'a>>> {
        let axes: Vec<_> = AXES.iter().map_while(|name| self.get(name)).collect();
        if let Some(gap) = AXES.get(axes.len()) {
            let message = format!("needs the axis `{gap}` before it");
            self.forbid(&AXES[axes.len()..], &message, "use the axes in the order x, y, z")?;
        }
        Ok(axes)
    }
}

impl<'a> Field<'a> {
    pub(crate) fn error(&self, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        CaseError::new(&self.key, &self.node.place, message, help)
    }

    fn mismatch(&self, expected: &str, help: impl Into<String>) -> CaseError {
        let found = match &self.node.value {
            Value::Number(x) => format!("the number {x:?}"),
            Value::Flag(flag) => flag.to_string(),
            Value::Text(text) => format!("{text:?}"),
            Value::List(_) => "a list".into(),
            Value::Table(_) => "a table".into(),
            Value::Unusable(what) => (*what).into(),
        };
        self.error(format!("expected {expected}, found {found}"), help)
    }

    pub(crate) fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        let Value::Table(entries) = &self.node.value else {
            return Err(self.mismatch("a table", format!("its keys are {}", keys.join(", "))));
        };
        let table = Table { key: self.key.clone(), node: Some(self.node), place: &self.node.place };
        match entries.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            Some((key, node)) => {
                Err(CaseError::new(&table.path(key), &node.key_place, "unknown key", suggest_key(key, keys)))
            }
            None => Ok(table),
        }
    }

    /// This value as a table without keys, for a word that abbreviates a table of defaults.
    pub(crate) fn empty_table(&self) -> Table<'a> {
        Table { key: self.key.clone(), node: None, place: &self.node.place }
    }

    /// The items of a list; any other value counts as a list of one.
    pub(crate) fn items(&self) -> Vec<Self> {
        match &self.node.value {
            Value::List(items) => items.iter().map(|node| Self { key: self.key.clone(), node }).collect(),
            _ => vec![self.clone()],
        }
    }

    /// A finite number, which may be written as a constant expression such as `"2*pi"`.
    pub(crate) fn number(&self) -> Result<f64> {
        let value = match &self.node.value {
            Value::Number(x) => Some(*x),
            Value::Text(text) => Expression::parse(text, &[]).ok().and_then(|e| e.as_constant()),
            _ => None,
        };
        match value {
            Some(x) if x.is_finite() => Ok(x),
            Some(x) => Err(self.error(format!("must be finite, but is {x}"), "give a finite number")),
            None => Err(self.mismatch("a number", "write a number such as 0.5, 1e-3 or \"2*pi\"")),
        }
    }

    pub(crate) fn positive(&self) -> Result<f64> {
        let x = self.number()?;
        if x <= 0.0 {
            return Err(self.error(format!("must be positive, but is {x:?}"), "give a number above 0"));
        }
        Ok(x)
    }

    pub(crate) fn non_negative(&self) -> Result<f64> {
        let x = self.number()?;
        if x < 0.0 {
            return Err(self.error(format!("must not be negative, but is {x:?}"), "give 0 or more"));
        }
        Ok(x.abs())
    }

    pub(crate) fn count(&self, range: RangeInclusive<usize>) -> Result<usize> {
        let (x, low, high) = (self.number()?, *range.start(), *range.end());
        let help = format!("give a whole number from {low} to {high}");
        if x.fract() != 0.0 {
            Err(self.error(format!("must be a whole number, but is {x:?}"), help))
        } else if x < low as f64 {
            Err(self.error(format!("must be at least {low}"), help))
        } else if x > high as f64 {
            Err(self.error(format!("must be at most {high}"), help))
        } else {
            Ok(x as usize)
        }
    }

    pub(crate) fn flag(&self) -> Result<bool> {
        match &self.node.value {
            Value::Flag(flag) => Ok(*flag),
            Value::Text(text) if text.eq_ignore_ascii_case("true") => Ok(true),
            Value::Text(text) if text.eq_ignore_ascii_case("false") => Ok(false),
            _ => Err(self.mismatch("true or false", "write true or false")),
        }
    }

    pub(crate) fn text(&self) -> Result<&'a str> {
        self.node.text().ok_or_else(|| self.mismatch("text", "put it in quotes"))
    }

    pub(crate) fn word<T: Named>(&self) -> Result<T> {
        let words: Vec<_> = T::WORDS.iter().map(|&(word, _)| word).collect();
        let Some(word) = self.node.text() else {
            return Err(self.mismatch("a name", format!("choose from {}", words.join(", "))));
        };
        T::from_word(word).ok_or_else(|| self.error(format!("unknown name `{word}`"), suggest(word, &words)))
    }

    /// An expression in `variables`, of which it may use those whose index is `available`.
    pub(crate) fn expression(
        &self,
        variables: &[&str],
        available: impl Fn(usize) -> bool,
    ) -> Result<Expression> {
        let text = match &self.node.value {
            Value::Number(_) => return self.number().map(Expression::constant),
            Value::Text(text) => text,
            _ => return Err(self.mismatch("a number or an expression", "put an expression in quotes")),
        };
        let error = |span, message: String, help: &str| {
            CaseError::new(&self.key, &self.node.place.within(text, span), message, help)
        };
        let expression =
            Expression::parse(text, variables).map_err(|e| error(e.span.clone(), e.to_string(), &e.help))?;
        for (index, name) in variables.iter().enumerate().filter(|&(index, _)| !available(index)) {
            if let Some(span) = expression.first_use(index) {
                let message = format!("uses `{name}`, but the case has no such axis");
                return Err(error(span, message, "add the axis, or remove the variable"));
            }
        }
        match expression.as_constant() {
            Some(x) if !x.is_finite() => {
                Err(self
                    .error(format!("must be finite, but is {x}"), "check divisions, roots and logarithms"))
            }
            _ => Ok(expression),
        }
    }

    /// Passes `expression` on, unless it is a constant at or below zero.
    pub(crate) fn keep_positive(&self, expression: Expression) -> Result<Expression> {
        match expression.as_constant() {
            Some(x) if x <= 0.0 => {
                Err(self.error(format!("must be positive, but is {x:?}"), "give a value above 0"))
            }
            _ => Ok(expression),
        }
    }
}

/// The `from` and `to` of an axis with `bins` equal bins.
pub(crate) fn interval(table: &Table<'_>, bins: usize, example: [&str; 2]) -> Result<(f64, f64)> {
    let from = table.require("from", example[0])?.number()?;
    let to = table.require("to", example[1])?.number()?;
    if to <= from {
        return Err(table.error("to", format!("must exceed from = {from:?}"), "give from < to"));
    }
    let width = (to - from) / bins as f64;
    if !width.is_normal() || width <= f64::EPSILON * from.abs().max(to.abs()) {
        let message = format!("gives a spacing of {width:?}, which double precision cannot resolve");
        return Err(table.error("to", message, "shift or rescale the axis"));
    }
    Ok((from, to))
}
