//! The files of `rarefy spectrum`.

use std::io::Write;
use std::path::Path;

use rarefy_io::CsvWriter;

use super::{Spectrum, levels};
use crate::notation::AXES;
use crate::output::{PlotFile, StudyFiles, TableFile};
use crate::{Complex64, Result, Written};

const EIGENVALUES: &str = "eigenvalues.csv";
const PARAMETERS: [&str; 2] = ["parameters.csv", "parameters.png"];
const WALLS: &str = "boundary_modes.csv";
const RATES: &str = "rate_range.csv";
const LEVELS: [&str; 2] = ["telescopic.csv", "telescopic.png"];
const SPECTRUM: &str = "spectrum.png";
const STABILITY: &str = "stability.png";

const FILES: StudyFiles = StudyFiles {
    manifest: ".rarefy-spectrum-files",
    tables: &[EIGENVALUES, PARAMETERS[0], WALLS, RATES, LEVELS[0]],
    plots: &[SPECTRUM, STABILITY, PARAMETERS[1], LEVELS[1]],
};

impl Spectrum {
    /// Finds out before the work whether [`Self::write`] could use `folder`. Changes nothing.
    pub fn check_folder(folder: impl AsRef<Path>, plots: bool) -> Result<()> {
        FILES.check(folder.as_ref(), plots)
    }

    /// Writes `eigenvalues.csv`, `parameters.csv` and, with `plots`, `spectrum.png`, `stability.png` and
    /// `parameters.png`. Walls, a range of rates and the chart of levels add files of their own.
    ///
    /// They replace the files of an earlier spectrum; no other file is touched.
    pub fn write(&self, folder: impl AsRef<Path>, plots: bool) -> Result<Written> {
        let has_levels = !self.telescopic.is_empty();
        let tables: [(bool, TableFile); 5] = [
            (true, (EIGENVALUES, &|writer| self.write_eigenvalues(writer))),
            (true, (PARAMETERS[0], &|writer| self.parameters.write_csv(writer))),
            (!self.walls.is_empty(), (WALLS, &|writer| self.write_boundary_modes(writer))),
            (!self.rate_range.is_empty(), (RATES, &|writer| self.write_rate_range(writer))),
            (has_levels, (LEVELS[0], &|writer| levels::write_csv(&self.telescopic, writer))),
        ];
        let figures: [(bool, PlotFile); 4] = [
            (plots, (SPECTRUM, &|| self.eigenvalue_figure())),
            (plots, (STABILITY, &|| self.stability_figure())),
            (plots, (PARAMETERS[1], &|| self.parameters.figure(&self.choice, self.units))),
            (plots && has_levels, (LEVELS[1], &|| levels::figure(&self.telescopic, &self.choice))),
        ];
        FILES.write(folder.as_ref(), &wanted(tables), &wanted(figures))
    }

    fn write_eigenvalues(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        self.write_modes(writer, &[], [(Vec::new(), &self.thetas[..], &self.eigenvalues[..])])
    }

    fn write_rate_range(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        let spectra =
            self.rate_range.iter().map(|one| (vec![one.rate], &one.thetas[..], &one.eigenvalues[..]));
        self.write_modes(writer, &["rate"], spectra)
    }

    /// A row for each eigenvalue at each θ of some spectra, each of which has its own values in the `first` columns.
    fn write_modes<'a>(
        &self,
        writer: &mut dyn Write,
        first: &[&str],
        spectra: impl IntoIterator<Item = (Vec<f64>, &'a [[f64; 3]], &'a [Vec<Complex64>])>,
    ) -> std::io::Result<()> {
        let angles = AXES[..self.axes].iter().map(|axis| format!("theta_{axis}"));
        let names = first.iter().map(|&name| name.into()).chain(angles).chain(["re".into(), "im".into()]);
        let mut csv = CsvWriter::new(writer, names)?;
        for (own, thetas, eigenvalues) in spectra {
            for (theta, values) in thetas.iter().zip(eigenvalues) {
                for value in values {
                    csv.write_row(&[&own, &theta[..self.axes], &[value.re, value.im]].concat())?;
                }
            }
        }
        csv.flush()
    }

    fn write_boundary_modes(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        let mut csv = CsvWriter::new(writer, ["axis", "end", "re", "im"])?;
        for wall in &self.walls {
            for value in &wall.eigenvalues {
                csv.write_row(&[wall.side.axis as f64, wall.side.end as f64, value.re, value.im])?;
            }
        }
        csv.flush()
    }
}

fn wanted<T>(files: impl IntoIterator<Item = (bool, T)>) -> Vec<T> {
    files.into_iter().filter_map(|(is_wanted, file)| is_wanted.then_some(file)).collect()
}
