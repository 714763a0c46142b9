//! Finds the line that names the columns, and with it the separator.

use std::cmp::Reverse;

use super::error::{ReadError, quoted};

/// The header is looked for in this many lines, not counting blank ones.
const MOST_TITLE_LINES: usize = 1000;
/// A space stands for any run of white space. On a tie the earlier one wins.
const SEPARATORS: [u8; 5] = *b"\t;,| ";

pub(super) struct Header {
    /// Its line, from 1.
    pub line: usize,
    /// The byte at which the rows start.
    pub end: usize,
    pub separator: u8,
    pub titles: Vec<String>,
}

impl Header {
    /// Of the lines above the numbers, the last that has the most of the `known` names.
    pub(super) fn find(text: &str, known: &[&[&str]], example: &str) -> Result<Self, ReadError> {
        let count_known = |titles: &[String]| {
            let titles: Vec<_> = titles.iter().map(|title| plain(title)).collect();
            known.iter().filter(|names| titles.iter().any(|title| is_among(title, names))).count()
        };
        let (mut best, mut end): (Option<(usize, Self)>, _) = (None, 0);
        let lines = text.split_inclusive('\n').zip(1..).map(|(content, line)| {
            end += content.len();
            (content, line, end)
        });
        for (content, line, end) in lines.filter(|(text, ..)| !text.trim().is_empty()).take(MOST_TITLE_LINES)
        {
            let readings = SEPARATORS.map(|separator| {
                let titles = split(content.trim_start_matches(['#', '%']), separator);
                (count_known(&titles), Self { line, end, separator, titles })
            });
            let most = best.as_ref().map_or(1, |(count, _)| *count);
            match readings.into_iter().min_by_key(|(count, _)| Reverse(*count)) {
                Some(reading) if reading.0 >= most => best = Some(reading),
                _ if most > 1 && best.as_ref().is_some_and(|(_, header)| header.has_row(content)) => break,
                _ => {}
            }
        }
        best.map(|(_, header)| header).ok_or_else(|| {
            let cause = if text.trim().is_empty() { "it is empty" } else { "no line names its columns" };
            ReadError::new(cause, format!("put a header such as {example} above the numbers"))
        })
    }

    /// Whether `line` is a full row of numbers under this header.
    fn has_row(&self, line: &str) -> bool {
        let is_numeric = !line.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
        is_numeric
            && line.contains(char::is_numeric)
            && split(line, self.separator).len() == self.titles.len()
    }

    /// The place of the column with one of `names`. The exact first name wins, as `T` does beside `t`.
    pub(super) fn position(&self, names: &[&str]) -> Result<Option<usize>, ReadError> {
        let mut places: Vec<_> =
            (0..self.titles.len()).filter(|&i| is_among(&plain(&self.titles[i]), names)).collect();
        let is_exact = |&i: &usize| plain(&self.titles[i]) == names[0];
        if places.iter().any(is_exact) {
            places.retain(is_exact);
        }
        if let [first, second, ..] = places[..] {
            let [a, b] = [first, second].map(|i| format!("column {} ({})", i + 1, quoted(&self.titles[i])));
            let cause = format!("{a} and {b} both give {}", names[0]);
            return Err(ReadError::at(self.line, cause, "delete or rename one of them"));
        }
        Ok(places.first().copied())
    }
}

fn is_among(title: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(title))
}

/// A title without its unit, spaces and punctuation: `u_x [m/s]` is `ux`.
pub(super) fn plain(title: &str) -> String {
    title.chars().take_while(|c| !"([".contains(*c)).filter(|c| c.is_alphanumeric()).collect()
}

fn split(line: &str, separator: u8) -> Vec<String> {
    if separator == b' ' {
        return line.split_whitespace().map(String::from).collect();
    }
    let record = reader(line, separator).into_records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|title| title.trim().into()).collect()
}

pub(super) fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}
