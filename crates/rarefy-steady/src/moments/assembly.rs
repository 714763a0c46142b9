//! The matrices of the moment equations of one block, built on its threads.

use std::sync::Arc;

use rarefy_grid::{Region, Side};
use rarefy_kinetic::{Semidiscretization, Team};
use rarefy_transport::Scheme;

use super::galerkin::Galerkin;
use super::linearization::Linearization;
use super::probes::Probed;
use super::stencil::{Discretization, Row, Term};
use super::subject::Subject;
use crate::basis::Basis;
use crate::linear::{Blocks, Halo, Matrix, Terms};
use crate::scales::free_path;
use crate::threads;
use crate::trial::Trials;

/// A thread builds so many cells at a time.
const BATCH: usize = 64;

/// The matrices, and what each cell of the block has beside them.
pub(super) struct Assembly<const K: usize> {
    /// One for each scheme.
    pub(super) matrices: Vec<Matrix<K>>,
    /// The Cholesky factor of each cell's Gram matrix.
    pub(super) factors: Blocks<K>,
    /// The row scaling: an estimate of each orthonormal equation's diagonal, so that residuals measure errors.
    pub(super) scales: Vec<[f64; K]>,
    /// What a multigrid adds to the diagonal.
    pub(super) shifts: Blocks<K>,
}

/// The number of each term. Those that all cells of the block have come first, kind by kind, so that a pass over the
/// cells reads a few straight runs of memory.
struct Numbering {
    whole: Region,
    own: Region,
    /// The sides that anything flows towards.
    sides: Vec<Side>,
    /// The terms of ghosts and boundaries, sorted.
    others: Vec<Term>,
}

impl Numbering {
    /// The kinds of term that all cells have: a volume's, and the fluxes.
    fn kinds(&self) -> usize {
        1 + self.sides.len()
    }

    fn of_own(&self, term: Term) -> Option<usize> {
        let kind = match term {
            Term::Volume { .. } => 0,
            Term::Flux { side, .. } => 1 + self.sides.iter().position(|own| own.index() == side.into())?,
            Term::Side { .. } | Term::Piece { .. } => return None,
        };
        if self.own == self.whole {
            return Some(kind * self.own.count() + term.cell());
        }
        let cell = self.whole.cell(term.cell());
        self.own.contains(cell).then(|| kind * self.own.count() + self.own.index(cell))
    }

    fn number(&self, term: Term) -> usize {
        let of_other =
            || self.kinds() * self.own.count() + self.others.partition_point(|other| *other < term);
        self.of_own(term).unwrap_or_else(of_other)
    }

    /// The cell of each term.
    fn cells(&self) -> impl Iterator<Item = usize> {
        let own: Vec<usize> = self.own.cells().map(|cell| self.whole.index(cell)).collect();
        own.repeat(self.kinds()).into_iter().chain(self.others.iter().map(|term| term.cell()))
    }
}

impl<const K: usize> Assembly<K> {
    /// The matrix of each of these linear `schemes`.
    pub(super) fn new(
        equation: &Semidiscretization,
        basis: &Basis,
        about: &Linearization,
        schemes: &[Scheme],
        team: Team,
    ) -> Self {
        let Linearization { gas, trials, .. } = *about;
        let subject = Subject { equation, basis, gas };
        let own = about.mesh.block(team.rank());
        let (rows, numbering) = rows(equation, about, schemes, team);
        let probed = Probed::new(subject, team.threads, &numbering.others);

        let galerkin = Galerkin::new(subject, about);
        let mut blocks = Blocks::zeros(numbering.kinds() * own.count() + numbering.others.len());
        let (of_own, of_others) = blocks.all_mut().split_at_mut(numbering.kinds() * own.count());
        let (mut factors, mut scales) = (Blocks::zeros(own.count()), vec![[0.0; K]; own.count()]);
        let mut kinds: Vec<_> = of_own.chunks_mut(own.count()).map(|kind| kind.chunks_mut(BATCH)).collect();
        let batches = factors.all_mut().chunks_mut(BATCH).zip(scales.chunks_mut(BATCH)).enumerate();
        let batches =
            batches.map(|batch| (batch, kinds.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>()));
        threads::each(team.threads, batches, |((batch, (factors, scales)), mut kinds)| {
            for member in 0..factors.len() {
                let index = batch * BATCH + member;
                let trial = trials.get(basis, index);
                let plain = trial.power_sums();
                (kinds[0][member], factors[member], scales[member]) =
                    galerkin.within(own.cell(index), index, &plain);
                for (kind, side) in kinds[1..].iter_mut().zip(&numbering.sides) {
                    kind[member] = galerkin.flux(&trial, &plain, *side);
                }
            }
        });
        threads::each(
            team.threads,
            of_others.iter_mut().zip(&numbering.others),
            |(block, term)| match *term {
                Term::Flux { cell, side } => {
                    let trials = Trials::new(basis, 1, &gas[cell..=cell]);
                    let trial = trials.get(basis, 0);
                    *block = galerkin.flux(&trial, &trial.power_sums(), Side::from_index(side.into()));
                }
                _ => block.as_flattened_mut().copy_from_slice(probed.get(term)),
            },
        );

        let roots = || numbering.cells().map(|cell| about.volumes.roots[cell]);
        let halo = Halo::new(about.mesh, team, roots());
        let columns = roots().map(|root| halo.place(root) as u32).collect();
        let terms = Arc::new(Terms { blocks, columns, halo });
        let numbered = |row: Row| row.into_iter().map(|(term, weight)| (numbering.number(term), weight));
        let matrix = |(): &mut (), rows: Vec<Row>| Matrix::new(terms.clone(), rows.into_iter().map(numbered));
        let matrices = threads::map(team.threads, rows.into_iter(), || (), matrix);
        let mut shifts = Blocks::zeros(own.count());
        threads::fill(team.threads, BATCH, shifts.all_mut(), |index| {
            galerkin.shift(own.cell(index), &factors.all()[index])
        });
        Self { matrices, factors, scales, shifts }
    }
}

/// The rows of the cells of a block under each scheme, and the numbers of their terms.
fn rows(
    equation: &Semidiscretization,
    about: &Linearization,
    schemes: &[Scheme],
    team: Team,
) -> (Vec<Vec<Row>>, Numbering) {
    let own = about.mesh.block(team.rank());
    let stencils = equation.stencils();
    let cells = equation.space.region().cells().zip(about.gas);
    let free_paths =
        &threads::map(team.threads, cells, || (), |(), (cell, gas)| free_path(equation, cell, gas));
    let rows_of = |&scheme: &Scheme| {
        let discretization =
            Discretization { equation, about, free_paths, stencils: stencils.as_ref(), scheme };
        threads::map(team.threads, own.cells(), || (), |(), cell| discretization.row(cell))
    };
    let rows: Vec<Vec<Row>> = schemes.iter().map(rows_of).collect();
    let sides = equation.space.sides().filter(|side| equation.varies_along(side.axis)).collect();
    let mut numbering = Numbering { whole: equation.space.region(), own, sides, others: Vec::new() };
    let terms = rows.iter().flatten().flatten().map(|&(term, _)| term);
    numbering.others = terms.filter(|&term| numbering.of_own(term).is_none()).collect();
    numbering.others.sort_unstable();
    numbering.others.dedup();
    (rows, numbering)
}
