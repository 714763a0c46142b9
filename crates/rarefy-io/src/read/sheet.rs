//! The numeric columns of a table in any common layout.

use std::borrow::Cow;

use super::error::{ReadError, quoted};
use super::header::{Header, plain, reader};
use super::number::Numbers;
use crate::Table;

/// The columns that were asked of a text, and the line of each row.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The columns that it has, each under its first name. Every value is finite.
    pub table: Table,
    /// The line of the header, from 1.
    pub header_line: usize,
    /// The line of each row.
    pub lines: Vec<usize>,
    titles: Vec<String>,
    /// The name and the place of each column that was read.
    places: Vec<(String, usize)>,
    /// The row of units below the header, if there is one.
    units: Vec<String>,
}

impl Sheet {
    /// Reads the `known` columns, each given by its name and then its other names, and ignores the rest.
    ///
    /// `text` is [decoded](super::decode). Titles above the header, a row of units below it, blank rows and
    /// `#` comments are skipped. `example` is the header to suggest if there is none.
    pub fn parse(text: &str, known: &[&[&str]], example: &str) -> Result<Self, ReadError> {
        let header = Header::find(text, known, example)?;
        let mut columns = Vec::new();
        for names in known {
            columns.extend(header.position(names)?.map(|place| (names[0], place, Vec::new())));
        }
        let (body, separator) = body(text, &header);
        let (mut rows, mut row) = (reader(&body, separator), csv::StringRecord::new());
        let (mut numbers, mut lines, mut may_be_units) = (Numbers::default(), Vec::new(), true);
        let mut units = Vec::new();
        while rows
            .read_record(&mut row)
            .map_err(|cause| ReadError::new(cause.to_string(), "save it as CSV"))?
        {
            // The reader's position lies before the empty lines that it skipped.
            let (byte, above) = row.position().map_or((0, 0), |at| (at.byte() as usize, at.line() as usize));
            let line = header.line + above + body.bytes().skip(byte).take_while(|&b| b == b'\n').count();
            let cell =
                |place: usize| row.get(place).unwrap_or_default().trim().trim_matches(['"', '\'']).trim();
            let Some(last) = (0..row.len()).rfind(|&place| !cell(place).is_empty()) else { continue };
            let is_word = |text: &str| {
                !text.trim_start_matches(['+', '-', '.', ',', '−']).starts_with(char::is_numeric)
            };
            if is_comment(cell(0)) {
                continue;
            }
            if std::mem::take(&mut may_be_units) && columns.iter().all(|column| is_word(cell(column.1))) {
                units = (0..row.len()).map(|place| cell(place).to_owned()).collect();
                continue;
            }
            check_width(&header, last + 1, line)?;
            for (name, place, values) in &mut columns {
                let text = cell(*place);
                values.push(numbers.read(text, line).ok_or_else(|| not_a_number(name, text, line))?);
            }
            lines.push(line);
        }
        if lines.is_empty() {
            return Err(ReadError::at(header.line, "no rows follow the header", "add the rows of numbers"));
        }
        numbers.check(header.separator)?;
        let places = columns.iter().map(|&(name, place, _)| (name.to_owned(), place)).collect();
        let mut table = Table::new();
        for (name, _, values) in columns {
            table.push(name, values).expect("distinct names and a value for each row");
        }
        Ok(Self { table, header_line: header.line, lines, titles: header.titles, places, units })
    }

    /// The number of a column that was read, from 0, and its title without a unit or punctuation.
    pub fn title(&self, name: &str) -> Option<(usize, String)> {
        let &(_, place) = self.places.iter().find(|(read, _)| read == name)?;
        Some((place, plain(&self.titles[place])))
    }

    /// The unit of a column that was read, from brackets in its title or from the row below.
    pub fn unit(&self, name: &str) -> Option<&str> {
        let (place, _) = self.title(name)?;
        let in_title = self.titles[place].split_once(['(', '[']).map(|(_, unit)| unit);
        let unit = in_title.or(self.units.get(place).map(String::as_str))?;
        Some(unit.trim_matches(['(', ')', '[', ']', ' '])).filter(|unit| !unit.is_empty())
    }

    /// Each column that has a title and is not among those `used`: its title, and that without a unit or punctuation.
    pub fn other_titles(&self, used: &[&str]) -> Vec<(&str, String)> {
        let is_used =
            |place: usize| self.places.iter().any(|(name, at)| *at == place && used.contains(&name.as_str()));
        let others =
            self.titles.iter().enumerate().filter(|&(place, title)| !is_used(place) && !title.is_empty());
        others.map(|(_, title)| (title.as_str(), plain(title))).collect()
    }

    /// The header as it was understood, for a message.
    pub fn describe_header(&self) -> String {
        quoted(&self.titles.join(", "))
    }
}

/// The text below the header, and the one byte that separates its cells.
fn body<'a>(text: &'a str, header: &Header) -> (Cow<'a, str>, u8) {
    let body = &text[header.end..];
    if header.separator != b' ' {
        return (body.into(), header.separator);
    }
    let tabbed = body.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\n");
    (tabbed.collect(), b'\t')
}

/// A spreadsheet's error value, such as `#N/A` or `#DIV/0!`, is no comment. A pasted code fence is one.
fn is_comment(first: &str) -> bool {
    first.starts_with("```")
        || first.starts_with('#') && first != "#N/A" && (first.contains(' ') || !first.ends_with(['!', '?']))
}

/// Between spaces an empty cell leaves no trace, so there a short row is as wrong as a long one.
fn check_width(header: &Header, width: usize, line: usize) -> Result<(), ReadError> {
    let expected = header.titles.len();
    if width == expected || (width < expected && header.separator != b' ') {
        return Ok(());
    }
    let cause = format!("the row has {width} values, but the header on line {} has {expected}", header.line);
    let fix = match header.separator {
        b',' => "name every column; decimal commas need semicolons or tabs between the columns",
        _ => "give each row one value for each name, with the same separator as the header",
    };
    Err(ReadError::at(line, cause, fix))
}

fn not_a_number(name: &str, text: &str, line: usize) -> ReadError {
    if text.is_empty() {
        return ReadError::at(
            line,
            format!("{name} has no value"),
            "fill it in, or delete the row if it is no cell",
        );
    }
    let fix = if text.contains(char::REPLACEMENT_CHARACTER) {
        "it has a character of an unknown encoding: save the file as UTF-8"
    } else {
        "write a plain number such as 0.125 or 1e-3, or delete the row if it is no cell"
    };
    ReadError::at(line, format!("{name} is {}, which is not a finite number", quoted(text)), fix)
}
