//! The blocks into which a matrix falls if it commutes with mirrors in velocity.

use faer::Mat;
use num_complex::Complex64;
use rarefy_grid::{Gas, VelocityGrid};

/// For each unknown, its image in a mirror that leaves the grid and the gas as they are.
#[derive(Clone, Debug)]
pub struct Mirrors(Vec<Vec<usize>>);

/// An orthonormal basis of the vectors that are even or odd in each of some mirrors.
///
/// Each of its vectors lists the unknowns of one orbit, with their weights.
#[derive(Clone, Debug)]
pub struct Parity(Vec<Vec<(usize, f64)>>);

impl Mirrors {
    /// Those of the axes that are symmetric about 0, and that the gas does not move along.
    pub fn of(grid: &VelocityGrid, gas: Gas) -> Self {
        let mut unknown_of = vec![0; grid.cell_len()];
        grid.slots().enumerate().for_each(|(unknown, slot)| unknown_of[slot] = unknown);
        let mirror = |axis: usize| grid.slots().map(|slot| unknown_of[grid.mirror(slot, axis)]).collect();
        let is_mirror = |&axis: &usize| grid.axes()[axis].is_symmetric() && gas.u[axis] == 0.0;
        Self((0..grid.axes().len()).filter(is_mirror).map(mirror).collect())
    }

    /// No mirror, for an operator of which nothing is known.
    pub fn none() -> Self {
        Self(Vec::new())
    }

    /// The blocks of an operator that has these mirrors, once the diagonal `transport` is added to it.
    pub fn parities(&self, transport: &[Complex64]) -> Vec<Parity> {
        let scale = transport.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
        let is_kept = |images: &&Vec<usize>| {
            transport
                .iter()
                .zip(*images)
                .all(|(entry, &image)| (entry - transport[image]).norm() <= 1e-14 * scale)
        };
        let kept: Vec<&Vec<usize>> = self.0.iter().filter(is_kept).collect();
        let parity =
            |odd: usize| Parity((0..transport.len()).filter_map(|first| orbit(&kept, odd, first)).collect());
        (0..1 << kept.len()).map(parity).filter(|parity| !parity.0.is_empty()).collect()
    }
}

/// The vector on the orbit that starts at `first`, if one does. Each bit of `odd` says whether it is odd in a mirror.
fn orbit(mirrors: &[&Vec<usize>], odd: usize, first: usize) -> Option<Vec<(usize, f64)>> {
    let mut members = vec![(first, 1.0)];
    for (bit, images) in mirrors.iter().enumerate() {
        let sign = if odd >> bit & 1 == 1 { -1.0 } else { 1.0 };
        if images[first] < first || (images[first] == first && sign < 0.0) {
            return None;
        }
        if images[first] > first {
            let reflected: Vec<_> =
                members.iter().map(|&(member, weight)| (images[member], sign * weight)).collect();
            members.extend(reflected);
        }
    }
    let norm = (members.len() as f64).sqrt();
    Some(members.into_iter().map(|(member, weight)| (member, weight / norm)).collect())
}

impl Parity {
    /// The size of the block.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// The block of `matrix` plus the diagonal `transport`.
    pub(crate) fn block(&self, matrix: &Mat<f64>, transport: &[Complex64]) -> Mat<Complex64> {
        Mat::from_fn(self.size(), self.size(), |row, column| {
            let image =
                |i: usize| self.0[column].iter().map(|&(j, weight)| matrix[(i, j)] * weight).sum::<f64>();
            let entry: f64 = self.0[row].iter().map(|&(i, weight)| weight * image(i)).sum();
            if row == column { transport[self.0[row][0].0] + entry } else { entry.into() }
        })
    }
}
