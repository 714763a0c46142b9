//! The value of `time.tableau`: the coefficients of an explicit Runge-Kutta method.

use rarefy_time::Tableau;
use serde_json::{Value as Json, json};

use crate::error::Result;
use crate::keys::kind::{inline, raw};
use crate::keys::{Field, Key, Kind, Raw, Table, Written, json, keys};

/// The planner's work grows with the square of the stages.
const MOST_STAGES: usize = 64;
/// A sum that misses by more than this is not as it should be.
const ROUND_OFF: f64 = 1e-12;
const DIGITS: &str = "check the entries, and write fractions such as \"1/6\" in place of rounded decimals";

pub(crate) const COEFFICIENTS: Kind<Raw> = inline("tableau", KEYS);

keys! {
    const KEYS;
    pub(crate) fn write(tableau: &Tableau);

    const A: Key<Raw> = Key::new("a", raw(rows_schema), "A row for each stage, up to the diagonal. The first is empty.")
        .example("[[], [0.5], [-1, 2]]")
        .required()
        => Some(Written::list((0..tableau.stages()).map(|stage| row(tableau, stage))));
    const B: Key<Vec<f64>> = Key::new("b", NUMBERS, "The weight of each stage.")
        .example("[\"1/6\", \"2/3\", \"1/6\"]")
        .required()
        => Some(row(tableau, tableau.stages()));
    const C: Key<Vec<f64>> = Key::new("c", NUMBERS, "The nodes, which are checked against the sums of the rows.")
        => None::<Written>;
}

const NUMBERS: Kind<Vec<f64>> = Kind::new(read_numbers, || json::list(json::number()));

pub(crate) fn read(field: &Field<'_>) -> Result<Tableau> {
    let table = Table::of(field, KEYS)?;
    let weights = table.value(&B)?;
    let stages = weights.len();
    if !(1..=MOST_STAGES).contains(&stages) {
        return Err(table.error(
            B.name(),
            format!("has {stages} weights"),
            format!("give from 1 to {MOST_STAGES}"),
        ));
    }
    let rows = read_rows(&table.field(&A).ok_or_else(|| table.missing(&A))?, stages)?;
    let total: f64 = weights.iter().sum();
    if !is_met(total, 1.0) {
        let message = format!("is not consistent: it misses Σbᵢ = 1, since the weights add up to {total:?}");
        return Err(table.error(B.name(), message, DIGITS));
    }
    if let Some(nodes) = table.optional(&C)? {
        check_nodes(&table, &nodes, &rows)?;
    }
    let below_first: Vec<&[f64]> = rows[1..].iter().map(Vec::as_slice).collect();
    Tableau::new(&below_first, &weights).map_err(|error| field.error(error.to_string(), DIGITS))
}

/// The entries below the diagonal of each stage. The matrix may be square, and may lack its first row.
fn read_rows(field: &Field<'_>, stages: usize) -> Result<Vec<Vec<f64>>> {
    let given = field.items();
    let mut rows = if given.len() + 1 == stages { vec![Vec::new()] } else { Vec::new() };
    if rows.len() + given.len() != stages {
        let message = format!("has {} rows, but b has {stages} weights", given.len());
        return Err(field.error(message, "give a row of a and a weight for each stage"));
    }
    for row in given {
        let (stage, mut entries) = (rows.len(), read_numbers(&row)?);
        if let Some(column) = (stage..entries.len()).find(|&column| entries[column] != 0.0) {
            let (i, j, entry) = (stage + 1, column + 1, entries[column]);
            let message = format!(
                "is not explicit: it misses aᵢⱼ = 0 for j ≥ i, since row {i} has {entry:?} in column {j}"
            );
            return Err(row.error(message, "give entries only below the diagonal, or use an IMEX method"));
        }
        if entries.len() < stage {
            let message = format!("has too short a row {}, which needs {stage} entries", stage + 1);
            return Err(row.error(message, "write out every entry below the diagonal, with its zeros"));
        }
        entries.truncate(stage);
        rows.push(entries);
    }
    Ok(rows)
}

fn check_nodes(table: &Table<'_>, nodes: &[f64], rows: &[Vec<f64>]) -> Result<()> {
    if nodes.len() != rows.len() {
        let message = format!("has {} nodes, but b has {} weights", nodes.len(), rows.len());
        return Err(table.error(
            C.name(),
            message,
            "give one for each stage, from c₁ = 0 on, or leave c out",
        ));
    }
    for (stage, (&node, row)) in nodes.iter().zip(rows).enumerate() {
        let sum = row.iter().sum::<f64>() + 0.0;
        if !is_met(sum, node) {
            let i = stage + 1;
            let message = format!(
                "is not consistent: it misses cᵢ = Σⱼaᵢⱼ, since node {i} is {node:?} and its row adds up to {sum:?}"
            );
            return Err(table.error(C.name(), message, DIGITS));
        }
    }
    Ok(())
}

fn is_met(sum: f64, wanted: f64) -> bool {
    (sum - wanted).abs() < ROUND_OFF
}

fn read_numbers(field: &Field<'_>) -> Result<Vec<f64>> {
    field.items().iter().map(Field::number).collect()
}

fn row(tableau: &Tableau, stage: usize) -> Written {
    Written::list(tableau.row(stage).iter().copied())
}

fn rows_schema() -> Json {
    json!({ "type": "array", "items": json::list(json::number()), "maxItems": MOST_STAGES })
}
