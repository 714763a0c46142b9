//! Which row of a table belongs to which cell.

use rarefy_grid::{SpaceAxis, SpaceGrid};
use rarefy_io::{ReadError, Sheet};
use rarefy_kinetic::Solids;

use crate::notation::{AXES, describe_cell};

/// A rounded coordinate may miss its centre by this many cell widths.
pub(super) const SLACK: f64 = 0.25;

/// The row of each cell: by the coordinates, or in order if there are none. A solid cell needs no row.
pub(super) fn row_of_each_cell(sheet: &Sheet, space: &SpaceGrid) -> Result<Vec<usize>, ReadError> {
    let (region, axes, rows) = (space.region(), space.axes(), sheet.lines.len());
    let coordinates = AXES.map(|name| sheet.table.column(name));
    let solids = Solids::of(space);
    let sources = (0..region.count()).map(|index| solids.source(index));
    let miscounted = format!("it has {rows} rows, but the mesh has {} cells", region.count());
    if coordinates.iter().all(Option::is_none) {
        let fix = "give a row for each cell, with x slowest, or add the coordinates";
        return if rows == region.count() {
            Ok(sources.collect())
        } else {
            Err(ReadError::new(miscounted, fix))
        };
    }
    if let Some(d) = (0..axes.len()).find(|&d| coordinates[d].is_none() && axes[d].cells > 1) {
        let cause = format!("the header {} has coordinates, but no {}", sheet.describe_header(), AXES[d]);
        return Err(ReadError::at(
            sheet.header_line,
            cause,
            "give a column for each space axis, or for none",
        ));
    }
    let refuse = |line, cause, fix: &str| Err(ReadError { line, cause, fix: fix.into() });

    let mut placed = Vec::with_capacity(rows);
    for (row, &line) in sheet.lines.iter().enumerate() {
        let mut cell = [0; 3];
        for (d, axis) in axes.iter().enumerate() {
            let Some(x) = coordinates[d].map(|column| column[row]) else { continue };
            cell[d] = axis.cell_at(x);
            let centre = axis.centre(cell[d]);
            if (x - centre).abs() > SLACK * axis.width(cell[d]) {
                let cause =
                    format!("{} = {x:?} is no cell centre; the nearest is {}", AXES[d], tidy(centre, axis));
                return refuse(
                    Some(line),
                    cause,
                    "give the centres of the cells, or just one row for every point of another tensor-product mesh",
                );
            }
        }
        placed.push((region.index(cell), row));
    }
    placed.sort_unstable();
    let point = |index| describe_cell(space, index);
    if let Some(pair) = placed.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let [first, second] = [pair[0].1, pair[1].1].map(|row| sheet.lines[row]);
        let cause = format!("the cell at {} already has a row, on line {first}", point(pair[0].0));
        return refuse(Some(second), cause, "give each cell one row");
    }
    let row_of =
        |index: usize| placed.binary_search_by_key(&index, |&(cell, _)| cell).map(|place| placed[place].1);
    if let Some(gap) = sources.clone().find(|&index| row_of(index).is_err()) {
        return refuse(None, format!("{miscounted}; none is at {}", point(gap)), "give each cell one row");
    }
    Ok(sources.flat_map(row_of).collect())
}

/// A coordinate to a thousandth of a cell, without the noise of round-off.
fn tidy(x: f64, axis: &SpaceAxis) -> f64 {
    let decimals = (3.0 - axis.narrowest().log10()).ceil().clamp(0.0, 300.0) as usize;
    format!("{x:.decimals$}").parse().unwrap_or(x) + 0.0
}
