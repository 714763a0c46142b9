//! Errors that point into an expression.

use std::fmt;
use std::ops::Range;

use crate::error::{CaseError, Place};

/// Why a text is not an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpressionError {
    /// The bytes at fault.
    pub span: Range<usize>,
    /// The problem.
    pub message: String,
    /// How to fix it.
    pub help: String,
}

impl ExpressionError {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: help.into() }
    }

    /// As the error of a key whose value, at this `place`, is the expression `text`.
    pub(crate) fn of_key(self, key: &str, place: &Place, text: &str) -> CaseError {
        CaseError::new(key, &place.within(text, self.span.clone()), self.to_string(), self.help)
    }
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at position {} of the expression", self.message, self.span.start + 1)
    }
}

impl std::error::Error for ExpressionError {}
