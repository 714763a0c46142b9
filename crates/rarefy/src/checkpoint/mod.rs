//! The checkpoint file: magic, version, the length of the header, the header, the cells, and a CRC-32.

mod header;
mod mesh;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;

pub(crate) use self::header::{Header, Real, SavedController, SavedCycles, SavedTally};
pub(crate) use self::mesh::SavedMesh;
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"\x89RAREFY\n";
const VERSION: u32 = 2;
/// A plain mesh needs nothing newer, so older releases can go on with its runs.
const PLAIN_VERSION: u32 = 1;
/// The magic, the version and the length of the header.
const PREFIX_BYTES: u64 = 20;
const CRC_BYTES: u64 = 4;
const MOST_HEADER_BYTES: u64 = 1 << 26;
const START_AGAIN: &str = "put a whole copy in its place, or run without --resume to start again";

/// Writes a checkpoint as a stream.
pub(crate) struct Writer<W> {
    file: W,
    crc: Hasher,
    bytes: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub(crate) fn start(file: W, header: &Header) -> io::Result<Self> {
        let json = serde_json::to_vec(header)?;
        let version = if header.mesh.is_some() { VERSION } else { PLAIN_VERSION };
        let bytes = [&MAGIC[..], &version.to_le_bytes(), &(json.len() as u64).to_le_bytes(), &json].concat();
        let mut writer = Self { file, crc: Hasher::new(), bytes };
        writer.pass_on()?;
        Ok(writer)
    }

    pub(crate) fn cell(&mut self, unknowns: &[f64]) -> io::Result<()> {
        self.bytes.clear();
        self.bytes.extend(unknowns.iter().flat_map(|value| value.to_le_bytes()));
        self.pass_on()
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.file.write_all(&self.crc.finalize().to_le_bytes())
    }

    fn pass_on(&mut self) -> io::Result<()> {
        self.crc.update(&self.bytes);
        self.file.write_all(&self.bytes)
    }
}

/// An open checkpoint that is as long as its header says.
pub(crate) struct Checkpoint {
    pub(crate) header: Header,
    path: PathBuf,
    file: BufReader<File>,
    /// Where the cells start and end in the file.
    cells: [u64; 2],
}

impl Checkpoint {
    /// Opens a checkpoint, and reads through it once to check its CRC.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut checkpoint = Self::glance(path)?;
        if !checkpoint.has_right_crc().map_err(|cause| unreadable(path, cause))? {
            return Err(checkpoint.corrupt("its checksum is wrong"));
        }
        Ok(checkpoint)
    }

    /// Reads only the header, which may therefore be damaged.
    pub(crate) fn glance(path: &Path) -> Result<Self> {
        let refuse = |fault: &str, help| Error::bad_input(format!("{} {fault}", path.display()), help);
        let failed = |cause| unreadable(path, cause);
        let foreign =
            || refuse("is not a Rarefy checkpoint", "move it away, or give a checkpoint that a run wrote");
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Err(foreign());
        }
        let length = metadata.len();
        let truncated =
            || refuse(&format!("is truncated: the checkpoint ends after {length} bytes"), START_AGAIN);

        let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(failed)?);
        let mut prefix = [0; PREFIX_BYTES as usize];
        let present = length.min(PREFIX_BYTES) as usize;
        file.read_exact(&mut prefix[..present]).map_err(failed)?;
        if !MAGIC.starts_with(&prefix[..present.min(MAGIC.len())]) {
            return Err(foreign());
        }
        let room = length.checked_sub(PREFIX_BYTES + CRC_BYTES).ok_or_else(truncated)?;
        match u32::from_le_bytes(std::array::from_fn(|i| prefix[8 + i])) {
            0 => return Err(corrupt(path, "its format version is 0")),
            1..=VERSION => {}
            newer => {
                let fault = format!("is a checkpoint of format version {newer}, newer than {VERSION}");
                return Err(refuse(&fault, "resume it with the release of Rarefy that wrote it"));
            }
        }
        let header_bytes = u64::from_le_bytes(std::array::from_fn(|i| prefix[12 + i]));
        if header_bytes > MOST_HEADER_BYTES {
            return Err(corrupt(path, "its header is too long"));
        }
        let room = room.checked_sub(header_bytes).ok_or_else(truncated)?;
        let mut json = vec![0; header_bytes as usize];
        file.read_exact(&mut json).map_err(failed)?;
        let header: Header = serde_json::from_slice(&json)
            .map_err(|error| corrupt(path, format!("its header cannot be read: {error}")))?;

        let needed = header.cells.saturating_mul(header.unknowns_per_cell).saturating_mul(8);
        if needed > room {
            return Err(truncated());
        }
        if needed < room {
            return Err(corrupt(path, "it is longer than its header says"));
        }
        Ok(Self { header, path: path.into(), file, cells: [PREFIX_BYTES + header_bytes, length - CRC_BYTES] })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn corrupt(&self, fault: impl Display) -> Error {
        corrupt(&self.path, fault)
    }

    /// Hands over the number and the unknowns of each cell in turn.
    pub(crate) fn read_cells(
        &mut self,
        mut visit: impl FnMut(usize, &mut dyn Iterator<Item = f64>),
    ) -> Result<()> {
        let mut bytes = vec![0; 8 * self.header.unknowns_per_cell as usize];
        let mut read = || {
            self.file.seek(SeekFrom::Start(self.cells[0]))?;
            for number in 0..self.header.cells as usize {
                self.file.read_exact(&mut bytes)?;
                visit(number, &mut bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes));
            }
            Ok(())
        };
        read().map_err(|cause| unreadable(&self.path, cause))
    }

    fn has_right_crc(&mut self) -> io::Result<bool> {
        self.file.rewind()?;
        let (mut crc, mut covered) = (Hasher::new(), self.file.by_ref().take(self.cells[1]));
        while let bytes @ [_, ..] = covered.fill_buf()? {
            crc.update(bytes);
            let count = bytes.len();
            covered.consume(count);
        }
        let mut stored = [0; CRC_BYTES as usize];
        self.file.read_exact(&mut stored)?;
        Ok(crc.finalize() == u32::from_le_bytes(stored))
    }
}

fn corrupt(path: &Path, fault: impl Display) -> Error {
    Error::bad_input(format!("{} is a corrupt checkpoint: {fault}", path.display()), START_AGAIN)
}

fn unreadable(path: &Path, cause: io::Error) -> Error {
    let message = format!("cannot read the checkpoint {}: {cause}", path.display());
    Error::bad_input(message, "check its path and its permissions")
}
