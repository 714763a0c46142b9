//! NumPy's `.npz`: a zip archive of `.npy` arrays.

use std::io::{self, ErrorKind, Write};

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

/// The magic string, and version 1.0 of the `.npy` format.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The data start at a multiple of this many bytes.
const ALIGNMENT: usize = 64;
/// Values go to the archive in blocks of this many bytes, which keeps its checksum fast.
const BLOCK: usize = 1 << 15;

/// Writes arrays of `f64` with the last index fastest, uncompressed and of any size.
///
/// The same arrays always give the same bytes. The archive is whole only after [`finish`](Self::finish).
pub struct NpzWriter<W: Write> {
    zip: ZipWriter<StreamWriter<Fuse<W>>>,
}

impl<W: Write> NpzWriter<W> {
    /// Starts an archive.
    pub fn new(writer: W) -> Self {
        Self { zip: ZipWriter::new_stream(Fuse { writer, blown: false }) }
    }

    /// Adds an array. An empty `shape` makes a scalar.
    pub fn add(&mut self, name: &str, shape: &[usize], values: &[f64]) -> io::Result<()> {
        self.add_streamed(name, shape, |append| append(values))
    }

    /// Adds an array that `produce` hands over piece by piece, so that it need not exist in memory.
    pub fn add_streamed(
        &mut self,
        name: &str,
        shape: &[usize],
        produce: impl FnOnce(&mut dyn FnMut(&[f64]) -> io::Result<()>) -> io::Result<()>,
    ) -> io::Result<()> {
        // `DEFAULT` has a fixed date, where `default()` may read the clock.
        let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored);
        self.zip.start_file(format!("{name}.npy"), options.large_file(true))?;
        let (mut bytes, mut count) = (header(shape)?, 0);
        produce(&mut |values| {
            count += values.len();
            for piece in values.chunks(BLOCK / size_of::<f64>()) {
                bytes.extend(piece.iter().flat_map(|value| value.to_le_bytes()));
                if bytes.len() >= BLOCK {
                    self.zip.write_all(&bytes)?;
                    bytes.clear();
                }
            }
            Ok(())
        })?;
        if count != shape.iter().product::<usize>() {
            let message = format!("the {count} values of `{name}` do not fit the shape {shape:?}");
            return Err(io::Error::new(ErrorKind::InvalidInput, message));
        }
        self.zip.write_all(&bytes)
    }

    /// Writes the archive's directory.
    pub fn finish(self) -> io::Result<()> {
        self.zip.finish()?.flush()
    }
}

fn header(shape: &[usize]) -> io::Result<Vec<u8>> {
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let text = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape})}}");
    let prefix = MAGIC.len() + size_of::<u16>();
    let length = (prefix + text.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    let line = format!("{text:0$}\n", length - 1);
    let length = u16::try_from(length).map_err(io::Error::other)?;
    Ok([MAGIC, &length.to_le_bytes(), line.as_bytes()].concat())
}

/// Reports the first failure, and discards what follows it.
///
/// A `ZipWriter` that is dropped writes its directory, and prints to standard error if that fails too.
struct Fuse<W> {
    writer: W,
    blown: bool,
}

impl<W: Write> Write for Fuse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.blown {
            self.writer.write_all(bytes).inspect_err(|_| self.blown = true)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.blown { Ok(()) } else { self.writer.flush() }
    }
}
