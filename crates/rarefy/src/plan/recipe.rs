//! A chosen method as plain numbers, from which another process builds the very same one.

use rarefy_case::Method as Name;
use rarefy_time::{Level, Method};
use serde::{Deserialize, Serialize};

use super::search::{Choice, method};

const NAMES: [Name; 11] = [
    Name::Fe,
    Name::Rk2,
    Name::Rk3,
    Name::Rk4,
    Name::Pfe,
    Name::Prk2,
    Name::Prk3,
    Name::Prk4,
    Name::Telescopic,
    Name::Imex2,
    Name::Imex3,
];

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Recipe {
    name: String,
    inner_step: f64,
    k: usize,
    corrected: bool,
    levels: Vec<(usize, f64)>,
}

impl Choice {
    pub(crate) fn recipe(&self) -> Recipe {
        let name = self.name.name().into();
        let Some(method) = self.projective() else { return Recipe { name, ..Recipe::default() } };
        let levels = method.levels().iter().map(|level| (level.k(), level.m())).collect();
        Recipe {
            name,
            inner_step: method.inner_step(),
            k: method.k(),
            corrected: method.is_corrected(),
            levels,
        }
    }
}

impl Recipe {
    pub(crate) fn method(&self) -> Method {
        let name = NAMES.into_iter().find(|name| name.name() == self.name).expect("the name of a choice");
        match method(name, self.inner_step, self.k, self.corrected) {
            Method::Projective(outer) => Method::Projective(
                outer.telescopic(self.levels.iter().flat_map(|&(k, m)| Level::new(k, m)).collect()),
            ),
            other => other,
        }
    }
}
