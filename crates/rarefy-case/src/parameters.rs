//! The `[parameters]` table: names for numbers and expressions.
//!
//! A parameter is written out wherever it is used, so no other part of the case knows of it.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{CaseError, Result};
use crate::expression::{Expression, ExpressionError, is_built_in, names_in, replace_names};
use crate::names::{AXES_AND_TIME, closest};
use crate::tree::{Entries, Node, Value};

pub(crate) const TABLE_NAME: &str = "parameters";
/// Each link of a chain takes a call, and the stack has room for far more than this.
const LONGEST_CHAIN: usize = 100;

/// The parameters of a case.
#[derive(Debug, Default)]
pub(crate) struct Parameters(BTreeMap<String, Definition>);

/// What a parameter stands for.
#[derive(Clone, Debug)]
struct Definition {
    /// An operand that names no parameter.
    text: String,
    /// The parameters that it was made of, with itself.
    parts: BTreeSet<String>,
}

impl Parameters {
    /// Those in the tree of a whole case.
    pub(crate) fn read(tree: &Node) -> Result<Self> {
        let mut parameters = Self::default();
        let Some(table) = tree.get(TABLE_NAME) else { return Ok(parameters) };
        let Value::Table(entries) = &table.value else {
            let help = "write each under [parameters], as name = value";
            return Err(CaseError::new(TABLE_NAME, &table.place, "is not a table", help));
        };
        for name in entries.keys() {
            parameters.define(entries, name, &mut Vec::new())?;
        }
        Ok(parameters)
    }

    /// Adds `name` after all that it depends on. The parameters of the `chain` are waiting for it.
    fn define<'a>(&mut self, entries: &'a Entries, name: &'a str, chain: &mut Vec<&'a str>) -> Result<()> {
        if self.0.contains_key(name) {
            return Ok(());
        }
        let node = &entries[name];
        let refuse = |message: String, help: &str| CaseError::new(&key_of(name), &node.place, message, help);
        if let Some(start) = chain.iter().position(|&waiting| waiting == name) {
            let message = format!("depends on itself: {} → {name}", chain[start..].join(" → "));
            return Err(refuse(message, "give one of them a value of its own"));
        }
        if chain.len() > LONGEST_CHAIN {
            return Err(refuse(
                format!("ends a chain of over {LONGEST_CHAIN} parameters"),
                "shorten the chain",
            ));
        }
        check_name(name, node)?;
        let text = formula(name, node)?;
        chain.push(name);
        for used in names_in(&text) {
            if let Some((used, _)) = entries.get_key_value(used) {
                self.define(entries, used, chain)?;
            }
        }
        chain.pop();

        // Any other name may be a variable where the parameter is used.
        parse_with_any_names(&text).map_err(|error| error.of_key(&key_of(name), &node.place, &text))?;
        let whole = self.written_out(&text);
        let too_long = |error: ExpressionError| {
            refuse(format!("written out in full, it is {}", error.message), &error.help)
        };
        let operand = match parse_with_any_names(&whole).map_err(too_long)?.as_constant() {
            Some(value) if !value.is_finite() => {
                return Err(refuse(
                    format!("must be finite, but is {value}"),
                    "check divisions, roots and logarithms",
                ));
            }
            Some(value) if value.is_sign_negative() => format!("({value:?})"),
            Some(value) => format!("{value:?}"),
            None => format!("({whole})"),
        };
        let parts = self.used_by(&text).chain([name]).map(String::from).collect();
        self.0.insert(name.into(), Definition { text: operand, parts });
        Ok(())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The parameters that an expression uses, also through others.
    pub(crate) fn used_by<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a str> {
        names_in(text).filter_map(|name| self.0.get(name)).flat_map(|used| &used.parts).map(String::as_str)
    }

    /// An expression with its parameters written out.
    pub(crate) fn written_out(&self, text: &str) -> String {
        replace_names(text, |name| self.0.get(name).map(|definition| definition.text.as_str()))
    }

    /// Whether any value of the case uses the parameter `name`.
    fn is_used(&self, tree: &Node, name: &str) -> bool {
        let Value::Table(tables) = &tree.value else { return false };
        let uses = |text: &str| self.used_by(text).any(|used| used == name);
        tables.iter().any(|(table, node)| table != TABLE_NAME && node.has_text(&uses))
    }

    /// Fails for a parameter that overrides have added to the tree `before`, and that nothing uses. It would be misspelt.
    pub(crate) fn check_added(tree: &Node, before: &Node) -> Result<()> {
        let parameters = Self::read(tree)?;
        let is_old = |name: &&str| before.get(TABLE_NAME).is_some_and(|table| table.get(name).is_some());
        let is_idle = |name: &&str| !is_old(name) && !parameters.is_used(tree, name);
        let Some(name) = parameters.names().find(is_idle) else { return Ok(()) };
        let old: Vec<&str> = parameters.names().filter(is_old).collect();
        let help = match closest(name, &old) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if old.is_empty() => "set it together with a key that uses it".into(),
            None => format!("choose from {}, or set it together with a key that uses it", old.join(", ")),
        };
        let place = tree
            .get(TABLE_NAME)
            .and_then(|table| table.get(name))
            .map_or(&tree.place, |node| &node.key_place);
        Err(CaseError::new(&key_of(name), place, "is no parameter of the case, and nothing uses it", help))
    }
}

/// Whether a key is the bare name of a parameter in the tree of a whole case, or looks like a slip for one.
pub(crate) fn is_meant(tree: &Node, key: &str) -> bool {
    let Some(Value::Table(entries)) = tree.get(TABLE_NAME).map(|table| &table.value) else { return false };
    let names: Vec<&str> = entries.keys().map(String::as_str).collect();
    names.contains(&key) || (!key.contains('.') && closest(key, &names).is_some())
}

/// The dotted key of a parameter.
pub(crate) fn key_of(name: &str) -> String {
    format!("{TABLE_NAME}.{name}")
}

fn check_name(name: &str, node: &Node) -> Result<()> {
    let fault = if names_in(name).next() != Some(name) {
        "is no name that an expression can use"
    } else if is_built_in(name) || AXES_AND_TIME.contains(&name) {
        "has a meaning in expressions already"
    } else {
        return Ok(());
    };
    let help = "use another name of letters, digits and _, which starts with a letter, such as p0";
    Err(CaseError::new(&key_of(name), &node.key_place, fault, help))
}

/// The value of a parameter as the text of an expression.
fn formula(name: &str, node: &Node) -> Result<String> {
    let help = "give a finite number, or an expression in quotes; a word or a list goes into its own key";
    match &node.value {
        Value::Number(value) if value.is_finite() => Ok(format!("{value:?}")),
        Value::Text(text) => Ok(text.clone()),
        _ => Err(CaseError::new(&key_of(name), &node.place, "is neither a number nor an expression", help)),
    }
}

fn parse_with_any_names(text: &str) -> std::result::Result<Expression, ExpressionError> {
    let names: BTreeSet<&str> = names_in(text).filter(|name| !is_built_in(name)).collect();
    Expression::parse(text, &Vec::from_iter(names))
}
