//! What there is to say about input that can be used.

/// What setting a case up has noticed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    /// What may have been misread in the table of `initial.file`.
    pub(crate) table: Option<TableDoubts>,
    /// What was done to the input, and needs no action.
    pub(crate) notes: Vec<String>,
}

/// What may make the gas of a table another than was meant.
#[derive(Clone, Debug)]
pub(crate) struct TableDoubts {
    pub(crate) file: String,
    /// A sentence on the ignored columns that no output of Rarefy has, if there are any.
    pub(crate) unknown_columns: Option<String>,
    /// A sentence on the columns that are read.
    pub(crate) known_columns: String,
    /// Whether what was read as T is a leading column `t` of one value.
    pub(crate) may_hold_time: bool,
    pub(crate) is_in_kelvin: bool,
}

/// What to say of a temperature in kelvin, in a case without `[gas]`.
pub(crate) const NO_UNITS: &str =
    "the case has no units, so it takes p = ρT; for SI units, add [gas] with the name of the gas";
