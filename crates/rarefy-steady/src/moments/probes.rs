//! The blocks of the boundaries. They come from probing the real boundary, so every kind of boundary works.

use std::collections::BTreeMap;

use super::stencil::Term;
use super::subject::Subject;
use super::{sides, surface};
use crate::threads;

/// A thread takes about so many terms at a time. Their cells stay in cache, and they repay the setting up.
const BATCH: usize = 128;

/// The block of each term, column by column.
pub(super) struct Probed(BTreeMap<Term, Vec<f64>>);

impl Probed {
    /// Probes those of the sorted `terms` that belong to a boundary.
    pub(super) fn new(subject: Subject, threads: usize, terms: &[Term]) -> Self {
        let mut batches = sides::batches(subject.equation, terms, BATCH);
        batches.extend(surface::batches(terms));
        let walls = subject.equation.surface_gas();
        let probe = |(): &mut (), batch: &Vec<Term>| match batch[0] {
            Term::Piece { piece, .. } => {
                surface::probe(subject, piece as usize, walls[piece as usize], batch)
            }
            _ => sides::probe(subject, batch),
        };
        let blocks = threads::map(threads, batches.iter(), || (), probe);
        Self(batches.into_iter().flatten().zip(blocks.into_iter().flatten()).collect())
    }

    pub(super) fn get(&self, term: &Term) -> &[f64] {
        &self.0[term]
    }
}
