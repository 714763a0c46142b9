//! What the columns of an initial table mean.

use rarefy_case::Units;
use rarefy_io::{ReadError, Sheet};

use super::remarks::Remarks;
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
/// Common units that are not the SI unit of their quantity, in lower case and with plain digits.
const OTHER_UNITS: &[&str] = &[
    "km", "cm", "mm", "um", "µm", "μm", "nm", "in", "inch", "ft", "c", "degc", "celsius", "f", "degf", "ev",
    "mpa", "hpa", "kpa", "bar", "mbar", "torr", "mtorr", "mmhg", "atm", "psi", "g/cm3", "g/m3", "g/l",
    "1/m3", "m-3", "km/s", "km/h", "cm/s", "mm/s", "ft/s",
];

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
            .partition(|(_, plain)| HARMLESS.contains(&plain.to_lowercase().as_str()));
        let ignored = |titles: &[(&str, String)]| {
            let names: Vec<_> = titles.iter().map(|(title, _)| format!("`{title}`")).collect();
            let (noun, verb) = if names.len() == 1 { ("column", "is") } else { ("columns", "are") };
            (!names.is_empty()).then(|| format!("the {noun} {} of {file} {verb} ignored", names.join(", ")))
        };
        remarks.notes.extend(ignored(&harmless));
        let known = "only x, y, z, rho, ux, uy, uz, T and p are read, so rename any that holds one of them";
        remarks.warnings.extend(ignored(&unknown).map(|sentence| format!("{sentence}; {known}")));
        if self.get("T").is_none() {
            return;
        }
        if self.sheet.title("T").is_some_and(|(_, title)| title == "t") && self.sheet.unit("T").is_none() {
            remarks.notes.push(format!("the column `t` of {file} is read as the temperature"));
        }
        let is_kelvin = |unit: &str| ["k", "kelvin"].contains(&unit.to_lowercase().as_str());
        if !units.is_si() && self.sheet.unit("T").is_some_and(is_kelvin) {
            remarks.warnings.push(format!(
                "{file} has T in kelvin, but the case has no units, so it takes p = ρT; for SI units, add [gas] with \
                 the name of the gas"
            ));
        }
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
        for name in self.used() {
            let Some(unit) = self.sheet.unit(name) else { continue };
            let plain = unit.to_lowercase().replace('³', "3").replace([' ', '°', '^'], "");
            if OTHER_UNITS.contains(&plain.as_str()) {
                let fix = "convert its values: a case with [gas] takes m, kg/m³, m/s, K and Pa";
                return Err(self.error(format!("the column {name} is in {unit}"), fix));
            }
        }
        Ok(())
    }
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
    let is_constant = sheet.table.column("T").is_some_and(|values| values.iter().all(|&t| t == values[0]));
    title == "t" && ((has("rho") && has("p")) || (leads && is_constant))
}
