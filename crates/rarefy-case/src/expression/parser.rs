//! Precedence climbing, with bounded recursion.

use std::f64::consts::{E, PI};
use std::ops::Range;

use super::error::ExpressionError;
use super::term::{FUNCTIONS, Function, Operation, Term};
use super::token::{self, LONGEST, Token};
use crate::names::{closest, suggest};

const DEEPEST: usize = 100;
const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

type Result<T> = std::result::Result<T, ExpressionError>;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Or,
    And,
    Comparison,
    Sum,
    Product,
}

fn level(operator: Operation) -> Level {
    match operator {
        Operation::Or => Level::Or,
        Operation::And => Level::And,
        Operation::Add | Operation::Subtract => Level::Sum,
        Operation::Multiply | Operation::Divide => Level::Product,
        _ => Level::Comparison,
    }
}

struct Parser<'a> {
    source: &'a str,
    variables: &'a [&'a str],
    token: Token<'a>,
    span: Range<usize>,
    depth: usize,
    uses: Vec<Option<Range<usize>>>,
}

/// An expression and its text.
pub(super) struct Parsed {
    pub source: String,
    pub term: Term,
    /// Where each variable first appears.
    pub uses: Vec<Option<Range<usize>>>,
}

pub(super) fn parse(source: &str, variables: &[&str]) -> Result<Parsed> {
    if source.len() > LONGEST {
        let message = format!("more than {LONGEST} characters");
        return Err(ExpressionError::new(LONGEST..LONGEST, message, "shorten the expression"));
    }
    let (token, span) = token::next(source, 0)?;
    let mut parser = Parser { source, variables, token, span, depth: 0, uses: vec![None; variables.len()] };
    let term = parser.above(Level::Any)?;
    parser.expect(Token::End, "an operator")?;
    Ok(Parsed { source: source.into(), term, uses: parser.uses })
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<()> {
        (self.token, self.span) = token::next(self.source, self.span.end)?;
        Ok(())
    }

    fn accept(&mut self, token: Token<'_>) -> Result<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: Token<'_>, expected: &str) -> Result<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn unexpected(&self, expected: &str) -> ExpressionError {
        let found = match self.token {
            Token::End => "nothing".into(),
            _ => format!("`{}`", &self.source[self.span.clone()]),
        };
        let help = match self.token {
            Token::Number(_) | Token::Name(_) | Token::Open => {
                "write products with `*`, as in 2*x, and give a value without its unit"
            }
            Token::End if self.source.trim().is_empty() => "give a number or a formula",
            Token::Comma => "commas only separate arguments; decimals take a point",
            _ => "check that parentheses pair up and that each operator has its operands",
        };
        ExpressionError::new(self.span.clone(), format!("expected {expected}, found {found}"), help)
    }

    /// A term whose operators all bind tighter than `floor`. Every recursion passes through here.
    fn above(&mut self, floor: Level) -> Result<Term> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(ExpressionError::new(
                self.span.clone(),
                "nested too deeply",
                "simplify the expression",
            ));
        }
        let mut term = self.operand()?;
        while let Token::Operation(first) = self.token
            && level(first) > floor
        {
            let mut rest = Vec::new();
            while let Token::Operation(operator) = self.token
                && level(operator) == level(first)
            {
                self.advance()?;
                rest.push((operator, self.above(level(first))?));
            }
            let join = if level(first) == Level::Comparison { Term::Compare } else { Term::Chain };
            term = join(Box::new(term), rest).folded();
        }
        self.depth -= 1;
        Ok(term)
    }

    fn operand(&mut self) -> Result<Term> {
        let (token, span) = (self.token, self.span.clone());
        if self.accept(Token::Not)? {
            return Ok(self.above(Level::And)?.map(|x| f64::from(x == 0.0)));
        } else if self.accept(Token::Operation(Operation::Subtract))? {
            return Ok(self.above(Level::Product)?.map(|x| -x));
        } else if self.accept(Token::Operation(Operation::Add))? {
            return self.above(Level::Product);
        }
        let base = match token {
            Token::Number(value) => self.advance().map(|()| Term::Constant(value))?,
            Token::Name(name) => {
                self.advance()?;
                if self.accept(Token::Open)? { self.call(name, span)? } else { self.value(name, span)? }
            }
            Token::Open => {
                self.advance()?;
                let inner = self.above(Level::Any)?;
                self.expect(Token::Close, "`)`")?;
                inner
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ok(if self.accept(Token::Power)? { base.power(self.above(Level::Product)?) } else { base })
    }

    fn value(&mut self, name: &str, span: Range<usize>) -> Result<Term> {
        if let Some(index) = self.variables.iter().position(|&variable| variable == name) {
            self.uses[index].get_or_insert(span);
            return Ok(Term::Variable(index));
        }
        if let Some(&(_, value)) = CONSTANTS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            return Ok(Term::Constant(value));
        }
        let known = [self.variables, &["pi"]].concat();
        let help = match (function(name), closest(name, &known)) {
            (Some(_), _) => format!("it is a function: write {name}(…)"),
            (None, Some(meant)) => format!("did you mean `{meant}`? Known here: {}", known.join(", ")),
            (None, None) => format!("known here: {}", known.join(", ")),
        };
        Err(ExpressionError::new(span, format!("unknown variable `{name}`"), help))
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Term> {
        let Some(function) = function(name) else {
            let help = if name == "pi" || self.variables.contains(&name) {
                format!("did you mean `{name}*(…)`?")
            } else {
                suggest(name, &FUNCTIONS.iter().map(|&(name, _)| name).collect::<Vec<_>>())
            };
            return Err(ExpressionError::new(span, format!("unknown function `{name}`"), help));
        };
        let first = self.above(Level::Any)?;
        let mut rest = Vec::new();
        while self.accept(Token::Comma)? {
            rest.push(self.above(Level::Any)?);
        }
        self.expect(Token::Close, "`,` or `)`")?;
        let given = rest.len() + 1;
        let miscounted = |wanted: &str, form: &str| {
            let message = format!("`{name}` takes {wanted}, not {given}");
            ExpressionError::new(span.clone(), message, format!("write {name}({form})"))
        };
        let term = match (function, given) {
            (Function::One(f), 1) => first.map(f),
            (Function::Two(f), 2) | (Function::Many(f), 2..) => Term::Fold(f, Box::new(first), rest),
            (Function::One(_), _) => return Err(miscounted("1 argument", "a")),
            (Function::Two(_), _) => return Err(miscounted("2 arguments", "a, b")),
            (Function::Many(_), _) => return Err(miscounted("2 or more arguments", "a, b")),
            (Function::If, _) => {
                let [yes, no] =
                    <[Term; 2]>::try_from(rest).map_err(|_| miscounted("3 arguments", "condition, a, b"))?;
                Term::If(Box::new([first, yes, no]))
            }
        };
        Ok(term.folded())
    }
}

/// Whether it is the name of a constant or a function.
pub(crate) fn is_built_in(name: &str) -> bool {
    function(name).is_some() || CONSTANTS.iter().any(|(known, _)| known.eq_ignore_ascii_case(name))
}

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, function)| function)
}
