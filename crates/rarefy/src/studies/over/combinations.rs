//! Every combination of the values of some keys, and the case of each.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

use rarefy_case::override_number;
use rarefy_io::Cell;

use super::values::{MOST_POINTS, Over};
use crate::notation::to_digits;
use crate::{Case, Error, Result};

/// They are numbered so that the last key changes fastest.
pub(in crate::studies) struct Combinations<'a> {
    base: &'a Case,
    over: &'a [Over],
    count: usize,
}

impl<'a> Combinations<'a> {
    /// Fails for keys that could give no table, whatever the case makes of their values.
    pub(in crate::studies) fn new(base: &'a Case, over: &'a [Over]) -> Result<Self> {
        if over.is_empty() {
            return Err(Error::bad_input(
                "there is no key to vary",
                "give one, as in collision.epsilon=0.1,1",
            ));
        }
        let name = |over: &'a Over| over.key().strip_prefix("parameters.").unwrap_or(over.key());
        for (index, one) in over.iter().enumerate() {
            if one.values().is_empty() {
                return Err(Error::bad_input(format!("{} has no values", one.key()), "give it at least one"));
            }
            if over[..index].iter().any(|earlier| name(earlier) == name(one)) {
                return Err(Error::bad_input(
                    format!("{} is varied twice", one.key()),
                    "give all its values in one list",
                ));
            }
        }
        let count: f64 = over.iter().map(|one| one.values().len() as f64).product();
        if count > MOST_POINTS as f64 {
            let message = format!("the values make {count} combinations, more than {MOST_POINTS}");
            return Err(Error::bad_input(message, "give fewer values, or split them over several studies"));
        }
        Ok(Self { base, over, count: count as usize })
    }

    pub(in crate::studies) fn count(&self) -> usize {
        self.count
    }

    /// The value of each key in a combination.
    pub(in crate::studies) fn values(&self, index: usize) -> Vec<String> {
        let mut stride = self.count;
        let value = |one: &Over| {
            stride /= one.values().len();
            one.values()[index / stride % one.values().len()].clone()
        };
        self.over.iter().map(value).collect()
    }

    pub(in crate::studies) fn case(&self, index: usize) -> Result<Case> {
        self.base.set_all(self.over.iter().map(Over::key).zip(self.values(index)))
    }

    /// The fingerprint of each case, or why there is no such case.
    ///
    /// Fails if the fault is not one of a single point: no combination is a case, as with an unknown key, or the
    /// parameters of one are amiss, or the values of a key all give one case.
    pub(in crate::studies) fn check(&self) -> Result<Vec<Result<u64>>> {
        let all: Vec<Result<u64>> =
            (0..self.count).map(|index| self.case(index).map(|case| fingerprint(&case))).collect();
        let errors: Vec<&Error> = all.iter().filter_map(|one| one.as_ref().err()).collect();
        let of_parameters =
            errors.iter().find(|error| error.key().is_some_and(|key| key.starts_with("parameters.")));
        if let Some(&error) = of_parameters.or(errors.first().filter(|_| errors.len() == all.len())) {
            return Err(error.clone());
        }
        let mut stride = self.count;
        for one in self.over {
            let values = one.values();
            stride /= values.len();
            let with_first_value = |index: usize| index - index / stride % values.len() * stride;
            let changes_nothing =
                |index: usize| all[index].as_ref().ok() == all[with_first_value(index)].as_ref().ok();
            if values.iter().any(|value| *value != values[0]) && (0..self.count).all(changes_nothing) {
                let message = format!(
                    "the values of {} all give one case, since nothing uses it or another key replaces it",
                    one.key()
                );
                return Err(Error::bad_input(message, "use it in a value of the case, or vary another key"));
            }
        }
        Ok(all)
    }
}

/// What tells a case from any other: its text, and the table that it starts from.
fn fingerprint(case: &Case) -> u64 {
    let table = case.initial_file().and_then(|path| path.metadata().ok());
    let table = table.map(|table| (table.len(), table.modified().ok()));
    BuildHasherDefault::<DefaultHasher>::default().hash_one((case.to_toml(), table))
}

/// A value in a table. A constant such as 1/6 becomes a number, which a spreadsheet would otherwise take for a date.
pub(in crate::studies) fn value_cell(value: &str) -> Cell {
    match (value.parse(), override_number(value)) {
        (Ok(count), _) => Cell::Count(count),
        (_, Some(number)) if number.is_finite() => Cell::Number(number),
        _ => Cell::Text(value.into()),
    }
}

/// Keys and their values in a few words, for a legend.
pub(in crate::studies) fn value_label<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let pair = |(key, value): (&str, &str)| {
        let name = key.rsplit('.').next().unwrap_or(key);
        let value = override_number(value).map_or(value.into(), |number| to_digits(number, 4));
        format!("{} = {value}", if name == "epsilon" { "ε" } else { name })
    };
    pairs.map(pair).collect::<Vec<_>>().join(", ")
}

/// The title of a study's picture. It counts those of its parts that the picture lacks.
pub(in crate::studies) fn title(case: &str, keys: &[String], failed: usize, total: usize) -> String {
    let name = Path::new(case).file_stem().unwrap_or_default().display();
    let lacking =
        if failed > 0 { format!(", without the {failed} of {total} that failed") } else { String::new() };
    format!("{name} over {}{lacking}", keys.join(" and "))
}

/// The column `status` of a row.
pub(in crate::studies) fn status(failure: Option<&str>) -> String {
    failure.map_or("ok".into(), |reason| format!("failed: {reason}"))
}
