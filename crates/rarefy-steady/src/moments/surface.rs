//! Probes the wall on a piece of the bodies' surface.

use pulp::{Arch, Simd, WithSimd};
use rarefy_grid::{Buffer, Gas};

use super::stencil::Term;
use super::subject::{PROBE, Subject};
use crate::basis::MOST_MOMENTS;
use crate::trial::Trials;

/// Those of the sorted `terms` that belong to the surface, piece by piece.
pub(super) fn batches(terms: &[Term]) -> impl Iterator<Item = Vec<Term>> {
    let piece = |term: &Term| if let Term::Piece { piece, .. } = *term { Some(piece) } else { None };
    terms
        .chunk_by(move |a, b| piece(a) == piece(b))
        .filter(move |terms| piece(&terms[0]).is_some())
        .map(Vec::from)
}

/// The blocks of the `terms` of one piece, whose wall has this gas.
pub(super) fn probe(subject: Subject, piece: usize, wall: Gas, terms: &[Term]) -> Vec<Vec<f64>> {
    Arch::new().dispatch(Probe { subject, piece, wall, terms })
}

struct Probe<'a> {
    subject: Subject<'a>,
    piece: usize,
    wall: Gas,
    terms: &'a [Term],
}

impl WithSimd for Probe<'_> {
    type Output = Vec<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { subject, piece, wall, terms } = self;
        let Subject { equation, basis, .. } = subject;
        let piece = &equation.space.pieces()[piece];
        let mut work = equation.work_space();
        let patch = equation.patch(piece, subject.tempered(piece.cell, wall), &mut work);
        let own = subject.gas_in(piece.cell);
        let gases: Vec<Gas> = terms.iter().map(|term| subject.gas[term.cell()]).chain([own]).collect();
        let trials = Trials::new(basis, 1, &gases);
        let [mut maxwellian, mut brought, mut flux, mut image] =
            [equation.velocity.cell_len(); 4].map(Buffer::zeros);
        trials.get(basis, terms.len()).write(&basis.unit(0, 1.0), &mut maxwellian);

        // The first probe has no size. The others are each polynomial in the cell of each term.
        let size = |term: usize| PROBE * own.rho / gases[term].rho;
        let probes = (0..terms.len()).flat_map(|term| (0..basis.len()).map(move |k| (term, k, size(term))));
        let mut unperturbed = None;
        let mut blocks = vec![Vec::new(); terms.len()];
        for (term, k, size) in [(0, 0, 0.0)].into_iter().chain(probes) {
            trials.get(basis, term).write(&basis.unit(k, size), &mut brought);
            brought.iter_mut().zip(maxwellian.iter()).for_each(|(probe, m)| *probe += m);
            patch.write(simd, &brought, &mut flux, &mut image, &mut work);
            flux.iter_mut().zip(patch.inward()).for_each(|(value, speed)| *value *= speed);
            let mut gain = [0.0; MOST_MOMENTS];
            basis.projection.project(&flux, &mut gain);
            match unperturbed {
                None => unperturbed = Some(gain),
                Some(before) => blocks[term].extend((0..basis.len()).map(|i| (before[i] - gain[i]) / size)),
            }
        }
        blocks
    }
}
