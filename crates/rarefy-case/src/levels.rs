//! The value of `time.levels`: a pair of K and M for each inner level.

use rarefy_time::Level;
use serde_json::{Value as Json, json};

use crate::error::Result;
use crate::keys::kind::Kind;
use crate::keys::{Field, Written, json};

const MOST_K: usize = 100;
const MOST_M: f64 = 1e12;
/// A stage of more evaluations than this would never end.
const MOST_EVALUATIONS: f64 = 1e9;
const HELP: &str = "give a pair of K and M for each level, such as [[6, 14.24], [2, 3]]";

pub(crate) const LEVEL_LIST: Kind<Vec<Level>> = Kind::new(read, schema);

fn read(field: &Field<'_>) -> Result<Vec<Level>> {
    let levels: Vec<Level> = field.items().iter().map(read_level).collect::<Result<_>>()?;
    let evaluations: f64 = levels.iter().map(|level| level.k() as f64 + 1.0).product();
    if levels.len() > Level::MOST {
        Err(field.error(format!("has {} levels", levels.len()), format!("give at most {}", Level::MOST)))
    } else if evaluations > MOST_EVALUATIONS {
        Err(field.error(
            format!("takes {evaluations:.0e} evaluations in one inner step"),
            "give fewer levels, or lower K",
        ))
    } else {
        Ok(levels)
    }
}

fn read_level(field: &Field<'_>) -> Result<Level> {
    let [k, m] = &field.items()[..] else { return Err(field.error("has a level that is no pair", HELP)) };
    if m.non_negative()? > MOST_M {
        return Err(m.error(
            format!("has an M above {MOST_M:e}"),
            "give a smaller M; about 2 to 3 times K is stable",
        ));
    }
    Level::new(k.count(0..=MOST_K)?, m.non_negative()?).map_err(|error| field.error(error.to_string(), HELP))
}

fn schema() -> Json {
    let level = json!({ "type": "array", "items": json::non_negative(), "minItems": 2, "maxItems": 2 });
    json!({ "type": "array", "items": level, "maxItems": Level::MOST })
}

pub(crate) fn written(levels: &[Level]) -> Written {
    Written::list(levels.iter().map(|level| Written::list([Written::from(level.k()), level.m().into()])))
}
