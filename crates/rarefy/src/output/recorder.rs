//! What a run writes at its start, after each step and at its end.

use std::path::{Path, PathBuf};

use rarefy_io::{CsvLog, write_atomic};

use super::arrays::{self, Arrays};
use super::folder::{CHECKPOINT, Folder};
use super::frame::Frame;
use super::names::{CASE, FINAL, HISTORY, SUMMARY, frame_name};
use super::plots::{Plot, title};
use super::resumption::Resumption;
use super::{bodies, probes, residual, walls};
use crate::simulation::Probe;
use crate::{Fields, Result, Simulation, Written};

pub(crate) struct Recorder {
    folder: Folder,
    history: CsvLog,
    /// The step that the history has reached.
    steps: u64,
    frame_times: Vec<f64>,
    next_frame: usize,
    /// The frames that an earlier run has left, and that are not written again.
    kept_frames: usize,
    plots: &'static [Plot],
    plots_residual: bool,
    has_probes: bool,
    /// The probes of the frames to draw, if they are drawn.
    probe_frames: Option<Vec<Vec<Probe>>>,
}

impl Recorder {
    /// Claims the folder, and writes the case and the history so far. To `resume` is to take up the
    /// folder's checkpoint first.
    pub(crate) fn start(path: &Path, simulation: &mut Simulation, plots: bool, resume: bool) -> Result<Self> {
        let mut folder = Folder::open(path)?;
        let resumption = if resume { Resumption::find(&folder, simulation)? } else { None };
        let (case, frame_times) = (simulation.case(), simulation.frame_times().to_vec());
        let next_frame = frame_times.partition_point(|&time| time < simulation.time());
        // The frame at the very time of a checkpoint is written before it.
        let is_due = frame_times.get(next_frame) == Some(&simulation.time());
        let is_same_run = resumption
            .as_ref()
            .is_some_and(|resumption| resumption.history_length.is_some() || resumption.has_other_history);
        let is_written = folder.path(&frame_name(next_frame)).metadata().is_ok_and(|file| file.len() > 0);
        let kept_frames = next_frame + usize::from(is_due && is_same_run && is_written);
        let has_probes = !case.output().probes.is_empty();
        let probe_frames = (plots && has_probes).then(Vec::new);
        let plots_residual = plots && case.uses_steady_method();
        let plots = if plots { Plot::all_for(case) } else { &[] };

        let fixed = [CASE, HISTORY, FINAL, SUMMARY].into_iter().chain(plots.iter().map(|plot| plot.file()));
        let mut names: Vec<_> =
            fixed.map(String::from).chain((kept_frames..frame_times.len()).map(frame_name)).collect();
        names.extend(arrays::names(case, kept_frames..frame_times.len()));
        names.extend(walls::files(simulation).map(|(_, name)| name));
        names.extend(bodies::files(case).map(|(_, name)| name));
        names.extend(plots_residual.then(|| residual::PLOT.into()));
        if has_probes {
            names.extend(
                (kept_frames..frame_times.len()).map(probes::frame_name).chain([probes::TABLE.into()]),
            );
            names.extend(probe_frames.is_some().then(|| probes::PLOT.into()));
        }
        names.extend(case.sampled().map(|given| given.name.clone()));
        let input = case.initial_file();
        let damaged = resumption.as_ref().and_then(|_| Resumption::damaged_frames(&folder, kept_frames));
        if let Some(resumption) = &resumption {
            folder.refuse_loss(&names, input)?;
            if resumption.has_other_history {
                folder.files.set_aside(HISTORY, "has other columns")?;
            }
            folder
                .files
                .claim(&names, |name, is_unchanged| Resumption::keeps(name, is_unchanged, kept_frames))?;
        } else {
            folder.start_afresh(&names, input)?;
        }

        folder.write_case(case)?;
        arrays::restore_series(&folder, case, &frame_times[..kept_frames])?;
        folder.files.begin(HISTORY)?;
        let history = match resumption.and_then(|resumption| resumption.history_length) {
            Some(length) => CsvLog::resume(&folder.path(HISTORY), length)?,
            None => CsvLog::create(
                &folder.path(HISTORY),
                &simulation.history_columns(),
                &simulation.history_row(),
            )?,
        };
        damaged.into_iter().chain(folder.take_warnings()).for_each(|warning| simulation.warn(warning));
        let steps = simulation.steps();
        Ok(Self {
            folder,
            history,
            steps,
            frame_times,
            next_frame,
            kept_frames,
            plots,
            plots_residual,
            has_probes,
            probe_frames,
        })
    }

    /// Replaces all files by those of a simulation that has moved to the start of other grids.
    pub(crate) fn start_anew(
        mut self,
        path: &Path,
        simulation: &mut Simulation,
        plots: bool,
    ) -> Result<Self> {
        let has_checkpoint = self.folder.path(CHECKPOINT).exists();
        self.history.flush()?;
        self.folder.files.seal(HISTORY)?;
        if has_checkpoint {
            self.folder.files.remove(CHECKPOINT)?;
        }
        drop(self);
        let mut recorder = Self::start(path, simulation, plots, false)?;
        if has_checkpoint {
            recorder.save(simulation)?;
        }
        Ok(recorder)
    }

    /// Adds the present state to the history. At an output time, writes its frame, and returns that unless a
    /// cluster shares it. Then writes a checkpoint, if one is due.
    pub(crate) fn record(&mut self, simulation: &Simulation) -> Result<Option<Fields>> {
        let is_new = std::mem::replace(&mut self.steps, simulation.steps()) < simulation.steps();
        if is_new {
            self.history.write_row(&simulation.history_row())?;
        }
        let mut fields = None;
        while self.frame_times.get(self.next_frame).is_some_and(|&time| time <= simulation.time()) {
            fields = (!simulation.is_shared()).then(|| simulation.fields());
            if self.next_frame >= self.kept_frames {
                let frame = Frame::of_simulation(simulation);
                self.write_table(&frame_name(self.next_frame), &frame)?;
                Arrays::kinetic(simulation, &frame).write_frame(
                    &self.folder,
                    &self.frame_times,
                    self.next_frame,
                )?;
                self.write_probes(&probes::frame_name(self.next_frame), simulation)?;
            }
            let stride = self.frame_times.len().div_ceil(probes::MOST_PLOTTED_FRAMES);
            if let Some(frames) =
                self.probe_frames.as_mut().filter(|_| self.next_frame.is_multiple_of(stride))
            {
                frames.push(probes::plotted(simulation));
            }
            self.next_frame += 1;
        }
        let every = simulation.case().output().checkpoint_every;
        if is_new && every.is_some_and(|every| self.steps.is_multiple_of(every)) && !simulation.is_finished()
        {
            self.save(simulation)?;
        }
        Ok(fields)
    }

    /// Ends a run that has not finished, and returns the path of its checkpoint.
    pub(crate) fn stop(mut self, simulation: &Simulation) -> Result<PathBuf> {
        self.save(simulation)?;
        self.folder.files.seal(HISTORY)?;
        Ok(self.folder.path(CHECKPOINT))
    }

    /// The history and the frames go first, so that on disk they always reach the checkpoint.
    fn save(&mut self, simulation: &Simulation) -> Result<()> {
        self.history.sync()?;
        self.folder.files.sync()?;
        simulation.save(self.folder.path(CHECKPOINT))
    }

    /// Writes a checkpoint, the final state, the loads on walls and bodies, the summary and the plots.
    pub(crate) fn finish(mut self, simulation: &Simulation) -> Result<Written> {
        let checkpoint = self.folder.path(CHECKPOINT);
        if checkpoint.exists() || self.next_frame > 0 {
            self.save(simulation)?;
        } else {
            // There is no earlier one to lose and no frame to count, and a short run would spend much of its time on the wait.
            self.history.flush()?;
            write_atomic(checkpoint, |file| simulation.write_checkpoint(file))?;
        }
        self.folder.files.seal(HISTORY)?;
        let frame = Frame::of_simulation(simulation);
        self.write_table(FINAL, &frame)?;
        Arrays::kinetic(simulation, &frame)
            .write_final(&self.folder, &self.frame_times[..self.next_frame])?;
        self.write_probes(probes::TABLE, simulation)?;
        for (side, name) in walls::files(simulation) {
            self.folder.write(&name, |file| walls::write_table(simulation, side, file))?;
        }
        for (body, name) in bodies::files(simulation.case()) {
            self.folder.write(&name, |file| bodies::write_table(simulation, body, file))?;
        }
        let summary = simulation.summary();
        self.folder.note_planned_levels(simulation.case(), &summary)?;
        self.folder.write(SUMMARY, |file| {
            serde_json::to_writer_pretty(&mut *file, &summary)?;
            writeln!(file)
        })?;
        let plots = self.draw(simulation)?;
        let unreached_times = self.frame_times.split_off(self.next_frame);
        Ok(Written { unreached_times, ..self.folder.close(plots) })
    }

    /// Draws the plots, if there are to be any, and returns their names.
    fn draw(&self, simulation: &Simulation) -> Result<Vec<&'static str>> {
        if self.plots.is_empty() {
            return Ok(Vec::new());
        }
        let fields = simulation.drawn_fields();
        let title = || title(simulation.case(), &fields);
        let of_fields = self.plots.iter().map(|plot| (plot.file(), plot.draw(simulation.case(), &fields)));
        let of_probes =
            self.probe_frames.iter().map(|frames| (probes::PLOT, probes::draw(simulation, title(), frames)));
        let of_residual = self.plots_residual.then(|| (residual::PLOT, residual::draw(simulation, title())));
        let mut names = Vec::new();
        for (name, figure) in of_fields.chain(of_probes).chain(of_residual) {
            let png = figure.to_png()?;
            self.folder.write(name, |file| file.write_all(&png))?;
            names.push(name);
        }
        Ok(names)
    }

    fn write_probes(&self, name: &str, simulation: &Simulation) -> Result<()> {
        if self.has_probes {
            self.folder.write(name, |file| probes::write_table(simulation, file))
        } else {
            Ok(())
        }
    }

    /// Flushes the history first, so that on disk it reaches every state that has a file.
    fn write_table(&mut self, name: &str, frame: &Frame) -> Result<()> {
        self.history.flush()?;
        self.folder.write(name, |file| frame.write_csv(file))
    }
}
