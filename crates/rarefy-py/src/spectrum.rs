//! `spectrum`.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;
use rarefy::{Complex64, SpectrumOptions, Warning};
use serde_json::json;

use crate::case::{Case, state};
use crate::errors::{interruptible, raise};
use crate::studies::all_warnings;

type Modes<'py> = Bound<'py, PyArray1<Complex64>>;
type Matrix<'py> = Bound<'py, PyArray2<Complex64>>;

#[pyclass(frozen, module = "rarefy._native")]
pub(crate) struct Spectrum {
    spectrum: rarefy::Spectrum,
    warnings: Vec<Warning>,
}

#[pymethods]
impl Spectrum {
    #[new]
    fn new(
        py: Python<'_>,
        case: &Case,
        about: Option<[f64; 5]>,
        thetas: Option<Vec<[f64; 3]>>,
        folder: Option<PathBuf>,
        plots: bool,
    ) -> PyResult<Self> {
        let options = about.map(state).into_iter().fold(SpectrumOptions::new(), SpectrumOptions::state);
        let options = thetas.into_iter().fold(options, SpectrumOptions::thetas);
        interruptible(py, |_| {
            folder.iter().try_for_each(|folder| rarefy::Spectrum::check_folder(folder, plots))?;
            let spectrum = rarefy::spectrum(&case.0, &options)?;
            let written = folder.map(|folder| spectrum.write(folder, plots)).transpose()?;
            Ok(Self { warnings: all_warnings(spectrum.typed_warnings(), written.as_ref()), spectrum })
        })
    }

    fn figures(&self) -> String {
        let Self { spectrum, warnings } = self;
        let figures = json!({
            "thetas": spectrum.thetas(),
            "state": spectrum.state(),
            "collision_rate": spectrum.collision_rate(),
            "gap": spectrum.gap(),
            "parameters": spectrum.parameters(),
            "telescopic": spectrum.telescopic(),
            "warnings": warnings,
        });
        figures.to_string()
    }

    /// The eigenvalues and the amplifications at each θ in turn.
    fn modes<'py>(&self, py: Python<'py>) -> (Modes<'py>, Modes<'py>) {
        let all = |at: fn(&rarefy::Spectrum, usize) -> &[Complex64]| {
            let rows = (0..self.spectrum.thetas().len()).map(|index| at(&self.spectrum, index));
            rows.collect::<Vec<_>>().concat().into_pyarray(py)
        };
        (all(rarefy::Spectrum::eigenvalues), all(rarefy::Spectrum::amplifications))
    }

    /// Each rate with its thetas, and its modes as above.
    fn rate_range<'py>(&self, py: Python<'py>) -> Vec<(f64, Vec<[f64; 3]>, Modes<'py>, Modes<'py>)> {
        let all = |rows: &[Vec<Complex64>]| rows.concat().into_pyarray(py);
        let samples = self.spectrum.rate_range().iter();
        samples
            .map(|one| (one.rate, one.thetas.clone(), all(&one.eigenvalues), all(&one.amplifications)))
            .collect()
    }

    fn amplification<'py>(
        &self,
        transport: PyReadonlyArray1<'py, Complex64>,
        collisions: PyReadonlyArray1<'py, Complex64>,
    ) -> Modes<'py> {
        let pairs = transport.as_array().into_iter().zip(collisions.as_array());
        let factors: Vec<_> =
            pairs.map(|(&one, &other)| self.spectrum.split_amplification(one, other)).collect();
        factors.into_pyarray(transport.py())
    }

    fn matrix<'py>(&self, py: Python<'py>, theta: [f64; 3]) -> PyResult<Matrix<'py>> {
        Ok(py.detach(|| self.spectrum.matrix(theta)).map_err(raise)?.into_pyarray(py))
    }

    fn eigenvectors<'py>(&self, py: Python<'py>, theta: [f64; 3]) -> PyResult<(Modes<'py>, Matrix<'py>)> {
        let (values, vectors) = py.detach(|| self.spectrum.eigenvectors(theta)).map_err(raise)?;
        Ok((values.into_pyarray(py), vectors.into_pyarray(py)))
    }
}
