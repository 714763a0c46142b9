//! `initial.file`: the gas of each cell, from a table with the columns of `final.csv`.

use std::ops::RangeInclusive;
use std::path::Path;

use rarefy_case::Units;
use rarefy_grid::Gas;
use rarefy_io::{ReadError, Sheet, read_text};

use super::columns::{COMPONENTS, Columns, with_units};
use super::gas::{Fault, gas_fault};
use super::interpolation::{Derived, TableMesh};
use super::placement;
use super::remarks::Remarks;
use super::sight::Sight;
use super::table_totals;
use crate::notation::{AXES, rounded};
use crate::{Case, Result};

const MOST_MEBIBYTES: u64 = 4096;
/// How far p may be from ρT, relatively: enough for values that were saved with six digits.
const ROUNDING: f64 = 1e-4;
/// The same in SI units, where sources differ in the molar mass.
const SI_ROUNDING: f64 = 2e-3;
/// The gas constants of real gases, in J/(kg K).
const GAS_CONSTANTS: RangeInclusive<f64> = 20.0..=8400.0;

/// The gas of each cell, in the order of the mesh.
pub(super) fn read(case: &Case, path: &Path, remarks: &mut Remarks) -> Result<Vec<Gas>> {
    let fail = |error: ReadError| {
        case.error("initial.file", format!("cannot use {}: {error}", path.display()), error.fix)
    };
    let text = read_text(path, MOST_MEBIBYTES).map_err(|mut error| {
        if !path.exists() {
            error.fix = "a relative path starts from the folder of the case file".into();
        }
        fail(error)
    })?;
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    parse(case, &text, &file, remarks).map_err(fail)
}

fn parse(case: &Case, text: &str, file: &str, remarks: &mut Remarks) -> Result<Vec<Gas>, ReadError> {
    let columns = Columns::parse(text, case.units())?;
    columns.remark(file, case.units(), remarks);
    let space = case.space_grid();
    let gas = gas_of_rows(&columns, case)?;
    // Without bodies every row counts, and a bad value is reported before a bad place.
    if let Some(Err(error)) = gas.iter().find(|gas| gas.is_err()).filter(|_| space.cuts().is_none()) {
        return Err(error.clone());
    }
    match placement::row_of_each_cell(&columns.sheet, &space) {
        Ok(rows) => rows.into_iter().map(|row| gas[row].clone()).collect(),
        Err(misplaced) => {
            let mesh = TableMesh::of(&columns.sheet, &space).ok_or(misplaced)?;
            remarks.notes.push(format!("{file} is on another mesh, so its {mesh} are interpolated linearly"));
            let derived = match ["p", "rho"].map(|name| columns.get(name).is_some()) {
                [false, _] => Derived::Pressure,
                [true, false] => Derived::Density,
                [true, true] => Derived::Temperature,
            };
            let mut cells = mesh.interpolate(&gas, derived, &space, &Sight { case, space: &space })?;
            let listed = Sheet::parse(text, &[&["x"], &["volume"]], "").ok();
            let volumes = listed
                .as_ref()
                .and_then(|sheet| sheet.table.column("volume"))
                .filter(|all| all.len() == gas.len());
            table_totals::restore(case, &mesh, &gas, volumes, &space, &mut cells);
            Ok(cells)
        }
    }
}

/// The gas of each row, or its fault.
fn gas_of_rows(columns: &Columns, case: &Case) -> Result<Vec<Result<Gas, ReadError>>, ReadError> {
    let units = case.units();
    let lacks = |what: &str| {
        let cause = format!("the header {} has no column {what}", columns.sheet.describe_header());
        columns.error(cause, with_units("a table needs two of rho, p and T: add or rename the column", units))
    };
    let pressures = columns.get("p");
    let thetas =
        columns.get("T").map(|column| column.iter().map(|&value| units.theta(value)).collect::<Vec<_>>());
    let (densities, thetas, derived) = match (columns.get("rho"), pressures, thetas) {
        (Some(rho), _, Some(theta)) => (rho.to_vec(), theta, None),
        (Some(rho), Some(p), None) => (rho.to_vec(), quotients(p, rho), Some("T")),
        (None, Some(p), Some(theta)) => (quotients(p, &theta), theta, Some("rho")),
        (Some(_), None, None) => return Err(lacks("T or p")),
        (None, Some(_), None) => return Err(lacks("rho or T")),
        (None, None, Some(_)) => return Err(lacks("rho or p")),
        (None, None, None) => return Err(lacks("rho, p or T")),
    };
    let velocities = COMPONENTS.map(|name| columns.get(name));
    let velocity_dimensions = case.most_velocity_dimensions();

    let gas = |(row, &line): (usize, &usize)| {
        let u = velocities.map(|column| column.map_or(0.0, |u| u[row]));
        let gas = Gas { rho: densities[row], u, temperature: thetas[row] };
        let pressure = pressures.map(|p| p[row]);
        if let Some(fault) = gas_fault(&gas, velocity_dimensions) {
            let (fault, name, value) = fault.as_given(&gas, units, derived.zip(pressure));
            let fix = match fault {
                Fault::Density if name == "p" => "make it positive, with p/T from 1e-50 to 1e50".into(),
                Fault::Density => "make it positive, from 1e-50 to 1e50".into(),
                Fault::Temperature => "make it positive, with T from 1e-50 to 1e50".into(),
                Fault::Speed(_) => "keep it from -1e50 to 1e50".into(),
                Fault::Unresolved(d) => format!(
                    "list the axes up to {} in [velocity], or give none and set velocity.dimensions = 3",
                    AXES[d]
                ),
            };
            return Err(ReadError::at(line, format!("{name} is {}", rounded(value)), fix));
        }
        pressure.map_or(Ok(()), |pressure| check_gas_law(&gas, pressure, units, line))?;
        Ok(gas)
    };
    Ok(columns.sheet.lines.iter().enumerate().map(gas).collect())
}

/// Fails unless p = ρRT. The advice never drops a column, which would run another gas than that of the table.
fn check_gas_law(gas: &Gas, pressure: f64, units: Units, line: usize) -> Result<(), ReadError> {
    let expected = gas.rho * gas.temperature;
    let (law, rounding) = if units.is_si() { ("R times T", SI_ROUNDING) } else { ("T", ROUNDING) };
    if (pressure / expected - 1.0).abs() <= rounding {
        return Ok(());
    }
    let gas_constant = units.gas_constant() * pressure / expected;
    let fix = if GAS_CONSTANTS.contains(&gas_constant) {
        let action = if units.is_si() { "change [gas]" } else { "add [gas] to the case" };
        format!(
            "if the table is in SI units, its gas has R = {} J/(kg K): {action}, with the name or the constants of that gas",
            rounded(gas_constant)
        )
    } else if units.is_si() {
        "give rho in kg/m³, T in K and p in Pa, all for the gas of the case".into()
    } else {
        "correct the column that is wrong, or rename T if it is not the temperature".into()
    };
    Err(ReadError::at(line, format!("p is {pressure:?}, but rho times {law} is {expected:?}"), fix))
}

fn quotients(numerators: &[f64], denominators: &[f64]) -> Vec<f64> {
    numerators.iter().zip(denominators).map(|(numerator, denominator)| numerator / denominator).collect()
}
