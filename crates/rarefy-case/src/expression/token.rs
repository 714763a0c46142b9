//! Splits an expression into tokens.

use std::ops::Range;

use super::error::ExpressionError;
use super::term::Operation;

/// The most bytes of an expression.
pub(super) const LONGEST: usize = 65_536;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Operation(Operation),
    Power,
    Not,
    Open,
    Close,
    Comma,
    End,
}

/// Longer symbols come before their prefixes.
const SYMBOLS: &[(&str, Token<'_>)] = &[
    ("**", Token::Power),
    ("<=", Token::Operation(Operation::LessEqual)),
    (">=", Token::Operation(Operation::GreaterEqual)),
    ("==", Token::Operation(Operation::Equal)),
    ("!=", Token::Operation(Operation::Unequal)),
    ("<", Token::Operation(Operation::Less)),
    (">", Token::Operation(Operation::Greater)),
    ("+", Token::Operation(Operation::Add)),
    ("-", Token::Operation(Operation::Subtract)),
    ("*", Token::Operation(Operation::Multiply)),
    ("/", Token::Operation(Operation::Divide)),
    ("^", Token::Power),
    ("(", Token::Open),
    (")", Token::Close),
    (",", Token::Comma),
];

/// The first token at or after byte `from`, and its bytes.
pub(super) fn next(source: &str, from: usize) -> Result<(Token<'_>, Range<usize>), ExpressionError> {
    let rest = source[from..].trim_start();
    let start = source.len() - rest.len();
    let span = |length| start..start + length;
    let Some(first) = rest.chars().next() else { return Ok((Token::End, span(0))) };
    if first.is_ascii_digit() || first == '.' {
        let text = &rest[..number_length(rest)];
        return match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok((Token::Number(value), span(text.len()))),
            _ => Err(ExpressionError::new(
                span(text.len()),
                format!("`{text}` is not a finite number"),
                "write numbers like 2, 0.5 or 1e-3",
            )),
        };
    }
    if first.is_alphabetic() || first == '_' {
        let name = &rest[..run(rest, |c| c.is_alphanumeric() || c == '_')];
        let token = match name.to_ascii_lowercase().as_str() {
            "and" => Token::Operation(Operation::And),
            "or" => Token::Operation(Operation::Or),
            "not" => Token::Not,
            _ => Token::Name(name),
        };
        return Ok((token, span(name.len())));
    }
    if let Some((symbol, token)) = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
        return Ok((*token, span(symbol.len())));
    }
    let help = match first {
        '=' => "did you mean `==`?",
        '&' => "did you mean `and`?",
        '|' => "did you mean `or`, or `abs(…)`?",
        '!' => "did you mean `not`?",
        '−' | '–' => "did you mean `-`?",
        '?' | ':' => "write a choice as if(condition, a, b)",
        _ => "the operators are + - * / ^ < <= > >= == != and or not",
    };
    Err(ExpressionError::new(span(first.len_utf8()), format!("unexpected `{first}`"), help))
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = run(text, |c| c.is_ascii_digit() || c == '.');
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    match run(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        count => text.len() - digits.len() + count,
    }
}

/// The names in an expression with their bytes, as far as it is made of tokens.
fn names(source: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    let tokens = std::iter::successors(next(source, 0).ok(), |(_, span)| next(source, span.end).ok());
    tokens.take_while(|(token, _)| *token != Token::End).filter_map(|(token, span)| match token {
        Token::Name(name) => Some((name, span)),
        _ => None,
    })
}

/// The names in an expression, in their order.
pub(crate) fn names_in(source: &str) -> impl Iterator<Item = &str> {
    names(source).map(|(name, _)| name)
}

/// An expression with other text for some of its names. It stops growing once it is too long to be parsed.
pub(crate) fn replace_names<'a>(source: &str, replacement: impl Fn(&str) -> Option<&'a str>) -> String {
    let (mut replaced, mut copied) = (String::new(), 0);
    for (name, span) in names(source) {
        if let Some(text) = replacement(name).filter(|_| replaced.len() <= LONGEST) {
            replaced.extend([&source[copied..span.start], text]);
            copied = span.end;
        }
    }
    replaced + &source[copied..]
}
