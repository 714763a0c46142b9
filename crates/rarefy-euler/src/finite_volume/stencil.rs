//! The polynomials that have given averages over five cells, of equal or unequal width.

use std::array::from_fn;

/// The three-point Gauss rule on [−½, ½]; the outer points are ±√15/10.
pub(super) const GAUSS_POINTS: [f64; 3] = [-0.387_298_334_620_741_7, 0.0, 0.387_298_334_620_741_7];
pub(super) const GAUSS_WEIGHTS: [f64; 3] = [5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0];

/// Legendre coefficients in the middle cell.
pub(super) struct Candidates {
    /// Of the polynomial through all five cells.
    pub(super) quartic: [f64; 4],
    /// Of those through the left, the central and the right three.
    pub(super) parabolas: [[f64; 2]; 3],
}

impl Candidates {
    /// For the averages a, b, 0, c, d of equal cells.
    #[inline(always)]
    pub(super) fn of_equal_cells([a, b, c, d]: [f64; 4]) -> Self {
        let quartic = [
            (82.0 * (c - b) - 11.0 * (d - a)) * (1.0 / 120.0),
            (40.0 * (c + b) - 3.0 * (d + a)) * (1.0 / 56.0),
            ((d - a) - 2.0 * (c - b)) * (1.0 / 12.0),
            ((d + a) - 4.0 * (c + b)) * (1.0 / 24.0),
        ];
        let parabolas = [
            [0.5 * a - 2.0 * b, 0.5 * a - b],
            [0.5 * (c - b), 0.5 * (c + b)],
            [2.0 * c - 0.5 * d, 0.5 * d - c],
        ];
        Self { quartic, parabolas }
    }
}

/// The matrices that give the [`Candidates`] of five unequal cells.
#[derive(Clone, Debug)]
pub(super) struct Stencil {
    quartic: [[f64; 4]; 4],
    parabolas: [[[f64; 2]; 2]; 3],
}

impl Stencil {
    pub(super) fn new(widths: [f64; 5]) -> Self {
        let [a, b, _, c, d] = widths.map(|width| width / widths[2]);
        let outer_cells =
            [(-0.5 - b - 0.5 * a, a), (-0.5 - 0.5 * b, b), (0.5 + 0.5 * c, c), (0.5 + c + 0.5 * d, d)];
        // The mean of each Legendre polynomial over each of them.
        let means: [[f64; 4]; 4] = outer_cells.map(|(middle, width)| {
            from_fn(|m| {
                (0..3).map(|g| GAUSS_WEIGHTS[g] * legendre(middle + GAUSS_POINTS[g] * width)[m]).sum()
            })
        });
        Self {
            quartic: inverse(means),
            parabolas: from_fn(|first| inverse(from_fn(|cell| from_fn(|m| means[first + cell][m])))),
        }
    }

    /// For the averages a, b, 0, c, d.
    pub(super) fn candidates(&self, averages: [f64; 4]) -> Candidates {
        let dot = |row: &[f64], first: usize| row.iter().zip(&averages[first..]).map(|(a, b)| a * b).sum();
        Candidates {
            quartic: self.quartic.map(|row| dot(&row, 0)),
            parabolas: from_fn(|first| self.parabolas[first].map(|row| dot(&row, first))),
        }
    }
}

/// The monic Legendre polynomials of degrees 1 to 4 on [−½, ½].
pub(super) fn legendre(x: f64) -> [f64; 4] {
    let square = x * x;
    [x, square - 1.0 / 12.0, x * (square - 0.15), square * (square - 3.0 / 14.0) + 3.0 / 560.0]
}

/// By Gauss-Jordan elimination with partial pivoting.
fn inverse<const N: usize>(mut matrix: [[f64; N]; N]) -> [[f64; N]; N] {
    let mut inverse: [[f64; N]; N] = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for k in 0..N {
        let pivot = (k..N).max_by(|&a, &b| matrix[a][k].abs().total_cmp(&matrix[b][k].abs())).unwrap_or(k);
        matrix.swap(k, pivot);
        inverse.swap(k, pivot);
        let multiples = matrix.map(|row| row[k]);
        for rows in [&mut matrix, &mut inverse] {
            let unit = rows[k].map(|entry| entry / multiples[k]);
            *rows = from_fn(|i| if i == k { unit } else { from_fn(|j| rows[i][j] - multiples[i] * unit[j]) });
        }
    }
    inverse
}
