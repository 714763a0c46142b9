//! What the columns of an initial table mean.

use rarefy_case::Units;
use rarefy_io::{ReadError, Sheet};

use super::remarks::{NO_UNITS, Remarks, TableDoubts};
use crate::notation::AXES;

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
pub(super) const COMPONENTS: [&str; 3] = ["ux", "uy", "uz"];
/// Names that leave the component open. To ignore them would start a moving gas at rest.
const VAGUE_VELOCITIES: &[&[&str]] = &[&["u"], &["v"], &["velocity"], &["u1"], &["u0"], &["velocity0"]];
/// Columns that say nothing of an equilibrium: the others of `final.csv`, the time and the number of a row.
const HARMLESS: &[&str] = &[
    "qx", "qy", "qz", "pxx", "pxy", "pxz", "pyy", "pyz", "pzz", "volume", "solid", "t", "time", "i", "id",
    "index", "cell",
];
/// Columns, and the spellings of their SI unit, as [`plain_unit`] gives them.
const SI_UNITS: [(&[&str], &[&str]); 5] = [
    (&AXES, &["m", "metre", "metres", "meter", "meters"]),
    (&["rho"], &["kg/m3", "kgm-3"]),
    (&COMPONENTS, &["m/s", "m/sec", "ms-1"]),
    (&["T"], KELVIN),
    (&["p"], &["pa", "paabs", "pascal", "pascals", "n/m2", "nm-2"]),
];
const KELVIN: &[&str] = &["k", "degk", "kelvin", "kelvins"];
const TAKES_SI_UNITS: &str = "a case with [gas] takes m, kg/m³, m/s, K and Pa";
/// A table without units whose T is nowhere below this may be in kelvin.
const LIKE_KELVIN: f64 = 50.0;

/// A table whose header has been understood.
pub(super) struct Columns {
    pub(super) sheet: Sheet,
    /// Whether what was read as `T` is the time.
    has_time: bool,
}

impl Columns {
    pub(super) fn parse(text: &str, units: Units) -> Result<Self, ReadError> {
        let sheet = Sheet::parse(text, &[COLUMNS, VAGUE_VELOCITIES].concat(), "x,rho,ux,T")?;
        let columns = Self { has_time: is_time(&sheet), sheet };
        columns.refuse_vague_velocity()?;
        if units.is_si() {
            columns.refuse_other_units()?;
        }
        Ok(columns)
    }

    pub(super) fn get(&self, name: &str) -> Option<&[f64]> {
        self.sheet.table.column(name).filter(|_| !(name == "T" && self.has_time))
    }

    /// An error about the header.
    pub(super) fn error(&self, cause: impl Into<String>, fix: impl Into<String>) -> ReadError {
        ReadError::at(self.sheet.header_line, cause, fix)
    }

    /// Names the columns that are ignored, and those that may be misread. `file` names the table.
    pub(super) fn remark(&self, file: &str, units: Units, remarks: &mut Remarks) {
        let (harmless, unknown): (Vec<_>, Vec<_>) = (self.sheet.other_titles(&self.used()).into_iter())
            // The volumes give the totals of a table on another mesh.
            .filter(|(title, _)| *title != "volume")
            .partition(|(_, plain)| HARMLESS.contains(&plain.to_lowercase().as_str()));
        let ignored = |titles: &[(&str, String)]| {
            let names: Vec<_> = titles.iter().map(|(title, _)| format!("`{title}`")).collect();
            let (noun, verb) = if names.len() == 1 { ("column", "is") } else { ("columns", "are") };
            (!names.is_empty()).then(|| format!("the {noun} {} of {file} {verb} ignored", names.join(", ")))
        };
        remarks.notes.extend(ignored(&harmless));
        let known = "only x, y, z, rho, ux, uy, uz, T and p are read, so rename any that holds one of them";

        let temperatures = self.get("T");
        let unit = self.sheet.unit("T");
        let lower_case = self
            .sheet
            .title("T")
            .filter(|(_, title)| temperatures.is_some() && title == "t" && unit.is_none());
        let leads = |place| {
            ["rho", "p"].iter().filter_map(|name| self.sheet.title(name)).all(|(other, _)| place < other)
        };
        let may_hold_time = lower_case.as_ref().is_some_and(|(place, _)| leads(*place))
            && temperatures.is_some_and(is_constant);
        if lower_case.is_some() && !may_hold_time {
            remarks.notes.push(format!("the column `t` of {file} is read as the temperature"));
        }

        let is_in_kelvin =
            temperatures.and(unit).is_some_and(|unit| KELVIN.contains(&plain_unit(unit).as_str()));
        let is_warm =
            temperatures.is_some_and(|all| all.iter().all(|&temperature| temperature >= LIKE_KELVIN));
        if is_warm && !is_in_kelvin && !units.is_si() {
            remarks.notes.push(format!("{file} may have T in kelvin, but {NO_UNITS}"));
        }
        remarks.table = Some(TableDoubts {
            file: file.into(),
            unknown_columns: ignored(&unknown),
            known_columns: with_units(known, units),
            may_hold_time,
            is_in_kelvin,
        });
    }

    fn used(&self) -> Vec<&'static str> {
        COLUMNS.iter().map(|names| names[0]).filter(|name| self.get(name).is_some()).collect()
    }

    fn refuse_vague_velocity(&self) -> Result<(), ReadError> {
        let has_component = COMPONENTS.iter().any(|name| self.get(name).is_some());
        match VAGUE_VELOCITIES.iter().find(|names| self.get(names[0]).is_some()) {
            Some([name]) if !has_component => Err(self.error(
                format!("the column `{name}` may be a velocity, but names no axis"),
                "call the components ux, uy and uz, or give it another name if it is no velocity",
            )),
            _ => Ok(()),
        }
    }

    fn refuse_other_units(&self) -> Result<(), ReadError> {
        for (names, spellings) in SI_UNITS {
            for name in names.iter().filter(|name| self.get(name).is_some()) {
                let is_other = |unit: &&str| !spellings.contains(&plain_unit(unit).as_str());
                if let Some(unit) = self.sheet.unit(name).filter(is_other) {
                    let fix = format!("convert its values and its title, since {TAKES_SI_UNITS}");
                    return Err(self.error(format!("the column {name} is in {unit}"), fix));
                }
            }
        }
        Ok(())
    }
}

/// Advice to rename a column, with a reminder that its values must then be in the units of the case.
pub(super) fn with_units(advice: &str, units: Units) -> String {
    if units.is_si() { format!("{advice}, and note that {TAKES_SI_UNITS}") } else { advice.into() }
}

/// A unit in lower case, with plain digits, and with no marks but `/` and `-`.
fn plain_unit(unit: &str) -> String {
    let plain =
        unit.to_lowercase().replace('¹', "1").replace('²', "2").replace('³', "3").replace(['⁻', '−'], "-");
    plain.chars().filter(|&c| c.is_alphanumeric() || "/-".contains(c)).collect()
}

fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// Whether the column that was read as `T` is a `t` that holds the time.
///
/// It is if it has a unit of time, if it comes before the coordinates, or if ρ and p make a temperature needless.
fn is_time(sheet: &Sheet) -> bool {
    let Some((place, title)) = sheet.title("T").filter(|(_, title)| title.eq_ignore_ascii_case("t")) else {
        return false;
    };
    if let Some(unit) = sheet.unit("T").filter(|&unit| unit != "-") {
        return ["s", "sec", "ms", "us", "µs", "μs", "ns"].contains(&unit);
    }
    let has = |name| sheet.table.column(name).is_some();
    let leads = AXES.iter().filter_map(|name| sheet.title(name)).any(|(coordinate, _)| place < coordinate);
    let is_constant = sheet.table.column("T").is_some_and(is_constant);
    title == "t" && ((has("rho") && has("p")) || (leads && is_constant))
}
