//! A feature: the keys that turn it on, and the laws that it is not meant to keep.

use rarefy::{Error, ErrorKind};

use super::laws::Law;

/// A dotted key and its value.
pub(super) type Override = (&'static str, &'static str);

pub(super) struct Feature {
    pub(super) name: &'static str,
    /// The overrides that make the feature.
    pub(super) overrides: Vec<Override>,
    /// Those that only prepare the case for it.
    pub(super) preparation: Vec<Override>,
    broken_laws: &'static [Law],
    /// The laws that it keeps only to this relative error, and not to round-off.
    slack: (&'static [Law], f64),
    /// The feature with which it poses no problem that has one answer.
    ill_posed_with: Option<&'static str>,
}

impl Feature {
    pub(super) fn new(name: &'static str, overrides: &'static str) -> Self {
        Self {
            name,
            overrides: split(overrides),
            preparation: Vec::new(),
            broken_laws: &[],
            slack: (&[], 0.0),
            ill_posed_with: None,
        }
    }

    pub(super) fn needs(mut self, overrides: &'static str) -> Self {
        self.preparation.extend(split(overrides));
        self
    }

    pub(super) fn breaks(self, broken_laws: &'static [Law]) -> Self {
        Self { broken_laws, ..self }
    }

    pub(super) fn keeps_only_to(self, error: f64, laws: &'static [Law]) -> Self {
        Self { slack: (laws, error), ..self }
    }

    pub(super) fn ill_posed_with(self, name: &'static str) -> Self {
        Self { ill_posed_with: Some(name), ..self }
    }

    /// The error that it may leave in a law, beyond round-off.
    pub(super) fn slack(&self, law: Law) -> f64 {
        if self.slack.0.contains(&law) { self.slack.1 } else { 0.0 }
    }

    pub(super) fn keeps(&self, law: Law) -> bool {
        !self.broken_laws.contains(&law)
    }

    /// Whether one would overwrite the other, as two collision models do, or the two have no one answer.
    pub(super) fn excludes(&self, other: &Self) -> bool {
        let clashes = |own: &Override| {
            other.overrides.iter().any(|theirs| own != theirs && are_nested(own.0, theirs.0))
        };
        let is_ill_posed = self.ill_posed_with == Some(other.name) || other.ill_posed_with == Some(self.name);
        is_ill_posed || self.overrides.iter().any(clashes)
    }

    /// Whether the error is bad input that points at one of its keys, or whose message has such a key or its name.
    pub(super) fn is_refused_by(&self, error: &Error) -> bool {
        let text = error.to_string();
        // The help below the message may name any key.
        let message = text.lines().next().unwrap_or_default();
        let mut keys = self.overrides.iter().map(|&(key, _)| key);
        let is_at_fault = |key: &str| error.key().is_some_and(|faulty| are_nested(faulty, key));
        // The name of a whole table, such as `gas`, is also a common word.
        let is_mentioned = |key: &str| key.contains('.') && message.contains(key);
        let is_named = message.contains(self.name) || keys.any(|key| is_at_fault(key) || is_mentioned(key));
        error.kind() == ErrorKind::BadInput && is_named
    }
}

/// The overrides in `key=value; key=value`.
pub(super) fn split(overrides: &'static str) -> Vec<Override> {
    overrides.split(';').map(|text| text.trim().split_once('=').expect("an override has an `=`")).collect()
}

/// Whether two dotted keys are the same, or one is a table that holds the other.
fn are_nested(first: &str, second: &str) -> bool {
    first.split('.').zip(second.split('.')).all(|(a, b)| a == b)
}
