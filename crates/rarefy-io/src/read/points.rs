//! The corners of an outline, from a table of x and y.

use super::error::ReadError;
use super::header::Header;
use super::sheet::Sheet;

const COLUMNS: &[&[&str]] = &[&["x", "xc"], &["y", "yc", "r", "radius"]];
const HEADER: &str = "x,y";

/// The loops of a table, in any layout that [`Sheet`] reads. A loop ends where it returns to its first point.
///
/// A table of just two columns needs no header.
pub fn read_loops(text: &str) -> Result<Vec<Vec<[f64; 2]>>, ReadError> {
    let sheet = match Header::find(text, COLUMNS, HEADER) {
        Ok(_) => Sheet::parse(text, COLUMNS, HEADER)?,
        Err(error) => read_without_header(text).unwrap_or(Err(error))?,
    };
    let (Some(x), Some(y)) = (sheet.table.column("x"), sheet.table.column("y")) else {
        let cause = format!("the header {} does not have both x and y", sheet.describe_header());
        return Err(ReadError::at(sheet.header_line, cause, "name the two columns x and y"));
    };
    let mut loops = vec![Vec::new()];
    let mut points: Vec<[f64; 2]> = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
    points.dedup();
    for point in points {
        match loops.last_mut() {
            Some(corners) if corners.first() != Some(&point) => corners.push(point),
            _ => loops.push(Vec::new()),
        }
    }
    loops.retain(|corners| !corners.is_empty());
    Ok(loops)
}

/// Puts a header above the first row that starts with a number, if there is such a row and it has two values.
fn read_without_header(text: &str) -> Option<Result<Sheet, ReadError>> {
    let is_row = |line: &&str| {
        line.trim_start().trim_start_matches(['"', '+', '-', '−', '.']).starts_with(char::is_numeric)
    };
    let mut lines: Vec<&str> = text.lines().collect();
    let first = lines.iter().position(is_row)?;
    let row = lines[first].trim();
    let separator = ['\t', ';', ',', '|'].into_iter().find(|&mark| row.contains(mark)).unwrap_or(' ');
    if row.split(separator).filter(|cell| !cell.is_empty()).count() != 2 {
        return None;
    }
    let header = format!("x{separator}y");
    lines.insert(first, &header);
    let sheet = Sheet::parse(&lines.join("\n"), COLUMNS, HEADER);
    Some(sheet.map_err(|error| ReadError { line: error.line.map(|line| line - 1), ..error }))
}
