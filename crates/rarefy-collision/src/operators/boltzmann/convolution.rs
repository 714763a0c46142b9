//! Convolutions of two real functions of the velocity at once, as the parts of one complex function.
//!
//! The transform along x has a row in each lane. The others have neighbouring v_x in the lanes, as a cell has, and work
//! on one plane of rows at a time, which stays in cache.

use rarefy_grid::simd::{Lanes, MAX_LANES, Simd, prefetch};
use rarefy_grid::{Buffer, VelocityGrid};

use super::complex::{Complex, Pair, pairs, transpose};
use super::fourier::Fourier;

/// The lines along x that are transformed together take about this many bytes.
const TILE_BYTES: usize = 8 << 10;

/// One thread's room for the convolutions of one cell.
pub(super) struct Convolution<S: Simd> {
    simd: S,
    transforms: [Fourier; 3],
    shape: [usize; 3],
    /// The pairs from one plane to the next.
    plane_len: usize,
    /// For each vector of rows, its modes along x.
    spectrum: Buffer,
    tile: Buffer,
    scratch: Vec<Complex<S>>,
}

impl<S: Simd> Convolution<S> {
    pub(super) fn new(simd: S, grid: &VelocityGrid, transforms: &[Fourier; 3]) -> Self {
        let shape = grid.shape();
        let rows = grid.rows().len();
        let line = 2 * S::F64_LANES * shape[0];
        let lines = rows.div_ceil(S::F64_LANES);
        Self {
            simd,
            transforms: transforms.clone(),
            shape,
            // An odd length keeps the planes from competing for the same places in the cache.
            plane_len: rows.next_multiple_of(S::F64_LANES) + 1,
            spectrum: Buffer::zeros(lines * line),
            tile: Buffer::zeros((TILE_BYTES / (line * size_of::<f64>())).clamp(1, lines) * line),
            scratch: vec![Complex::zero(simd); 2 * shape.into_iter().max().unwrap_or(0)],
        }
    }

    /// The number of planes: one for each vector of a row that has nodes.
    #[inline(always)]
    pub(super) fn columns(&self) -> usize {
        self.shape[0].div_ceil(S::F64_LANES)
    }

    /// Room for a complex function, as planes.
    pub(super) fn planes(&self) -> Buffer {
        Buffer::zeros(2 * S::F64_LANES * self.columns() * self.plane_len)
    }

    /// The pair of each row in one plane.
    #[inline(always)]
    pub(super) fn plane<'a>(&self, planes: &'a mut [f64], column: usize) -> &'a mut [Pair<S>] {
        &mut pairs::<S>(planes)[column * self.plane_len..][..self.shape[1] * self.shape[2]]
    }

    /// Transforms the function in `planes`, which it overwrites.
    ///
    /// The convolutions return its real and imaginary parts swapped.
    #[inline(always)]
    pub(super) fn load(&mut self, planes: &mut [f64]) {
        let Self { simd, shape: [nx, ny, _], plane_len, .. } = *self;
        for column in 0..self.columns() {
            let plane = self.plane(planes, column);
            self.transforms[1].to_spectrum(simd, plane, 1, &mut self.scratch);
            self.transforms[2].to_spectrum(simd, plane, ny, &mut self.scratch);
        }
        let planes = pairs::<S>(planes);
        for (index, line) in pairs::<S>(&mut self.spectrum).chunks_exact_mut(nx).enumerate() {
            for (column, nodes) in line.chunks_mut(S::F64_LANES).enumerate() {
                transpose(simd, &planes[column * plane_len + index * S::F64_LANES..][..S::F64_LANES], nodes);
            }
            self.transforms[0].to_spectrum(simd, line, 1, &mut self.scratch);
        }
    }

    /// Begins the convolution with these multipliers. [`Self::finish`] completes each of its planes.
    #[inline(never)]
    pub(super) fn begin(&mut self, multipliers: &[f64], planes: &mut [f64]) {
        let Self { simd, shape: [nx, ..], plane_len, .. } = *self;
        simd.outlined(
            #[inline(always)]
            || {
                let lanes = S::F64_LANES;
                let per_group = MAX_LANES / lanes;
                let packs = S::as_simd_f64s(multipliers).0;
                let planes = pairs::<S>(planes);
                let tile = pairs::<S>(&mut self.tile);
                let lines = tile.len() / nx;
                for (part, spectrum) in pairs::<S>(&mut self.spectrum).chunks(lines * nx).enumerate() {
                    let tile = &mut tile[..spectrum.len()];
                    let both = tile.chunks_exact_mut(nx).zip(spectrum.chunks_exact(nx));
                    for (index, (line, modes)) in (part * lines..).zip(both) {
                        let group = packs[index / per_group * nx * per_group..].chunks_exact(per_group);
                        for ((product, &[re, im]), factors) in line.iter_mut().zip(modes).zip(group) {
                            let factor = factors[index % per_group];
                            *product = [simd.mul_f64s(im, factor), simd.mul_f64s(re, factor)];
                        }
                    }
                    self.transforms[0].to_values(simd, tile, 1, &mut self.scratch);
                    for (index, line) in (part * lines..).zip(tile.chunks_exact(nx)) {
                        for (column, nodes) in line.chunks(lanes).enumerate() {
                            // The next tile's multipliers, of which there is one for each number that is moved here.
                            for ahead in (0..lanes * lanes).step_by(MAX_LANES) {
                                prefetch(
                                    multipliers,
                                    ((index + lines) * nx + column * lanes) * lanes + ahead,
                                );
                            }
                            transpose(
                                simd,
                                nodes,
                                &mut planes[column * plane_len + index * lanes..][..lanes],
                            );
                        }
                    }
                }
            },
        );
    }

    /// One plane of a convolution that has begun.
    #[inline(always)]
    pub(super) fn finish<'a>(&mut self, planes: &'a mut [f64], column: usize) -> &'a [Pair<S>] {
        let plane = self.plane(planes, column);
        self.transforms[2].to_values(self.simd, plane, self.shape[1], &mut self.scratch);
        self.transforms[1].to_values(self.simd, plane, 1, &mut self.scratch);
        plane
    }
}
