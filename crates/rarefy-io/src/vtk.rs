//! VTK's XML formats: `.vti` for equal cells, `.vtr` for unequal ones, and `.pvd` for a series of them in time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use crate::{Error, Result};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const SERIES_END: &str = "  </Collection>\n</VTKFile>\n";

/// Values are asked for in batches of this many cells.
const BATCH: usize = 1 << 14;

/// Gives the values in the cells with these numbers. Cells are numbered with the last axis fastest.
pub type Values<'a> = Box<dyn Fn(&[usize]) -> Vec<f64> + 'a>;

/// Values in the cells of a grid of up to three axes. They are written in VTK's order, with the first axis fastest.
pub struct Image<'a> {
    time: f64,
    places: Places,
    /// 0 along an axis that the grid lacks.
    extent: [usize; 3],
    arrays: Vec<Array<'a>>,
}

/// Where the cells are.
#[derive(Clone, Debug)]
enum Places {
    Uniform { origin: [f64; 3], spacing: [f64; 3] },
    Faces([Vec<f64>; 3]),
}

struct Array<'a> {
    name: &'a str,
    /// Components past these, up to `width`, are zero.
    components: Vec<Values<'a>>,
    width: usize,
}

impl<'a> Image<'a> {
    /// A grid with no values. Each of x, y and z that it has comes as its lower end, cell width and cell count.
    pub fn new(time: f64, axes: impl IntoIterator<Item = (f64, f64, usize)>) -> Self {
        let (mut origin, mut spacing, mut extent) = ([0.0; 3], [1.0; 3], [0; 3]);
        for (d, axis) in (0..3).zip(axes) {
            (origin[d], spacing[d], extent[d]) = axis;
        }
        Self { time, places: Places::Uniform { origin, spacing }, extent, arrays: Vec::new() }
    }

    /// The same for cells of unequal width. Each axis comes as its faces.
    pub fn between(time: f64, axes: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut axes = axes.into_iter();
        let faces: [Vec<f64>; 3] = std::array::from_fn(|_| axes.next().unwrap_or_else(|| vec![0.0]));
        let extent = faces.each_ref().map(|faces| faces.len().saturating_sub(1));
        Self { time, places: Places::Faces(faces), extent, arrays: Vec::new() }
    }

    /// Adds a number for each cell. Viewers show the first scalar by default.
    pub fn scalar(&mut self, name: &'a str, values: Values<'a>) {
        self.arrays.push(Array { name, components: vec![values], width: 1 });
    }

    /// Adds a vector for each cell, filled up to three components with zeros.
    pub fn vector(&mut self, name: &'a str, components: Vec<Values<'a>>) {
        self.arrays.push(Array { name, width: components.len().max(3), components });
    }

    /// Writes the `.vti` or `.vtr` file. The values are in base64, so that they are exact and the file is plain XML.
    pub fn write(&self, mut writer: impl Write) -> io::Result<()> {
        let cells: usize = self.shape().iter().product();
        self.write_description(&mut writer, cells)?;
        write!(writer, "  <AppendedData encoding=\"base64\">\n    _")?;
        self.arrays.iter().try_for_each(|array| self.write_values(&mut writer, array, cells))?;
        writeln!(writer, "\n  </AppendedData>\n</VTKFile>")
    }

    fn shape(&self) -> [usize; 3] {
        self.extent.map(|cells| cells.max(1))
    }

    fn write_description(&self, writer: &mut impl Write, cells: usize) -> io::Result<()> {
        let (grid, attributes) = match &self.places {
            Places::Uniform { origin, spacing } => {
                ("ImageData", format!(r#" Origin="{}" Spacing="{}""#, listed(origin), listed(spacing)))
            }
            Places::Faces(_) => ("RectilinearGrid", String::new()),
        };
        let (extent, time) = (self.extent.map(|cells| format!("0 {cells}")).join(" "), self.time);
        let active = |role: &str, width: usize| {
            let first = self.arrays.iter().find(|array| array.width == width);
            first.map_or(String::new(), |array| format!(r#" {role}="{}""#, escape(array.name)))
        };
        let (scalars, vectors) = (active("Scalars", 1), active("Vectors", 3));
        writeln!(
            writer,
            r#"{DECLARATION}
<VTKFile type="{grid}" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <{grid} WholeExtent="{extent}"{attributes}>
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time:?}</DataArray>
    </FieldData>
    <Piece Extent="{extent}">
      <CellData{scalars}{vectors}>"#
        )?;
        let mut offset = 0;
        for array in &self.arrays {
            let (name, width) = (escape(array.name), array.width);
            let kind = format!(r#"type="Float64" Name="{name}" NumberOfComponents="{width}""#);
            writeln!(writer, r#"        <DataArray {kind} format="appended" offset="{offset}"/>"#)?;
            // Base64 takes four characters for three bytes.
            offset += 4 * (size_of::<u64>() + array.bytes(cells)).div_ceil(3);
        }
        writeln!(writer, "      </CellData>")?;
        if let Places::Faces(axes) = &self.places {
            writeln!(writer, "      <Coordinates>")?;
            for (name, faces) in ["x", "y", "z"].into_iter().zip(axes) {
                let kind = format!(r#"type="Float64" Name="{name}" format="ascii""#);
                writeln!(writer, "        <DataArray {kind}>{}</DataArray>", listed(faces))?;
            }
            writeln!(writer, "      </Coordinates>")?;
        }
        writeln!(writer, "    </Piece>\n  </{grid}>")
    }

    /// The number of bytes, and then the values.
    fn write_values(&self, writer: impl Write, array: &Array, cells: usize) -> io::Result<()> {
        let [nx, ny, nz] = self.shape();
        let mut encoder = EncoderWriter::new(writer, &BASE64_STANDARD);
        encoder.write_all(&(array.bytes(cells) as u64).to_le_bytes())?;
        let number = |place: usize| (place % nx * ny + place / nx % ny) * nz + place / (nx * ny);
        let mut bytes = Vec::new();
        for start in (0..cells).step_by(BATCH) {
            let batch: Vec<usize> = (start..cells.min(start + BATCH)).map(number).collect();
            let components: Vec<Vec<f64>> = array.components.iter().map(|values| values(&batch)).collect();
            bytes.clear();
            for cell in 0..batch.len() {
                let values = (0..array.width).map(|c| components.get(c).map_or(0.0, |all| all[cell]));
                bytes.extend(values.flat_map(f64::to_le_bytes));
            }
            encoder.write_all(&bytes)?;
        }
        encoder.finish().map(drop)
    }
}

impl Array<'_> {
    fn bytes(&self, cells: usize) -> usize {
        cells * self.width * size_of::<f64>()
    }
}

/// An entry of a `.pvd` series.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// Its time.
    pub time: f64,
    /// Its path, relative to the series.
    pub file: String,
}

impl Snapshot {
    fn line(&self) -> String {
        format!("    <DataSet timestep=\"{:?}\" file=\"{}\"/>\n", self.time, escape(&self.file))
    }
}

/// Writes a `.pvd` file.
pub fn write_series(mut writer: impl Write, snapshots: impl IntoIterator<Item = Snapshot>) -> io::Result<()> {
    writeln!(writer, "{DECLARATION}\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>")?;
    snapshots.into_iter().try_for_each(|snapshot| writer.write_all(snapshot.line().as_bytes()))?;
    writer.write_all(SERIES_END.as_bytes())
}

/// Adds `next` to the series at `path` if that ends with `last`, and returns whether it did.
///
/// Writing a series anew for each of n entries would cost n². A write that fails is undone.
pub fn extend_series(path: &Path, last: &Snapshot, next: &Snapshot) -> Result<bool> {
    let Some((mut file, end)) = open_if_ends_with(path, &(last.line() + SERIES_END)) else {
        return Ok(false);
    };
    let start = end - SERIES_END.len() as u64;
    let mut put = |text: &str| {
        file.seek(SeekFrom::Start(start))?;
        file.write_all(text.as_bytes())
    };
    if let Err(cause) = put(&(next.line() + SERIES_END)) {
        let _ = put(SERIES_END).and_then(|()| file.set_len(end));
        return Err(Error::write(path, cause));
    }
    Ok(true)
}

/// The file and its length.
fn open_if_ends_with(path: &Path, tail: &str) -> Option<(File, u64)> {
    let mut file = File::options().read(true).write(true).open(path).ok()?;
    let start = file.seek(SeekFrom::End(-(tail.len() as i64))).ok()?;
    let mut found = vec![0; tail.len()];
    file.read_exact(&mut found).ok()?;
    (found == tail.as_bytes()).then_some((file, start + tail.len() as u64))
}

/// Numbers with the digits that read back exactly.
fn listed(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(" ")
}

/// Makes text safe inside a double-quoted attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
