//! The files of an Euler run.

use std::ops::ControlFlow;
use std::path::Path;

use super::arrays::{self, Arrays};
use super::folder::Folder;
use super::frame::Frame;
use super::names::{CASE, FINAL, SUMMARY, frame_name};
use super::plots::Plot;
use crate::euler::EulerFlow;
use crate::{Case, Result, Summary, Written};

/// Solves the Euler limit of `case` into the folder at `path`.
pub(crate) fn write_euler(
    path: &Path,
    case: &Case,
    plots: bool,
    observe: &mut dyn FnMut(f64) -> ControlFlow<()>,
) -> Result<(Written, Summary)> {
    let mut flow = EulerFlow::new(case)?;
    let frame_times = case.frame_times();
    let plots = if plots { Plot::all_for(case) } else { &[] };
    let fixed = [CASE, FINAL, SUMMARY].into_iter().chain(plots.iter().map(|plot| plot.file()));
    let mut names: Vec<_> = fixed.map(String::from).chain((0..frame_times.len()).map(frame_name)).collect();
    names.extend(arrays::names(case, 0..frame_times.len()));
    names.extend(case.sampled().map(|given| given.name.clone()));
    let folder = Folder::claim(path, &names, case.initial_file())?;

    folder.write_case(case)?;
    for (index, &time) in frame_times.iter().enumerate() {
        flow.advance_to(time, observe)?;
        let fields = flow.fields();
        let frame = Frame::of_fields(&fields);
        folder.write(&frame_name(index), |file| frame.write_csv(file))?;
        Arrays::fluid(case, &frame).write_frame(&folder, &frame_times, index)?;
    }
    flow.advance_to(case.end_time(), observe)?;
    let (fields, summary) = (flow.fields(), flow.summary());
    let frame = Frame::of_fields(&fields);
    folder.write(FINAL, |file| frame.write_csv(file))?;
    Arrays::fluid(case, &frame).write_final(&folder, &frame_times)?;
    folder.write(SUMMARY, |file| {
        serde_json::to_writer_pretty(&mut *file, &summary)?;
        writeln!(file)
    })?;
    for plot in plots {
        let png = plot.draw(case, &fields).to_png()?;
        folder.write(plot.file(), |file| file.write_all(&png))?;
    }
    Ok((folder.close(plots.iter().map(|plot| plot.file())), summary))
}
