//! What a run writes at its start, after each step and at its end.

use std::fs::File;
use std::io;
use std::path::Path;

use rarefy_case::Initial;
use rarefy_io::CsvWriter;

use super::folder::Folder;
use super::plots::Plot;
use super::{probes, walls};
use crate::simulation::Probe;
use crate::{Fields, Record, Result, Simulation, Written};

pub(super) const CASE: &str = "case.toml";
const HISTORY: &str = "history.csv";
pub(super) const FINAL: &str = "final.csv";
pub(super) const SUMMARY: &str = "summary.json";

pub(crate) struct Recorder {
    folder: Folder,
    history: CsvWriter<File>,
    frame_times: Vec<f64>,
    next_frame: usize,
    plots: &'static [Plot],
    has_probes: bool,
    /// The probes of the frames to draw, if they are drawn.
    probe_frames: Option<Vec<Vec<Probe>>>,
}

impl Recorder {
    /// Claims the folder, and writes the case and the header of the history.
    pub(crate) fn start(path: &Path, simulation: &Simulation, plots: bool) -> Result<Self> {
        let case = simulation.case();
        let frame_times = case.spec().output.frame_times(case.end_time());
        let next_frame = frame_times.partition_point(|&time| time < simulation.time());
        let has_probes = !case.spec().output.probes.is_empty();
        let probe_frames = (plots && has_probes).then(Vec::new);
        let plots = if plots { Plot::all_for(case) } else { &[] };

        let fixed = [CASE, HISTORY, FINAL, SUMMARY].into_iter().chain(plots.iter().map(|plot| plot.file()));
        let mut names: Vec<_> =
            fixed.map(String::from).chain((next_frame..frame_times.len()).map(frame_name)).collect();
        names.extend(walls::files(simulation).map(|(_, name)| name));
        if has_probes {
            names.extend(
                (next_frame..frame_times.len()).map(probes::frame_name).chain([probes::TABLE.into()]),
            );
            names.extend(probe_frames.is_some().then(|| probes::PLOT.into()));
        }
        let input = match &case.spec().initial {
            Initial::File(path) => Some(path.as_path()),
            _ => None,
        };
        let folder = Folder::claim(path, &names, input)?;

        folder.write(CASE, |file| file.write_all(case.to_toml().as_bytes()))?;
        let history = File::create(folder.path(HISTORY))
            .and_then(|file| CsvWriter::new(file, Record::COLUMNS))
            .map_err(|cause| history_error(&folder, cause))?;
        Ok(Self { folder, history, frame_times, next_frame, plots, has_probes, probe_frames })
    }

    /// Adds the present state to the history. At an output time, writes its frame and returns it.
    pub(crate) fn record(&mut self, simulation: &Simulation) -> Result<Option<Fields>> {
        let row = simulation.record().values();
        self.history.write_row(&row).map_err(|cause| history_error(&self.folder, cause))?;
        let mut frame = None;
        while self.frame_times.get(self.next_frame).is_some_and(|&time| time <= simulation.time()) {
            self.write_fields(&frame_name(self.next_frame), frame.insert(simulation.fields()))?;
            self.write_probes(&probes::frame_name(self.next_frame), simulation)?;
            let stride = self.frame_times.len().div_ceil(probes::MOST_PLOTTED_FRAMES);
            if let Some(frames) =
                self.probe_frames.as_mut().filter(|_| self.next_frame.is_multiple_of(stride))
            {
                frames.push(probes::plotted(simulation));
            }
            self.next_frame += 1;
        }
        Ok(frame)
    }

    /// Writes the final state, the loads on the walls, the summary and the plots.
    pub(crate) fn finish(mut self, simulation: &Simulation) -> Result<Written> {
        let fields = simulation.fields();
        self.write_fields(FINAL, &fields)?;
        self.write_probes(probes::TABLE, simulation)?;
        for (side, name) in walls::files(simulation) {
            self.folder.write(&name, |file| walls::write_table(simulation, side, file))?;
        }
        self.folder.write(SUMMARY, |file| {
            serde_json::to_writer_pretty(&mut *file, &simulation.summary())?;
            writeln!(file)
        })?;
        let of_fields = self.plots.iter().map(|plot| (plot.file(), plot.draw(simulation.case(), &fields)));
        let of_probes =
            self.probe_frames.iter().map(|frames| (probes::PLOT, probes::draw(simulation, frames)));
        let mut plots = Vec::new();
        for (name, figure) in of_fields.chain(of_probes) {
            let png = figure.to_png()?;
            self.folder.write(name, |file| file.write_all(&png))?;
            plots.push(self.folder.path(name));
        }
        let unreached_times = self.frame_times.split_off(self.next_frame);
        Ok(Written { unreached_times, ..Written::new(self.folder.root(), plots) })
    }

    fn write_probes(&self, name: &str, simulation: &Simulation) -> Result<()> {
        if self.has_probes {
            self.folder.write(name, |file| probes::write_table(simulation, file))
        } else {
            Ok(())
        }
    }

    /// Flushes the history first, so that on disk it reaches every state that has a file.
    fn write_fields(&mut self, name: &str, fields: &Fields) -> Result<()> {
        self.history.flush().map_err(|cause| history_error(&self.folder, cause))?;
        self.folder.write(name, |file| fields.table().write_csv(file))
    }
}

pub(super) fn frame_name(index: usize) -> String {
    format!("frame_{index:04}.csv")
}

fn history_error(folder: &Folder, cause: io::Error) -> rarefy_io::Error {
    rarefy_io::Error::write(folder.path(HISTORY), cause)
}
