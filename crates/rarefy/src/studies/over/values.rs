//! `--over KEY=VALUES`.

use std::fmt::Display;
use std::str::FromStr;

use rarefy_case::override_number;

use crate::notation::to_digits;
use crate::{Error, Result};

/// The most combinations of a study.
pub(super) const MOST_POINTS: usize = 10_000;
const FORM: &str = "write KEY=a,b,c, KEY=linspace(a,b,n) or KEY=geomspace(a,b,n)";
/// A spaced value this near to one of few digits, relative to the spacing's own round-off, is that one.
const ROUND_OFF: f64 = 1e-14;
const FEW_DIGITS: usize = 10;

/// A key or a parameter of a case, and the values that a study gives it in turn.
///
/// ```
/// let over: rarefy::Over = "collision.epsilon=geomspace(1e-3, 1, 4)".parse()?;
/// assert_eq!(over.values(), ["0.001", "0.01", "0.1", "1"]);
/// assert_eq!(over, rarefy::Over::new("collision.epsilon", [1e-3, 1e-2, 0.1, 1.0]));
/// # Ok::<(), rarefy::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Over {
    key: String,
    values: Vec<String>,
}

impl Over {
    /// Each value is written as for [`Case::set`](crate::Case::set).
    pub fn new(key: impl AsRef<str>, values: impl IntoIterator<Item = impl Display>) -> Self {
        let values = values.into_iter().map(|value| value.to_string().trim().to_owned());
        Self { key: key.as_ref().trim().into(), values: values.collect() }
    }

    /// The dotted key, or the name of a parameter.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Its values, in their order.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

/// Reads `KEY=a,b,c`. In place of a value there may be `linspace(a,b,n)` or `geomspace(a,b,n)`, with both ends.
impl FromStr for Over {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((key, list)) = text.split_once('=').filter(|(key, _)| !key.trim().is_empty()) else {
            return Err(Error::bad_input(format!("`{text}` is not a key with its values"), FORM));
        };
        let refuse = |fault: String| Error::bad_input(format!("the values of {} {fault}", key.trim()), FORM);
        let mut values = Vec::new();
        for item in items(list).ok_or_else(|| refuse("have a bracket or a quote without its pair".into()))? {
            match item.split_once('(').map(|(name, rest)| (name.trim(), rest.strip_suffix(')'))) {
                _ if item.is_empty() => return Err(refuse("have an empty one".into())),
                Some((name @ ("linspace" | "geomspace"), Some(arguments))) => {
                    values.extend(
                        spaced(name == "geomspace", arguments)
                            .map_err(|fault| refuse(format!("have {item}, {fault}")))?,
                    );
                }
                Some((name @ ("logspace" | "arange" | "range"), _)) => {
                    return Err(refuse(format!("use {name}, which is not known")));
                }
                _ => values.push(item.to_owned()),
            }
            if values.len() > MOST_POINTS {
                return Err(refuse(format!("are more than {MOST_POINTS}")));
            }
        }
        Ok(Self::new(key, values))
    }
}

/// The parts between the commas that lie outside all brackets and quotes, unless those do not pair up.
fn items(list: &str) -> Option<Vec<&str>> {
    let (mut items, mut start) = (Vec::new(), 0);
    let (mut depth, mut quote) = (0_usize, None);
    for (at, letter) in list.char_indices() {
        match (quote, letter) {
            (Some(opening), _) => quote = Some(opening).filter(|&opening| opening != letter),
            (None, '"' | '\'') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.checked_sub(1)?,
            (None, ',') if depth == 0 => items.push(list[std::mem::replace(&mut start, at + 1)..at].trim()),
            (None, _) => {}
        }
    }
    items.push(list[start..].trim());
    (depth == 0 && quote.is_none()).then_some(items)
}

/// The values from a to b in equal steps or ratios, or what is wrong with `a,b,n`.
fn spaced(is_geometric: bool, arguments: &str) -> Result<Vec<String>, String> {
    let number = |text| override_number(text).filter(|number| number.is_finite());
    let numbers: Option<Vec<f64>> =
        items(arguments).and_then(|items| items.into_iter().map(number).collect());
    let Some(&[first, last, count]) = numbers.as_deref() else {
        return Err("which needs three finite numbers".into());
    };
    if count.fract() != 0.0 || !(1.0..=MOST_POINTS as f64).contains(&count) {
        return Err(format!("whose n must be a whole number from 1 to {MOST_POINTS}"));
    }
    if is_geometric && (first == 0.0 || last == 0.0 || first.signum() != last.signum()) {
        return Err("whose ends must have one sign, and must not be 0".into());
    }
    let intervals = (count - 1.0).max(1.0);
    let value = |index: usize| {
        let [before, after] = [intervals - index as f64, index as f64].map(|steps| steps / intervals);
        let (value, scale) = if is_geometric {
            let value = first.signum() * first.abs().powf(before) * last.abs().powf(after);
            (value, value.abs())
        } else {
            (before * first + after * last, first.abs().max(last.abs()))
        };
        let short = if value.abs() <= ROUND_OFF * scale && before * after > 0.0 {
            "0".into()
        } else {
            to_digits(value, FEW_DIGITS)
        };
        let is_near = short.parse::<f64>().is_ok_and(|short| (short - value).abs() <= ROUND_OFF * scale);
        if is_near { short } else { format!("{value:?}") }
    };
    Ok((0..count as usize).map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Vec<String> {
        format!("key={text}").parse::<Over>().unwrap().values
    }

    #[test]
    fn commas_part_values_only_outside_brackets_and_quotes() {
        assert_eq!(
            values(" if(x < 0, 1, 2), [[2, 3]],'a,b' ,{a=1, b=2}"),
            ["if(x < 0, 1, 2)", "[[2, 3]]", "'a,b'", "{a=1, b=2}"]
        );
    }

    #[test]
    fn spaced_values_have_both_ends_and_no_needless_digits() {
        assert_eq!(values("linspace(-0.3, 0.6, 4), 7"), ["-0.3", "0", "0.3", "0.6", "7"]);
        assert_eq!(values("geomspace(16, 2^7, 4)"), ["16", "32", "64", "128"]);
        assert_eq!(values("geomspace(-1e-12, -1, 3)"), ["-1e-12", "-1e-6", "-1"]);
        assert_eq!(values("linspace(0, 1, 4)")[1], "0.3333333333333333");
        assert_eq!(values("linspace(1e-20, 1, 1)"), ["1e-20"]);
    }

    #[test]
    fn bad_lists_are_refused() {
        let lists =
            ["", "1,,2", "1,", "(1,2", "1)", "'a", "linspace(0,1)", "linspace(0,1,2.5)", "linspace(0,1,0)"];
        let ranges = [
            "linspace(0,1,1e9)",
            "linspace(0,inf,3)",
            "geomspace(0,1,3)",
            "geomspace(-1,1,3)",
            "logspace(0,1,3)",
        ];
        for list in lists.into_iter().chain(ranges) {
            assert!(format!("key={list}").parse::<Over>().is_err(), "{list}");
        }
    }
}
