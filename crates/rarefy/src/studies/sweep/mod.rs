//! The results of a case for every combination of the values of some keys.
//!
//! Every point starts as a run of its own would. With error bars, a steady point starts from its own coarser mesh,
//! which is nearer to its answer than a neighbour is. So no row depends on another, or on the threads and ranks.

mod budget;
mod farm;
mod files;
mod journal;
mod plot;
mod point;
mod table;

use std::ops::ControlFlow;
use std::path::PathBuf;

pub(crate) use self::farm::solve_errand;
use self::files::SweepFolder;
pub use self::point::{SweepPoint, SweepResult};
pub use self::table::Sweep;
use super::over::{Combinations, Over};
use crate::{Case, Error, ErrorKind, Options, Result, Simulation};

/// The settings of [`sweep()`].
#[derive(Clone, Debug)]
#[must_use]
pub struct SweepOptions {
    over: Vec<Over>,
    machine: Options,
    folder: Option<PathBuf>,
    plots: bool,
    resume: bool,
}

impl SweepOptions {
    /// A sweep over every combination of the values of these keys. The last key changes fastest.
    pub fn new(over: impl IntoIterator<Item = Over>) -> Self {
        Self {
            over: over.into_iter().collect(),
            machine: Options::new(),
            folder: None,
            plots: true,
            resume: false,
        }
    }

    /// How the points together use the machine.
    pub fn machine(self, machine: Options) -> Self {
        Self { machine, ..self }
    }

    /// Writes `sweep.csv` and `sweep.png` into this folder, and keeps each point there as it finishes.
    pub fn folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Whether to draw the results. The default is to.
    pub fn plots(self, plots: bool) -> Self {
        Self { plots, ..self }
    }

    /// Whether to keep the points that the folder has for the very same cases. The default is not to.
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }
}

/// How far a sweep has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SweepProgress<'a> {
    /// The points that are finished, with those of an earlier sweep.
    pub finished: usize,
    /// All points.
    pub total: usize,
    /// The point that has just finished, if one has.
    pub point: Option<&'a SweepPoint>,
}

/// Solves a case for every combination of the values of some keys, several at a time.
///
/// A point that fails is a row with its reason, and no error. An unknown key, a circle among the parameters, more
/// than 10,000 points, and a case of which no point can start are refused before anything runs.
///
/// ```
/// use rarefy::{Case, Over, SweepOptions};
///
/// let case = Case::load("couette")?.set("time.method", "steady")?;
/// let sweep = rarefy::sweep(&case, &SweepOptions::new([Over::new("collision.epsilon", [0.1, 1.0])]))?;
/// let shear = |point: usize| sweep.points()[point].get("wall.x_lower.shear_y").unwrap().value;
/// assert!(shear(1) > shear(0));
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn sweep(case: &Case, options: &SweepOptions) -> Result<Sweep> {
    sweep_with(case, options, |_| ControlFlow::Continue(()))
}

/// Like [`sweep()`], and calls `observe` after each point, and many times a second in between.
///
/// If that breaks, the finished points are written, and the sweep stops with [`ErrorKind::Interrupted`].
pub fn sweep_with(
    case: &Case,
    options: &SweepOptions,
    mut observe: impl FnMut(SweepProgress<'_>) -> ControlFlow<()>,
) -> Result<Sweep> {
    let combinations = Combinations::new(case, &options.over)?;
    let fingerprints = combinations.check()?;
    check_start(&combinations, &options.machine)?;
    let opened = options.folder.as_ref().map(|path| SweepFolder::open(path, options.plots, options.resume));
    let (mut folder, earlier) = opened.transpose()?.unzip();
    let with_values =
        |index: usize, point: SweepPoint| SweepPoint { values: combinations.values(index), ..point };
    let known = |(index, fingerprint): (usize, &Result<u64>)| {
        Some(with_values(index, earlier.as_ref()?.get(fingerprint.as_ref().ok()?)?.clone()))
    };
    let mut points: Vec<Option<SweepPoint>> = fingerprints.iter().enumerate().map(known).collect();
    let waiting: Vec<usize> = (0..points.len()).filter(|&index| points[index].is_none()).collect();
    let (total, resumed) = (points.len(), points.len() - waiting.len());

    let (mut finished, mut kept) = (resumed, Ok(()));
    farm::solve_all(&combinations, &waiting, &options.machine, &mut |point| {
        let point = point.map(|(index, point)| {
            let point = &*points[index].insert(with_values(index, point));
            // One that was refused costs nothing to try again, and may have been refused by this machine alone.
            if let (Some(folder), Ok(fingerprint), true) =
                (&mut folder, &fingerprints[index], point.has_started())
            {
                kept = kept.clone().and(folder.journal.add(*fingerprint, point));
            }
            finished += 1;
            point
        });
        observe(SweepProgress { finished, total, point })?;
        if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;

    let mut sweep = Sweep {
        name: case.name().into(),
        keys: options.over.iter().map(|over| over.key().into()).collect(),
        points: points.into_iter().flatten().collect(),
        named: [&case.output().results[..], &case.spec().accuracy.results].concat(),
        resumed,
        written: None,
    };
    let written = folder.map(|folder| folder.close(&sweep, finished == total)).transpose();
    kept?;
    sweep.written = written?;
    if finished < total {
        let help =
            if sweep.written.is_some() { "run it again with --resume to go on from those" } else { "" };
        let message = format!("the sweep was stopped after {finished} of its {total} points");
        return Err(Error::new(ErrorKind::Interrupted, message, help));
    }
    Ok(sweep)
}

/// Fails if no point can start, as with a misspelt result. A table of such rows would only replace a better one.
fn check_start(combinations: &Combinations, machine: &Options) -> Result<()> {
    let start = |index: usize| Simulation::with_options(&combinations.case(index)?, machine).map(drop);
    start(0).or_else(|first| (1..combinations.count()).find_map(|index| start(index).ok()).ok_or(first))
}
