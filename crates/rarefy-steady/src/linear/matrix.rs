//! A sparse matrix of square blocks, each of which may serve several rows.

use std::sync::Arc;

use rarefy_kinetic::Team;

use super::blocks::{Block, Blocks, add_block, add_scaled, times};
use super::halo::Halo;
use super::mesh::Mesh;
use crate::threads;

/// The products Bₜ·x of a block and the unknowns of one cell, such as a flux that it sends to its neighbours.
pub(crate) struct Terms<const K: usize> {
    pub(crate) blocks: Blocks<K>,
    /// The place of the cell of each.
    pub(crate) columns: Vec<u32>,
    pub(crate) halo: Halo,
}

/// Each row is a weighted sum of terms. So a scheme of high order needs no more blocks than one of first order.
pub(crate) struct Matrix<const K: usize> {
    pub(crate) terms: Arc<Terms<K>>,
    /// The cells that a thread takes at a time.
    pub(crate) slab: usize,
    /// Where the entries of each row begin, and where the last ones end.
    starts: Vec<usize>,
    entries: Vec<Entry>,
    /// What is added to the diagonal of a matrix that is only inverted.
    pub(super) shifts: Blocks<K>,
}

#[derive(Clone, Copy)]
struct Entry {
    term: u32,
    column: u32,
    weight: f64,
}

impl<const K: usize> Matrix<K> {
    /// The matrix whose rows have the terms with these numbers and weights.
    pub(crate) fn new(
        terms: Arc<Terms<K>>,
        rows: impl Iterator<Item = impl IntoIterator<Item = (usize, f64)>>,
    ) -> Self {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for row in rows {
            let entry = |(term, weight): (usize, f64)| Entry {
                term: term as u32,
                column: terms.columns[term],
                weight,
            };
            entries.extend(row.into_iter().map(entry));
            starts.push(entries.len());
        }
        entries.shrink_to_fit();
        Self { slab: Mesh::slab(terms.halo.own), terms, starts, entries, shifts: Blocks::zeros(0) }
    }

    /// The matrix with these blocks added to its diagonal, for a multigrid to invert.
    pub(crate) fn shifted(self, shifts: Blocks<K>) -> Self {
        Self { shifts, ..self }
    }

    /// The sum of weighted blocks, each with its row in the process' block and the number of its column on the mesh.
    pub(super) fn summed<'a>(
        mesh: &Mesh,
        team: Team,
        parts: impl Iterator<Item = ([usize; 2], f64, &'a Block<K>)> + Clone,
    ) -> Self {
        let mut positions: Vec<[usize; 2]> = parts.clone().map(|(position, ..)| position).collect();
        positions.sort_unstable();
        positions.dedup();
        let mut blocks = Blocks::zeros(positions.len());
        for (position, weight, block) in parts {
            add_block(
                &mut blocks.all_mut()[positions.partition_point(|other| *other < position)],
                weight,
                block,
            );
        }
        let halo = Halo::new(mesh, team, positions.iter().map(|&[_, column]| column));
        let columns = positions.iter().map(|&[_, column]| halo.place(column) as u32).collect();
        let start = |row: usize| positions.partition_point(|&[other, _]| other < row);
        let rows = (0..halo.own.count()).map(|row| (start(row)..start(row + 1)).map(|term| (term, 1.0)));
        Self::new(Arc::new(Terms { blocks, columns, halo }), rows)
    }

    /// The number of its rows.
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The place of the column, the weight and the block of each entry of a row.
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64, &Block<K>)> + Clone {
        let blocks = self.terms.blocks.all();
        let entries = self.entries[self.starts[row]..self.starts[row + 1]].iter();
        entries.map(|entry| (entry.column as usize, entry.weight, &blocks[entry.term as usize]))
    }

    /// The same for all rows and their shifts, each entry with its row before its column.
    pub(super) fn entries(&self) -> impl Iterator<Item = ([usize; 2], f64, &Block<K>)> + Clone {
        let of_row = |row| self.row(row).map(move |(column, weight, block)| ([row, column], weight, block));
        let shifts = self.shifts.all().iter().enumerate().map(|(row, shift)| ([row, row], 1.0, shift));
        (0..self.len()).flat_map(of_row).chain(shifts)
    }

    /// Sets `result` to `finish(row, (Ax)ᵣ)`. The ghosts of `x` must be filled, and `products` is work space.
    pub(crate) fn apply(
        &self,
        threads: usize,
        x: &[f64],
        products: &mut Vec<[f64; K]>,
        result: &mut [f64],
        finish: impl Fn(usize, [f64; K]) -> [f64; K] + Sync,
    ) {
        let x = x.as_chunks().0;
        let Terms { blocks, columns, .. } = &*self.terms;
        products.resize(columns.len(), [0.0; K]);
        threads::fill(
            threads,
            self.slab,
            products,
            #[inline(always)]
            |term| times(&blocks.all()[term], &x[columns[term] as usize]),
        );
        threads::fill(
            threads,
            self.slab,
            result.as_chunks_mut().0,
            #[inline(always)]
            |row| {
                let mut sum = [0.0; K];
                for entry in &self.entries[self.starts[row]..self.starts[row + 1]] {
                    add_scaled(&mut sum, entry.weight, &products[entry.term as usize]);
                }
                finish(row, sum)
            },
        );
    }
}
