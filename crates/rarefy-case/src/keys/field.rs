//! Reads one value of the tree, with errors that name its key.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::declaration::Keys;
use crate::error::{CaseError, Result};
use crate::expression::{Expression, names_in};
use crate::names::{AXES, Named, choose_from, from_word, suggest, words};
use crate::parameters::{self, Parameters};
use crate::tree::{Node, Value};
use crate::units::Units;

/// A value that is present, and its dotted key.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub(super) key: String,
    pub node: &'a Node,
    pub(super) scope: Scope<'a>,
}

/// What reading a value needs to know about the rest of the case.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    /// Where a misplaced key may belong.
    pub tables: Keys,
    pub parameters: &'a Parameters,
    pub dimensions: Dimensions,
    /// Whether a profile may use the time.
    pub has_time: bool,
    pub units: Units,
}

/// How many space axes and resolved velocity axes a case has, which limits what its fields may use.
#[derive(Clone, Copy)]
pub(crate) struct Dimensions {
    pub space: usize,
    pub velocity: usize,
}

impl<'a> Field<'a> {
    pub(crate) fn error(&self, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        CaseError::new(&self.key, &self.node.place, message, help)
    }

    pub(super) fn mismatch(&self, expected: &str, help: impl Into<String>) -> CaseError {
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

    pub(crate) fn dimensions(&self) -> Dimensions {
        self.scope.dimensions
    }

    pub(crate) fn units(&self) -> Units {
        self.scope.units
    }

    /// This value, whose profiles may use the time.
    pub(crate) fn with_time(mut self) -> Self {
        self.scope.has_time = true;
        self
    }

    pub(crate) fn has_time(&self) -> bool {
        self.scope.has_time
    }

    /// The items of a list; any other value counts as a list of one.
    pub(crate) fn items(&self) -> Vec<Self> {
        let Value::List(items) = &self.node.value else { return vec![self.clone()] };
        items.iter().map(|node| Self { node, ..self.clone() }).collect()
    }

    /// A finite number, which may be written as a constant expression such as `"2*pi"`.
    pub(crate) fn number(&self) -> Result<f64> {
        let value = match &self.node.value {
            Value::Number(x) => Some(*x),
            // Where it may be meant as a formula in parameters, the parser says best what is wrong.
            Value::Text(text) if self.scope.parameters.names().next().is_some() => {
                self.parse(text, &[])?.as_constant()
            }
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
        let words = words::<T>();
        let Some(word) = self.node.text() else {
            return Err(self.mismatch("a name", choose_from(&words)));
        };
        from_word(word).ok_or_else(|| self.error(format!("unknown name `{word}`"), suggest(word, &words)))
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
        let expression = self.parse(text, variables)?;
        for (index, name) in variables.iter().enumerate().filter(|&(index, _)| !available(index)) {
            if let Some(span) = expression.first_use(index) {
                let message = format!("uses `{name}`, but the case has no such axis");
                let place = self.node.place.within(expression.source(), span);
                return Err(CaseError::new(
                    &self.key,
                    &place,
                    message,
                    "add the axis, or remove the variable",
                ));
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

    /// The first of these names that its expression uses, and that is no parameter.
    pub(crate) fn first_of(&self, names: &[&str]) -> Option<&str> {
        let Value::Text(text) = &self.node.value else { return None };
        names_in(text)
            .find(|name| names.contains(name) && self.scope.parameters.names().all(|own| own != *name))
    }

    /// Parses its `text`, with the parameters written out.
    fn parse(&self, text: &str, variables: &[&str]) -> Result<Expression> {
        let parameters = self.scope.parameters;
        if let Some(name) = parameters.used_by(text).find(|name| variables.contains(name)) {
            let message = format!("uses `{name}`, which is both a variable here and a parameter");
            return Err(
                self.error(message, format!("rename {}, for example to {name}0", parameters::key_of(name)))
            );
        }
        let known: Vec<&str> = variables.iter().copied().chain(parameters.names()).collect();
        Expression::parse(text, &known).map_err(|error| error.of_key(&self.key, &self.node.place, text))?;
        let whole = parameters.written_out(text);
        Expression::parse(&whole, variables).map_err(|error| {
            let used: BTreeSet<&str> = parameters.used_by(text).collect();
            let used = Vec::from_iter(used).join(", ");
            self.error(format!("{} in the parameters that it uses: {used}", error.message), error.help)
        })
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

    /// Fails for a nonzero vector component along an axis that velocity space does not resolve.
    pub(crate) fn check_component(&self, axis: usize, value: Option<f64>) -> Result<()> {
        if axis < self.dimensions().velocity || value == Some(0.0) {
            return Ok(());
        }
        let name = AXES[axis];
        let help = format!("list the axes up to {name} in [velocity], or remove this component");
        Err(self.error(format!("needs a velocity axis `{name}`"), help))
    }
}
