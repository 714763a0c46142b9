//! `initial.file`: the gas of each cell, from a table with the columns of `final.csv`.

use std::path::Path;

use rarefy_grid::Gas;
use rarefy_io::{ReadError, Sheet, read_text};

use super::gas::{Fault, gas_fault};
use super::placement;
use crate::notation::{AXES, rounded};
use crate::{Case, Result};

const MOST_MEBIBYTES: u64 = 4096;
/// How far p may be from ρT, relatively: enough for values that were saved with six digits.
const ROUNDING: f64 = 1e-4;
const COMPONENTS: [&str; 3] = ["ux", "uy", "uz"];
/// Each column's name, and then its other names.
const COLUMNS: &[&[&str]] = &[
    &["x"],
    &["y"],
    &["z"],
    &["rho", "ρ", "density"],
    &["ux", "vx", "velocityx", "xvelocity"],
    &["uy", "vy", "velocityy", "yvelocity"],
    &["uz", "vz", "velocityz", "zvelocity"],
    &["T", "temperature", "temp"],
    &["p", "pressure"],
];
/// Names that leave the component open. To ignore them would start a moving gas at rest.
const VAGUE_VELOCITIES: &[&[&str]] = &[&["u"], &["v"], &["velocity"], &["u1"], &["u0"], &["velocity0"]];

/// The gas of each cell, in the order of the mesh.
pub(super) fn read(case: &Case, path: &Path) -> Result<Vec<Gas>> {
    let fail = |error: ReadError| {
        case.error("initial.file", format!("cannot use {}: {error}", path.display()), error.fix)
    };
    let text = read_text(path, MOST_MEBIBYTES).map_err(|mut error| {
        if !path.exists() {
            error.fix = "a relative path starts from the folder of the case file".into();
        }
        fail(error)
    })?;
    parse(case, &text).map_err(fail)
}

fn parse(case: &Case, text: &str) -> Result<Vec<Gas>, ReadError> {
    let sheet = Sheet::parse(text, &[COLUMNS, VAGUE_VELOCITIES].concat(), "x,rho,ux,T")?;
    let space = case.space_grid();
    let gas = gas_of_rows(&sheet, case.velocity_dimensions())?;
    // Without bodies every row counts, and a bad value is reported before a bad place.
    if let Some(Err(error)) = gas.iter().find(|gas| gas.is_err()).filter(|_| space.cuts().is_none()) {
        return Err(error.clone());
    }
    placement::row_of_each_cell(&sheet, &space)?.into_iter().map(|row| gas[row].clone()).collect()
}

/// The gas of each row, or its fault.
fn gas_of_rows(sheet: &Sheet, velocity_dimensions: usize) -> Result<Vec<Result<Gas, ReadError>>, ReadError> {
    let column = |name: &str| sheet.table.column(name);
    let lacks = |what: &str| {
        let cause = format!("the header {} has no column {what}", sheet.describe_header());
        ReadError::at(sheet.header_line, cause, "a table needs two of rho, p and T: add or rename the column")
    };
    let pressures = column("p");
    let (densities, temperatures, derived) = match (column("rho"), pressures, column("T")) {
        (Some(rho), _, Some(temperature)) => (rho.to_vec(), temperature.to_vec(), None),
        (Some(rho), Some(p), None) => (rho.to_vec(), quotients(p, rho), Some("T")),
        (None, Some(p), Some(temperature)) => (quotients(p, temperature), temperature.to_vec(), Some("rho")),
        (Some(_), None, None) => return Err(lacks("T or p")),
        (None, Some(_), None) => return Err(lacks("rho or T")),
        (None, None, Some(_)) => return Err(lacks("rho or p")),
        (None, None, None) => return Err(lacks("rho, p or T")),
    };
    let velocities = COMPONENTS.map(column);
    if velocities.iter().all(Option::is_none)
        && let Some([name]) = VAGUE_VELOCITIES.iter().find(|names| column(names[0]).is_some())
    {
        let cause = format!("the column `{name}` may be a velocity, but names no axis");
        return Err(ReadError::at(
            sheet.header_line,
            cause,
            "call the components ux, uy and uz, or delete it",
        ));
    }

    let gas = |(row, &line): (usize, &usize)| {
        let rho = densities[row];
        let u = velocities.map(|column| column.map_or(0.0, |u| u[row]));
        let temperature = temperatures[row];
        let gas = Gas { rho, u, temperature };
        if let Some(fault) = gas_fault(&gas, velocity_dimensions) {
            let (fault, name, value) = fault.as_given(&gas, derived.zip(pressures.map(|p| p[row])));
            let fix = match fault {
                Fault::Density if name == "p" => "make it positive, with p/T from 1e-50 to 1e50".into(),
                Fault::Density => "make it positive, from 1e-50 to 1e50".into(),
                Fault::Temperature => "make it positive, with T from 1e-50 to 1e50".into(),
                Fault::Speed(_) => "keep it from -1e50 to 1e50".into(),
                Fault::Unresolved(d) => {
                    format!("list the axes up to {} in [velocity], or delete the column", AXES[d])
                }
            };
            return Err(ReadError::at(line, format!("{name} is {}", rounded(value)), fix));
        }
        if let Some(p) = pressures.map(|p| p[row])
            && (p / (rho * temperature) - 1.0).abs() > ROUNDING
        {
            let cause = format!("p is {p:?}, but rho times T is {:?}", rho * temperature);
            return Err(ReadError::at(
                line,
                cause,
                "delete the column T or the column p, whichever is not meant",
            ));
        }
        Ok(gas)
    };
    Ok(sheet.lines.iter().enumerate().map(gas).collect())
}

fn quotients(numerators: &[f64], denominators: &[f64]) -> Vec<f64> {
    numerators.iter().zip(denominators).map(|(numerator, denominator)| numerator / denominator).collect()
}
