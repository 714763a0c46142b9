//! The JSON schemas of single values.

use serde_json::{Value, json};

/// Any number may be written as an expression.
pub(crate) fn number() -> Value {
    json!({ "type": ["number", "string"] })
}

/// A table of numbers, under names that the case chooses.
pub(crate) fn named_numbers() -> Value {
    json!({ "type": "object", "additionalProperties": number() })
}

pub(crate) fn positive() -> Value {
    json!({ "type": ["number", "string"], "exclusiveMinimum": 0 })
}

pub(crate) fn non_negative() -> Value {
    json!({ "type": ["number", "string"], "minimum": 0 })
}

pub(crate) fn count(least: usize, most: usize) -> Value {
    json!({ "type": ["number", "string"], "multipleOf": 1, "minimum": least, "maximum": most })
}

pub(crate) fn fraction() -> Value {
    json!({ "type": ["number", "string"], "minimum": 0, "maximum": 1 })
}

pub(crate) fn text() -> Value {
    json!({ "type": "string", "minLength": 1 })
}

pub(crate) fn flag() -> Value {
    json!({ "anyOf": [{ "type": "boolean" }, any_spelling(&["true", "false"])] })
}

/// A lone value counts as a list of one.
pub(crate) fn list(item: Value) -> Value {
    json!({ "anyOf": [{ "type": "array", "items": item }, item] })
}

/// Editors offer the words of the `enum`, and accept their other spellings by the pattern.
pub(crate) fn one_of(words: &[&str]) -> Value {
    json!({ "anyOf": [{ "enum": words }, any_spelling(words)] })
}

fn any_spelling(words: &[&str]) -> Value {
    let letter = |c: char| match c {
        '-' => "[-_]".into(),
        'a'..='z' => format!("[{c}{}]", c.to_ascii_uppercase()),
        _ => c.to_string(),
    };
    let words: Vec<String> = words.iter().map(|word| word.chars().map(letter).collect()).collect();
    json!({ "type": "string", "pattern": format!("^ *({}) *$", words.join("|")) })
}
