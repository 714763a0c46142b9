//! The files of `rarefy spectrum`.

use std::io::Write;
use std::path::Path;

use rarefy_io::CsvWriter;
use rarefy_io::plot::Figure;

use super::Spectrum;
use crate::notation::AXES;
use crate::output::StudyFiles;
use crate::{Result, Written};

const FILES: StudyFiles = StudyFiles {
    manifest: ".rarefy-spectrum-files",
    tables: &["eigenvalues.csv", "parameters.csv"],
    plots: &["spectrum.png", "stability.png", "parameters.png"],
};

const FILES_WITH_WALLS: StudyFiles =
    StudyFiles { tables: &["eigenvalues.csv", "parameters.csv", "boundary_modes.csv"], ..FILES };

impl Spectrum {
    /// Finds out before the work whether [`Self::write`] could use `folder`. Changes nothing.
    pub fn check_folder(folder: impl AsRef<Path>, plots: bool) -> Result<()> {
        FILES_WITH_WALLS.check(folder.as_ref(), plots)
    }

    /// Writes `eigenvalues.csv`, `parameters.csv` and, with `plots`, `spectrum.png`, `stability.png` and
    /// `parameters.png`.
    ///
    /// They replace the files of an earlier spectrum; no other file is touched.
    pub fn write(&self, folder: impl AsRef<Path>, plots: bool) -> Result<Written> {
        let eigenvalues = |writer: &mut dyn Write| {
            let angles = AXES[..self.axes].iter().map(|axis| format!("theta_{axis}"));
            let mut csv = CsvWriter::new(writer, angles.chain(["re".into(), "im".into()]))?;
            for (theta, values) in self.thetas.iter().zip(&self.eigenvalues) {
                for value in values {
                    csv.write_row(&[&theta[..self.axes], &[value.re, value.im]].concat())?;
                }
            }
            csv.flush()
        };
        let parameters = |writer: &mut dyn Write| self.parameters.write_csv(writer);
        let drawings = [Self::eigenvalue_figure, Self::stability_figure, Self::parameter_figure];
        let figures = drawings.into_iter().map(|draw| draw(self));
        if self.walls.is_empty() {
            return FILES.write(folder.as_ref(), plots, &[&eigenvalues, &parameters], figures);
        }
        let walls = |writer: &mut dyn Write| self.write_boundary_modes(writer);
        FILES_WITH_WALLS.write(folder.as_ref(), plots, &[&eigenvalues, &parameters, &walls], figures)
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

    fn parameter_figure(&self) -> Figure {
        self.parameters.figure(&self.choice, self.units)
    }
}
