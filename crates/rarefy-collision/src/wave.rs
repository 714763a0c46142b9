//! Transport plus collisions for one wave, as a dense matrix on the values of f.

use faer::Mat;
use ndarray::Array2;
use num_complex::Complex64;

/// A matrix on unknowns that keep its entries of one size, and the change from those to the values of f.
#[derive(Clone, Debug)]
pub struct WaveMatrix {
    pub(crate) balanced: Mat<Complex64>,
    pub(crate) units: Units,
}

/// How the values of f follow from the balanced unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Units {
    /// Each unknown is multiplied by its own.
    pub(crate) scales: Vec<f64>,
    /// If the unknowns are two shells in the reduced dimensions, the energy of a unit mass in each. f is then the sum
    /// of the shells, and the second component their energy.
    pub(crate) shells: Option<[f64; 2]>,
}

impl WaveMatrix {
    /// The matrix on the values of f.
    pub fn on_values(&self) -> Array2<Complex64> {
        let mut matrix = self.units.values_of(&self.balanced);
        let scales = &self.units.scales;
        let half = scales.len() / 2;
        for mut row in matrix.rows_mut() {
            row.iter_mut().zip(scales).for_each(|(entry, &scale)| *entry /= scale);
            let Some([low, high]) = self.units.shells else { continue };
            for node in 0..half {
                let (inner, outer) = (row[node], row[half + node]);
                row[node] = (high * inner - low * outer) / (high - low);
                row[half + node] = (outer - inner) / (high - low);
            }
        }
        matrix
    }

    /// Its eigenvalues, the least damped first, and a column of unit length for each. `None` if they do not converge.
    pub fn eigenvectors(&self) -> Option<(Vec<Complex64>, Array2<Complex64>)> {
        // Round-off in a balanced eigenvector would swamp a mode of the far tail, whose scale is tiny. So this takes
        // the values of f, and only measures their energy in that of a shell.
        let (matrix, count) = (self.on_values(), self.balanced.nrows());
        let unit = |row: usize| self.units.shells.filter(|_| row >= count / 2).map_or(1.0, |[_, high]| high);
        // The iteration's thresholds are absolute, so it is given entries of order one.
        let scale = self.balanced.norm_max().max(f64::MIN_POSITIVE);
        let scaled = Mat::from_fn(count, count, |i, j| matrix[(i, j)].unscale(scale) * (unit(j) / unit(i)));
        let eigen = Some(scaled).filter(|scaled| scaled.is_all_finite())?.eigen().ok()?;
        let values: Vec<Complex64> = eigen.S().column_vector().iter().map(|value| value * scale).collect();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| values[b].re.total_cmp(&values[a].re));
        let mut vectors = Array2::from_shape_fn((count, count), |(i, j)| eigen.U()[(i, order[j])] * unit(i));
        for mut column in vectors.columns_mut() {
            let largest = column.iter().copied().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
            column.mapv_inplace(|entry| entry / largest);
            let length = column.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
            column.mapv_inplace(|entry| entry / length);
        }
        let is_finite = values.iter().chain(&vectors).all(|value| value.is_finite());
        is_finite.then(|| (order.iter().map(|&index| values[index]).collect(), vectors))
    }
}

impl Units {
    /// The values of f in each column of unknowns.
    fn values_of(&self, columns: &Mat<Complex64>) -> Array2<Complex64> {
        let half = self.scales.len() / 2;
        let scaled = |row: usize, column: usize| columns[(row, column)] * self.scales[row];
        Array2::from_shape_fn((columns.nrows(), columns.ncols()), |(row, column)| match self.shells {
            None => scaled(row, column),
            Some(_) if row < half => scaled(row, column) + scaled(half + row, column),
            Some([low, high]) => low * scaled(row - half, column) + high * scaled(row, column),
        })
    }
}
