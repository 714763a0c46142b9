//! The rows of a sweep, and which of their results matter.

use super::point::SweepPoint;
use crate::Written;

/// The table of a sweep.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub(super) name: String,
    pub(super) keys: Vec<String>,
    pub(super) points: Vec<SweepPoint>,
    /// The results that the case names.
    pub(super) named: Vec<String>,
    pub(super) resumed: usize,
    pub(super) written: Option<Written>,
}

impl Sweep {
    /// The keys that were varied.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// A point for each combination. The last key changes fastest.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// How many of them an earlier sweep had finished.
    pub fn resumed(&self) -> usize {
        self.resumed
    }

    /// Where its files are, if it was given a folder.
    pub fn written(&self) -> Option<&Written> {
        self.written.as_ref()
    }

    /// The name of each result that any point has.
    pub fn result_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for result in self.points.iter().flat_map(|point| &point.results) {
            if !names.contains(&result.name.as_str()) {
                names.push(&result.name);
            }
        }
        names
    }

    /// The results that its plot shows: those of `output.results` and `accuracy.results`, or else the main loads and
    /// flows, or else all that differ from point to point.
    pub fn main_results(&self) -> Vec<&str> {
        let names = self.result_names();
        let chosen = |rule: fn(&Self, &str) -> bool| -> Vec<&str> {
            names.iter().copied().filter(|name| rule(self, name)).collect()
        };
        [Self::is_named, Self::is_main, Self::differs]
            .map(chosen)
            .into_iter()
            .find(|chosen| !chosen.is_empty())
            .unwrap_or(names)
    }

    fn is_named(&self, name: &str) -> bool {
        self.named.iter().any(|named| named == name)
    }

    /// Whether it is a main load or flow, and more than its error at some point.
    fn is_main(&self, name: &str) -> bool {
        let mut results = self.points.iter().filter_map(|point| point.get(name));
        results.any(|result| result.is_main && result.error.is_none_or(|error| error < result.value.abs()))
    }

    fn differs(&self, name: &str) -> bool {
        let mut results = self.points.iter().filter_map(|point| point.get(name));
        results
            .next()
            .is_some_and(|first| results.any(|result| (result.value - first.value).abs() > result.round_off))
    }
}
