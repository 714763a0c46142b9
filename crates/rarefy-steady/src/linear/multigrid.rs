//! Aggregation multigrid, for a first-order upwind operator. The leader gathers only the coarsest levels.

use rarefy_kinetic::Team;

use super::banded::BandedLu;
use super::blocks::add_scaled;
use super::matrix::Matrix;
use super::mesh::Mesh;
use super::smoother::{Direction, Smoother};
use crate::threads;

/// A level whose band is no wider than this is solved directly.
const WIDEST_BAND: usize = 6;
/// A level with no more cells than this for each process is too small to share.
const FEWEST_CELLS: usize = 16;
/// Constants in each aggregate make a coarse level about twice as diffusive, so its correction is raised (Braess,
/// "Towards algebraic multigrid for elliptic problems of second order", 1995).
const OVERCORRECTION: f64 = 1.3;

/// An approximate inverse: one cycle, or the exact solution if there is only a coarsest level.
pub(crate) enum Multigrid<const K: usize> {
    Direct(BandedLu<K>),
    Level(Box<Level<K>>),
    /// The leader alone holds this level and those below.
    Gathered {
        mesh: Mesh,
        on_leader: Option<Box<Self>>,
    },
}

pub(crate) struct Level<const K: usize> {
    smoother: Smoother<K>,
    /// The cell of the next level that each cell is part of.
    parents: Vec<usize>,
    coarse: Multigrid<K>,
    /// The right-hand side of the next level, and its solution.
    coarse_vectors: [Vec<[f64; K]>; 2],
    /// x before the second relaxation, with its ghosts.
    rough: Vec<[f64; K]>,
    /// The residual of a first cycle and its correction, if there are two.
    second: Option<[Vec<[f64; K]>; 2]>,
}

impl<const K: usize> Multigrid<K> {
    pub(crate) fn new(matrix: Matrix<K>, mesh: &Mesh, team: Team) -> Self {
        Self::below(mesh.whole().count(), matrix, mesh, team)
    }

    /// The levels below one with so many cells.
    fn below(finer: usize, matrix: Matrix<K>, mesh: &Mesh, team: Team) -> Self {
        if mesh.half_width(1) <= WIDEST_BAND {
            Self::direct(matrix, mesh, team)
        } else if team.count() > 1 && mesh.whole().count() <= FEWEST_CELLS * team.count() {
            Self::gathered(&matrix, mesh, team, &|matrix, mesh, team| Self::below(finer, matrix, mesh, team))
        } else {
            Self::Level(Box::new(Level::new(finer, matrix, mesh, team)))
        }
    }

    /// The exact inverse, of a matrix of any order.
    pub(crate) fn direct(matrix: Matrix<K>, mesh: &Mesh, team: Team) -> Self {
        if team.count() > 1 {
            Self::gathered(&matrix, mesh, team, &Self::direct)
        } else {
            Self::Direct(BandedLu::new(&matrix, mesh))
        }
    }

    fn gathered(
        matrix: &Matrix<K>,
        mesh: &Mesh,
        team: Team,
        invert: &dyn Fn(Matrix<K>, &Mesh, Team) -> Self,
    ) -> Self {
        let number = |place: usize| mesh.whole().index(matrix.terms.halo.cell(place)) as f64;
        let mut own = Vec::new();
        for ([row, column], weight, block) in matrix.entries() {
            own.extend([number(row), number(column), weight]);
            own.extend(block.as_flattened());
        }
        let all = team.gather(own);
        let on_leader = (!all.is_empty()).then(|| {
            let parts = all.iter().flat_map(|numbers| numbers.chunks(3 + K * K)).map(|entry| {
                let block = &entry[3..].as_chunks().0.as_chunks().0[0];
                ([entry[0] as usize, entry[1] as usize], entry[2], block)
            });
            let (mesh, alone) = (mesh.undivided(), Team::alone(team.threads));
            Box::new(invert(Matrix::summed(&mesh, alone, parts), &mesh, alone))
        });
        Self::Gathered { mesh: mesh.clone(), on_leader }
    }

    /// Sets `x` to its answer for the right-hand side `b`.
    pub(crate) fn solve(&mut self, team: Team, b: &[[f64; K]], x: &mut [[f64; K]]) {
        match self {
            Self::Direct(lu) => lu.solve(b, x),
            Self::Level(level) => level.solve(team, b, x),
            Self::Gathered { mesh, on_leader } => {
                let numbers = |rank: usize| mesh.block(rank).cells().map(|cell| mesh.whole().index(cell));
                let shares = team.gather(b.as_flattened().into());
                let mut answer = Vec::new();
                if let Some(inverse) = on_leader {
                    let mut all = vec![[0.0; K]; mesh.whole().count()];
                    for (rank, share) in shares.iter().enumerate() {
                        numbers(rank).zip(share.as_chunks().0).for_each(|(cell, b)| all[cell] = *b);
                    }
                    answer.resize(all.len(), [0.0; K]);
                    inverse.solve(Team::alone(team.threads), &all, &mut answer);
                }
                let own = team.scatter(|rank| numbers(rank).flat_map(|cell| answer[cell]).collect());
                x.as_flattened_mut().copy_from_slice(&own);
            }
        }
    }
}

impl<const K: usize> Level<K> {
    fn new(finer: usize, matrix: Matrix<K>, mesh: &Mesh, team: Team) -> Self {
        let (coarse_mesh, parent) = mesh.coarsened();
        let (whole, own) = (coarse_mesh.whole(), coarse_mesh.block(team.rank()));
        let halo = &matrix.terms.halo;
        let parents: Vec<usize> = halo.own.cells().map(|cell| own.index(parent(cell))).collect();
        let columns: Vec<usize> =
            (0..halo.len()).map(|place| whole.index(parent(halo.cell(place)))).collect();
        let parts = matrix
            .entries()
            .map(|([row, column], weight, block)| ([parents[row], columns[column]], weight, block));
        let cells = mesh.whole().count();
        Self {
            coarse: Multigrid::below(cells, Matrix::summed(&coarse_mesh, team, parts), &coarse_mesh, team),
            second: (2 * cells < finer).then(|| [(); 2].map(|()| vec![[0.0; K]; parents.len()])),
            coarse_vectors: [(); 2].map(|()| vec![[0.0; K]; own.count()]),
            rough: vec![[0.0; K]; halo.len()],
            parents,
            smoother: Smoother::new(matrix, team.threads),
        }
    }

    /// A level takes two cycles if they cost less than one of the level above. With this W-cycle, the iterations do not
    /// grow with the number of levels.
    fn solve(&mut self, team: Team, b: &[[f64; K]], x: &mut [[f64; K]]) {
        self.cycle(team, b, x);
        let Some([mut residual, mut correction]) = self.second.take() else { return };
        let change = &mut self.rough;
        for (change, x) in change.as_flattened_mut().iter_mut().zip(x.as_flattened()) {
            *change = x - *change;
        }
        self.smoother.matrix.terms.halo.fill(team, change.as_flattened_mut());
        self.smoother.residual(team.threads, Direction::Backwards, change, &mut residual);
        self.cycle(team, &residual, &mut correction);
        x.iter_mut().zip(&correction).for_each(|(x, correction)| add_scaled(x, 1.0, correction));
        self.second = Some([residual, correction]);
    }

    fn cycle(&mut self, team: Team, b: &[[f64; K]], x: &mut [[f64; K]]) {
        let Self { smoother, parents, coarse, coarse_vectors: [restricted, correction], rough, .. } = self;
        let halo = &smoother.matrix.terms.halo;
        smoother.forwards(team.threads, b, &mut rough[..b.len()]);
        halo.fill(team, rough.as_flattened_mut());

        let residual = &mut *x;
        smoother.residual(team.threads, Direction::Forwards, rough, residual);
        restricted.fill([0.0; K]);
        for (residual, &parent) in residual.iter().zip(&*parents) {
            add_scaled(&mut restricted[parent], 1.0, residual);
        }
        coarse.solve(team, restricted, correction);
        threads::in_slabs(
            team.threads,
            smoother.matrix.slab,
            &mut rough[..b.len()],
            #[inline(always)]
            |first, rough| {
                for (x, &parent) in rough.iter_mut().zip(&parents[first..]) {
                    add_scaled(x, OVERCORRECTION, &correction[parent]);
                }
            },
        );

        halo.fill(team, rough.as_flattened_mut());
        smoother.backwards(team.threads, b, rough, x);
    }
}

#[cfg(test)]
mod tests {
    use rarefy_grid::Side;

    use super::*;
    use crate::linear::Krylov;

    #[test]
    fn it_solves_diffusion_in_as_few_iterations_on_many_slabs_as_on_one() {
        let iterations = |cells: usize| {
            let team = Team::alone(1);
            let edges = [vec![0, cells], vec![0, cells], vec![0, 1]];
            let mesh = Mesh { edges, spacing: [1.0; 3], is_periodic: [true, true, false] };
            let whole = mesh.whole();
            let mut parts = Vec::new();
            for (row, cell) in whole.cells().enumerate() {
                parts.push(([row, row], 4.001, &[[1.0]]));
                for side in Side::all(2) {
                    let mut next = cell;
                    next[side.axis] = side.next_periodic(cell[side.axis], cells);
                    parts.push(([row, whole.index(next)], -1.0, &[[1.0]]));
                }
            }
            let matrix = || Matrix::<1>::summed(&mesh, team, parts.iter().copied());
            let (operator, mut multigrid) = (matrix(), Multigrid::new(matrix(), &mesh, team));
            let answer: Vec<f64> = (0..whole.count()).map(|cell| (0.003 * cell as f64).sin()).collect();
            let mut b = answer.clone();
            operator.apply(1, &answer, &mut Vec::new(), &mut b, |_, sum| sum);

            let mut count = 0;
            let (x, _) = Krylov::solve(team, operator.slab, b, 1e-6, &mut |residual, z, image| {
                count += 1;
                multigrid.solve(team, residual.as_chunks().0, z.as_chunks_mut().0);
                operator.apply(1, z, &mut Vec::new(), image, |_, sum| sum);
            });
            assert!(x.iter().zip(&answer).all(|(x, answer)| (x - answer).abs() < 1e-4));
            count
        };
        let [one, many] = [32, 128].map(iterations);
        assert!(many <= one && one <= 10, "{one} and {many}");
    }
}
