//! The declaration of a key, tied to the type of its value.

use super::declaration::{Condition, Declaration, Tuning};
use super::field::Field;
use super::kind::Kind;
use super::written::Written;
use crate::error::Result;

/// Declares the keys of a table, each as `const NAME: Key<T> = declaration => value to write;`.
///
/// The first line names the list of all of them, and the function that writes them. That function's
/// arguments are in scope after each `=>`, where `None` leaves the key out. A macro makes the list and the
/// function so that neither can miss a key.
macro_rules! keys {
    (
        $list_vis:vis const $list:ident;
        $write_vis:vis fn $write:ident($($argument:ident: $argument_type:ty),+);
        $($vis:vis const $key:ident: $type:ty = $declaration:expr => $value:expr;)+
    ) => {
        $($vis const $key: $type = $declaration;)+

        $list_vis const $list: $crate::keys::Keys = &[$(&$key.declaration),+];

        $write_vis fn $write($($argument: $argument_type),+) -> Vec<$crate::keys::Entry> {
            let entries = [$($crate::keys::Entry::of($key.name(), $value)),+];
            entries.into_iter().flatten().collect()
        }
    };
}
pub(crate) use keys;

/// A key whose value reads as a `T`. Other keys that it names are those of the same table.
pub(crate) struct Key<T> {
    pub declaration: Declaration,
    pub(super) read: fn(&Field<'_>) -> Result<T>,
}

impl<T> Key<T> {
    /// An optional key. The schema gives `meaning` to editors.
    pub(crate) const fn new(name: &'static str, kind: Kind<T>, meaning: &'static str) -> Self {
        let declaration = Declaration {
            name,
            meaning,
            shape: kind.shape,
            default: None,
            example: None,
            is_required: false,
            synonyms: &[],
            stand_in: None,
            rival: None,
            rival_beside: None,
            displaces_one_of: None,
            displaces: &[],
            outdates: &[],
            changes_meaning_with: None,
            applies: None,
            kept: None,
            tuning: None,
        };
        Self { declaration, read: kind.read }
    }

    pub(crate) const fn name(&self) -> &'static str {
        self.declaration.name
    }

    /// If it is left out, it reads as if the case gave this.
    pub(crate) const fn default(mut self, value: fn() -> Written) -> Self {
        self.declaration.default = Some(value);
        self
    }

    /// What to suggest when a case needs it and leaves it out.
    pub(crate) const fn example(mut self, example: &'static str) -> Self {
        self.declaration.example = Some(example);
        self
    }

    /// Every case needs it.
    pub(crate) const fn required(mut self) -> Self {
        self.declaration.is_required = true;
        self
    }

    /// The same key, explained in other words.
    pub(crate) const fn meaning(mut self, meaning: &'static str) -> Self {
        self.declaration.meaning = meaning;
        self
    }

    /// The same key, with another range.
    pub(crate) const fn narrowed(mut self, kind: Kind<T>) -> Self {
        self.declaration.shape = kind.shape;
        self.read = kind.read;
        self
    }

    /// Lower-case words that users may try for it, and for which it is suggested.
    pub(crate) const fn synonyms(mut self, words: &'static [&'static str]) -> Self {
        self.declaration.synonyms = words;
        self
    }

    /// If it is left out, `key` gives its value, so errors about it point there.
    pub(crate) const fn falls_back_on(mut self, key: &'static str) -> Self {
        self.declaration.stand_in = Some(key);
        self
    }

    /// It and `key` say one thing in two ways: it displaces `key`, and falls back on it.
    pub(crate) const fn instead_of(mut self, key: &'static str) -> Self {
        self.declaration.rival = Some(key);
        self.falls_back_on(key)
    }

    /// It displaces the key of [`Self::instead_of`] only while `key` is given.
    pub(crate) const fn only_beside(mut self, key: &'static str) -> Self {
        self.declaration.rival_beside = Some(key);
        self
    }

    /// If both `keys` are given, an override of it removes the first. Where the same list of overrides set
    /// the first more recently, it removes the second.
    pub(crate) const fn displaces_one_of(mut self, keys: [&'static str; 2]) -> Self {
        self.declaration.displaces_one_of = Some(keys);
        self
    }

    /// An override of it removes `keys`.
    pub(crate) const fn displaces(mut self, keys: &'static [&'static str]) -> Self {
        self.declaration.displaces = keys;
        self
    }

    /// An override of it removes `keys`, unless the same list of overrides set them.
    pub(crate) const fn outdates(mut self, keys: &'static [&'static str]) -> Self {
        self.declaration.outdates = keys;
        self
    }

    /// It means something else beside `key`, so an override that adds or removes `key` outdates it.
    pub(crate) const fn changes_meaning_with(mut self, key: &'static str) -> Self {
        self.declaration.changes_meaning_with = Some(key);
        self
    }

    /// An override that breaks `condition` outdates it.
    pub(crate) const fn kept_if(mut self, condition: Condition) -> Self {
        self.declaration.kept = Some(condition);
        self
    }

    /// Like [`Self::kept_if`], and `Table::refuse_unusable` fails if it is given against `condition`.
    pub(crate) const fn applies_if(mut self, condition: Condition) -> Self {
        self.declaration.applies = Some(condition);
        self.kept_if(condition)
    }

    /// An override that loses `tuning` removes the file's value. It keeps one from any override.
    pub(crate) const fn tuned_to(mut self, tuning: Tuning) -> Self {
        self.declaration.tuning = Some(tuning);
        self
    }
}
