//! Arithmetic expressions in named variables.

mod error;
mod parser;
mod term;
mod token;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use error::ExpressionError;
use parser::Parsed;
pub(crate) use parser::is_built_in;
use term::{Operation, Term};
pub(crate) use token::{names_in, replace_names};

/// A formula, parsed once and evaluated without allocating.
///
/// From the loosest binding to the tightest: `or`, `and`, `not`, comparisons (which chain, as in
/// `0 < x < 1`), `+ -`, `* /`, signs, and `^` or `**` (from the right). True is 1 and false is 0.
#[derive(Clone)]
pub struct Expression(Arc<Parsed>);

impl Expression {
    /// Parses `source`, in which `variables` name the values later passed to [`Self::eval`].
    pub fn parse(source: &str, variables: &[&str]) -> Result<Self, ExpressionError> {
        parser::parse(source, variables).map(|parsed| Self(Arc::new(parsed)))
    }

    /// The expression that is always `value`.
    pub fn constant(value: f64) -> Self {
        Self(Arc::new(Parsed { source: format!("{value:?}"), term: Term::Constant(value), uses: Vec::new() }))
    }

    /// This expression over a constant.
    pub(crate) fn divided(&self, divisor: f64) -> Self {
        let term =
            Term::Chain(Box::new(self.0.term.clone()), vec![(Operation::Divide, Term::Constant(divisor))]);
        Self(Arc::new(Parsed { source: format!("({self})/{divisor:?}"), term, uses: self.0.uses.clone() }))
    }

    /// Its value. A variable beyond the end of `values` is NaN.
    #[inline]
    pub fn eval(&self, values: &[f64]) -> f64 {
        self.0.term.eval(values)
    }

    /// Its value, if it mentions no variable.
    pub fn as_constant(&self) -> Option<f64> {
        self.0.term.as_constant()
    }

    /// Whether it mentions the variable with this index.
    pub fn uses(&self, variable: usize) -> bool {
        self.first_use(variable).is_some()
    }

    /// The text it was parsed from.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    pub(crate) fn first_use(&self, variable: usize) -> Option<Range<usize>> {
        self.0.uses.get(variable)?.clone()
    }
}

/// Expressions are equal when their texts are.
impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.source() == other.source()
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.source()).finish()
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.source())
    }
}
