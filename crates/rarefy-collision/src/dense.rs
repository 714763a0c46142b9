//! The eigenvalues of a matrix without structure.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors::No, EvdParams, evd_real, evd_scratch};
use faer::{Mat, Par, Spec};
use num_complex::Complex64;

/// The eigenvalues of a matrix, or `None` if they do not converge.
pub fn eigenvalues(matrix: Mat<Complex64>) -> Option<Vec<Complex64>> {
    // The iteration's thresholds are absolute, so it is given entries of order one.
    let scale = matrix.norm_max();
    if scale == 0.0 {
        return Some(vec![Complex64::ZERO; matrix.nrows()]);
    }
    let scaled = Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] / scale);
    if !scaled.is_all_finite() {
        return None;
    }
    // Real arithmetic takes a third of the time.
    let values = if scaled.col_iter().all(|column| column.iter().all(|entry| entry.im == 0.0)) {
        real_eigenvalues(&Mat::from_fn(scaled.nrows(), scaled.ncols(), |i, j| scaled[(i, j)].re))?
    } else {
        scaled.eigenvalues().ok()?
    };
    Some(values.into_iter().map(|value| value * scale).collect())
}

/// By the plain QR iteration. The blocked one of faer 0.24 sorts complex pairs, and may swap two of one size for ever.
fn real_eigenvalues(matrix: &Mat<f64>) -> Option<Vec<Complex64>> {
    let count = matrix.nrows();
    let mut params = Spec::<EvdParams, f64>::default();
    params.schur.blocking_threshold = count + 1;
    let mut scratch = MemBuffer::new(evd_scratch::<f64>(count, No, No, Par::Seq, params));
    let (mut re, mut im) = (Diag::zeros(count), Diag::zeros(count));
    evd_real(
        matrix.as_ref(),
        re.as_mut(),
        im.as_mut(),
        None,
        None,
        Par::Seq,
        MemStack::new(&mut scratch),
        params,
    )
    .ok()?;
    Some((0..count).map(|index| Complex64::new(re[index], im[index])).collect())
}
