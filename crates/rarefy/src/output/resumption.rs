//! What a resumed run keeps of its folder.

use std::io::ErrorKind::NotFound;

use rarefy_io::CsvLog;

use super::bodies::PREFIX;
use super::folder::{CHECKPOINT, Folder};
use super::names::{CASE, HISTORY};
use crate::diagnostics::kinds::{damaged_frames, emptied_history, no_checkpoint};
use crate::{Error, Result, Simulation, Warning};

/// A run that goes on from the checkpoint in its folder.
pub(super) struct Resumption {
    /// The bytes of the history up to the row of the checkpoint, if there is a history.
    pub(super) history_length: Option<u64>,
    /// Whether the method or `output.results` gives the history other columns, so that it has to start anew.
    pub(super) has_other_history: bool,
}

impl Resumption {
    /// Puts the folder's checkpoint into `simulation`, if there is one. Changes no file.
    pub(super) fn find(folder: &Folder, simulation: &mut Simulation) -> Result<Option<Self>> {
        let checkpoint = folder.path(CHECKPOINT);
        if checkpoint.symlink_metadata().is_err_and(|cause| cause.kind() == NotFound) {
            simulation.warn(no_checkpoint::warning(&checkpoint));
            return Ok(None);
        }
        let has_changed_method = simulation.restore(&checkpoint)?;
        let history = folder.path(HISTORY);
        let length = history.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        if length == Some(0) {
            simulation.warn(emptied_history::warning(&history));
        }
        if length.unwrap_or(0) == 0 {
            return Ok(Some(Self { history_length: None, has_other_history: false }));
        }
        // A checkpoint is written only after its row, so a history without that row is another run's.
        let fault = match CsvLog::find(&history, &simulation.totals_row()) {
            Ok(Some(length)) => {
                let has_other_history = !CsvLog::has_header(&history, &simulation.history_columns());
                return Ok(Some(Self {
                    history_length: (!has_other_history).then_some(length),
                    has_other_history,
                }));
            }
            Ok(None) if has_changed_method => {
                return Ok(Some(Self { history_length: None, has_other_history: true }));
            }
            Ok(None) => format!("was edited, or is not of the run that wrote {}", checkpoint.display()),
            Err(cause) => format!("cannot be read: {cause}"),
        };
        let help = "move the checkpoint to a new output folder, and resume there";
        Err(Error::bad_input(format!("{} {fault}", history.display()), help))
    }

    /// The warning, if frames before number `next_frame` are no longer what the earlier run wrote.
    pub(super) fn damaged_frames(folder: &Folder, next_frame: usize) -> Option<Warning> {
        let is_kept = |name: &str| frame_number(name).is_some_and(|number| number < next_frame);
        let damaged = folder.files.changed(is_kept);
        Some(damaged_frames::warning(&folder.path(damaged.first()?), damaged.len()))
    }

    /// Whether a file of the earlier run stays, when this one goes on with frame number `next_frame`.
    pub(super) fn keeps(name: &str, is_unchanged: bool, next_frame: usize) -> bool {
        // The case is replaced in one move, since the next attempt may have to read it.
        name == HISTORY
            || (name == CASE && is_unchanged)
            || frame_number(name).is_some_and(|number| number < next_frame)
    }
}

/// The number in a name such as `frame_0012.vti` or `probes_0012.csv`.
fn frame_number(name: &str) -> Option<usize> {
    Some(name).filter(|name| !name.starts_with(PREFIX))?.split_once('.')?.0.rsplit_once('_')?.1.parse().ok()
}
