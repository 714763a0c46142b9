//! The files of `rarefy spectrum`.

use std::path::Path;

use rarefy_io::CsvWriter;

use super::Spectrum;
use crate::fields::AXES;
use crate::output::Folder;
use crate::{Result, Written};

/// A list of its own lets a spectrum share a folder with a run.
const MANIFEST: &str = ".rarefy-spectrum-files";
const TABLE: &str = "eigenvalues.csv";
const PLOTS: [&str; 2] = ["spectrum.png", "stability.png"];

/// The names of all the files, and of the plots among them.
fn files(plots: bool) -> (Vec<String>, &'static [&'static str]) {
    let plots = if plots { &PLOTS[..] } else { &[] };
    ([TABLE].iter().chain(plots).map(|&name| name.into()).collect(), plots)
}

impl Spectrum {
    /// Finds out before the work whether [`Self::write`] could use `folder`. Changes nothing.
    pub fn check_folder(folder: impl AsRef<Path>, plots: bool) -> Result<()> {
        Ok(rarefy_io::Folder::check(folder.as_ref(), MANIFEST, &files(plots).0)?)
    }

    /// Writes `eigenvalues.csv` and, with `plots`, `spectrum.png` and `stability.png`.
    ///
    /// They replace the files of an earlier spectrum; no other file is touched.
    pub fn write(&self, folder: impl AsRef<Path>, plots: bool) -> Result<Written> {
        let (names, plots) = files(plots);
        let folder = Folder::claim_in(MANIFEST, folder.as_ref(), &names)?;
        folder.write(TABLE, |writer| {
            let angles = AXES[..self.axes].iter().map(|axis| format!("theta_{axis}"));
            let mut csv = CsvWriter::new(writer, angles.chain(["re".into(), "im".into()]))?;
            for (theta, values) in self.thetas.iter().zip(&self.eigenvalues) {
                for value in values {
                    csv.write_row(&[&theta[..self.axes], &[value.re, value.im]].concat())?;
                }
            }
            csv.flush()
        })?;
        for (name, draw) in plots.iter().zip([Self::eigenvalue_figure, Self::stability_figure]) {
            let png = draw(self).to_png()?;
            folder.write(name, |writer| writer.write_all(&png))?;
        }
        Ok(folder.close(plots.iter().copied()))
    }
}
