//! Going on from a checkpoint, with the same case or a changed one.

use std::path::Path;

use rarefy_case::{Body, Case as Spec, Source};
use rarefy_kinetic::Clock;

use super::Simulation;
use super::driver::Driver;
use super::energy::Energy;
use super::tally::{COLD, EDGE, INSTABILITY, Tally};
use crate::checkpoint::{Checkpoint, Header, SavedTally};
use crate::notation::AXES;
use crate::{Case, Options, Rarefaction, Result};

/// Output times this close, relatively, are one time that was rounded in two ways.
const ROUND_OFF: f64 = 1e-12;
/// No run counts this far, and counting on from here cannot overflow.
const MOST_COUNTED: u64 = 1 << 62;

impl Simulation {
    /// The state in the checkpoint at `path`, to go on under `case`.
    ///
    /// The case may differ from the saved one in all but its domain, its degrees of freedom and the shapes of its
    /// bodies, and must not end before the checkpoint. On a finer mesh or another velocity grid, f is interpolated
    /// and keeps its totals. If the case leaves the velocity grid to be fitted, it gets the checkpoint's
    /// wherever that suits it.
    ///
    /// ```
    /// use rarefy::{Case, Simulation};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("sod.rarefy");
    /// let case = Case::load("sod")?;
    /// rarefy::solve(&case)?.save(&path)?;
    /// let mut longer = Simulation::resume(&case.set("time.end", 0.2)?, &path)?;
    /// assert_eq!(longer.time(), 0.15);
    /// longer.run()?;
    /// # Ok::<(), rarefy::Error>(())
    /// ```
    pub fn resume(case: &Case, path: impl AsRef<Path>) -> Result<Self> {
        Self::resume_with_options(case, path, &Options::new())
    }

    /// Like [`Self::resume`], with limits on how it uses the machine.
    pub fn resume_with_options(case: &Case, path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let mut checkpoint = Checkpoint::open(path.as_ref())?;
        let (saved, on_saved_grid) = reconcile(&checkpoint, case)?;
        let mut simulation = Self::on_grid(&on_saved_grid, case.has_fitted_velocity(), options)?;
        simulation.load(&mut checkpoint, &saved)?;
        Ok(simulation)
    }

    /// Like [`Self::resume`], in place. After an error the state is as before, or back at time 0.
    ///
    /// Returns whether only one of this run and the saved one uses the steady method.
    pub(crate) fn restore(&mut self, path: &Path) -> Result<bool> {
        let mut checkpoint = Checkpoint::open(path)?;
        let is_fitted = self.solution.problem.is_grid_fitted;
        let case = if is_fitted { self.case().with_open_velocity() } else { self.case().clone() };
        let (saved, case) = reconcile(&checkpoint, &case)?;
        if case.spec().velocity != self.case().spec().velocity {
            *self = Self::on_grid(&case, is_fitted, &self.options)?;
        }
        self.load(&mut checkpoint, &saved).or_else(|error| {
            *self = Self::on_grid(&case, is_fitted, &self.options)?;
            Err(error)
        })?;
        Ok(saved.time.is_steady_method() != case.uses_steady_method())
    }

    /// The start of a case on its velocity grid. One that `may_refit` gets another if that grid is refused.
    fn on_grid(case: &Case, may_refit: bool, options: &Options) -> Result<Self> {
        match Self::with_options(case, options) {
            Err(_) if may_refit => Self::with_options(&case.with_open_velocity(), options),
            outcome => outcome,
        }
    }

    fn load(&mut self, checkpoint: &mut Checkpoint, saved: &Spec) -> Result<()> {
        let is_remapped = self.load_cells(checkpoint, saved)?;
        let Header { tally, frame_times, .. } = &checkpoint.header;
        self.solution.tally = tally_of(tally);
        self.solution.follow_clock();
        self.solution.domain.set_evaluations(tally.rhs_evaluations);
        self.solution.frame_times =
            continued(frame_times, self.solution.problem.frame_times.clone(), self.time());

        // Written and read like the saved case, so that paths and defaults compare as equal.
        let now = parse(self.case().to_toml())?;
        if now.initial != saved.initial {
            self.solution.rarefaction =
                Rarefaction::in_state(&self.solution.problem, &self.solution.survey.mean);
            let path = checkpoint.path().display();
            self.solution
                .warnings
                .push(format!("[initial] has changed, but the run goes on from the state in {path}"));
        }
        let models = [&saved.collision.own_model, &now.collision.own_model];
        if models[0] != models[1] {
            let [old, new] =
                models.map(|name| name.as_ref().map_or("a built-in one".into(), |name| format!("{name:?}")));
            self.solution
                .warnings
                .push(format!("the collision model was {old}, but the run goes on with {new}"));
        }
        self.solution.first_energy = Energy::of(self.equation(), &self.solution.survey);
        let header = &checkpoint.header;
        let is_same_flow = !is_remapped && has_same_steps(&now, saved);
        match &mut self.driver {
            Driver::Marching(marching) => marching.load(&mut self.solution, header, is_same_flow)?,
            Driver::Cycling(cycling) => {
                cycling.load(&mut self.solution, header.cycles.as_ref(), is_same_flow)
            }
        }
        Ok(())
    }
}

/// The saved case, and `case` with its velocity grid, if `case` can go on from the checkpoint.
fn reconcile(checkpoint: &Checkpoint, case: &Case) -> Result<(Spec, Case)> {
    let (header, path) = (&checkpoint.header, checkpoint.path().display());
    let saved = parse(header.case.clone()).map_err(|_| checkpoint.corrupt("its case is not valid"))?;
    if saved.velocity.axes.is_empty() || !is_plausible(header) {
        return Err(checkpoint.corrupt("no run has such a state"));
    }
    let mut case = case.clone();
    let saved_axes = saved.velocity.axes.len();
    if case.has_fitted_velocity()
        && (case.velocity_dimensions()..=case.most_velocity_dimensions()).contains(&saved_axes)
    {
        case = case.moving_along(saved_axes);
        case.spec_mut().velocity.fill(saved.velocity.axes.clone(), saved.units());
    }
    if case.units() != saved.units() {
        let message = format!("is not the gas of the checkpoint {path}");
        return Err(case.error(
            "gas",
            message,
            "make it as it was in that run, or start a new run without --resume",
        ));
    }
    if let Some((key, difference)) = other_grid(case.spec(), &saved) {
        let fix =
            saved.written_value(&key).map_or("leave it out".into(), |value| format!("set {key} = {value}"));
        return Err(case.error(
            &key,
            format!("{difference} the checkpoint {path}"),
            format!("{fix}, or start a new run without --resume"),
        ));
    }
    if let Some(key) = other_shape(case.spec(), &saved) {
        let help =
            "give the shapes of the case.toml beside the checkpoint, or start a new run without --resume";
        return Err(case.error(&key, format!("differs from the bodies of the checkpoint {path}"), help));
    }
    let time = header.tally.time;
    if case.end_time() < time && !case.uses_steady_method() {
        let help = format!("give {time:?} or later, or start a new run without --resume");
        return Err(case.error(
            "time.end",
            format!("lies before the checkpoint {path}, at t = {time:?}"),
            help,
        ));
    }
    Ok((saved, case))
}

/// Opens no `initial.file`, which may have moved since.
fn parse(text: String) -> Result<Spec> {
    Ok(Spec::parse_saved(Source { name: "checkpoint".into(), text, ..Source::default() })?)
}

fn is_plausible(Header { tally, frame_times, .. }: &Header) -> bool {
    let counts = [tally.steps, tally.rhs_evaluations, tally.replans, tally.retries, tally.fallbacks];
    tally.time >= 0.0
        && tally.time_carry.abs() <= ROUND_OFF * tally.time
        && counts.iter().all(|&count| count < MOST_COUNTED)
        && frame_times.is_sorted()
        && frame_times.iter().all(|time| (0.0..=tally.time).contains(time))
}

/// The key of the first difference between the grids that f cannot be carried across, and what it is.
fn other_grid(new: &Spec, old: &Spec) -> Option<(String, &'static str)> {
    const DIFFERS: &str = "differs from the grid of";
    let ends = |case: &Spec, d: usize| case.space.axes.get(d).map(|axis| [axis.from, axis.to]);
    let cells = |case: &Spec, d: usize| case.space.axes.get(d).map(|axis| axis.cells);
    let has_axis = |case: &Spec, d: usize| d < case.velocity.axes.len();
    let longer = if new.velocity.axes.len() > old.velocity.axes.len() { new } else { old };
    let freedom = if new.units().is_si() { "gas.internal" } else { "velocity.internal" };
    let mut differences = vec![(new.space.geometry != old.space.geometry, "space.geometry".into(), DIFFERS)];
    for (d, name) in AXES.iter().enumerate() {
        differences.push((ends(new, d) != ends(old, d), format!("space.{name}"), DIFFERS));
        differences.push((cells(new, d) < cells(old, d), format!("space.{name}"), "has fewer cells than"));
    }
    for d in 0..3 {
        let key = format!("velocity.{}", longer.velocity.axis_name(d));
        differences.push((has_axis(new, d) != has_axis(old, d), key, DIFFERS));
    }
    differences.push((new.velocity.reduced != old.velocity.reduced, "velocity.reduced".into(), DIFFERS));
    differences.push((new.velocity.internal != old.velocity.internal, freedom.into(), DIFFERS));
    differences.into_iter().find(|(differs, ..)| *differs).map(|(_, key, difference)| (key, difference))
}

/// The key of the first difference between the shapes of the bodies.
fn other_shape(new: &Spec, old: &Spec) -> Option<String> {
    let lacks = |case: &Spec, body: &Body| case.bodies.iter().all(|other| other.shape != body.shape);
    let changed = new.bodies.iter().find(|body| lacks(old, body)).map(Body::shape_key);
    changed.or_else(|| old.bodies.iter().find(|body| lacks(new, body)).map(Body::key))
}

/// Whether two cases differ only in their start, their end and their output.
fn has_same_steps(new: &Spec, old: &Spec) -> bool {
    let mut new = new.clone();
    (new.initial, new.output) = (old.initial.clone(), old.output.clone());
    (new.time.end, new.time.steady) = (old.time.end, old.time.steady);
    if new.time.is_steady_method() && old.time.is_steady_method() {
        new.time.max_cycles = old.time.max_cycles;
    }
    new == *old
}

/// The output times `reached` by `time`, which keep their numbers, and then those `wanted` from there on.
fn continued(reached: &[f64], wanted: Vec<f64>, time: f64) -> Vec<f64> {
    if wanted[..wanted.partition_point(|&wanted| wanted <= time)] == *reached {
        return wanted;
    }
    let is_new = |wanted: f64| reached.last().is_none_or(|last| wanted > last * (1.0 + ROUND_OFF));
    let ahead = wanted.into_iter().filter(|&wanted| wanted >= time * (1.0 - ROUND_OFF) && is_new(wanted));
    reached.iter().copied().chain(ahead.map(|wanted| wanted.max(time))).collect()
}

fn tally_of(saved: &SavedTally) -> Tally {
    let flags = [
        (saved.warned_of_instability, INSTABILITY),
        (saved.warned_of_edge, EDGE),
        (saved.warned_of_cold, COLD),
    ];
    let flagged = flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, name)| name.to_owned());
    Tally {
        clock: Clock { time: saved.time, carry: saved.time_carry },
        first: saved.first.record(),
        latest: saved.latest.record(),
        steps: saved.steps,
        replans: saved.replans,
        retries: saved.retries,
        fallbacks: saved.fallbacks,
        seconds: saved.solve_seconds,
        residual: saved.residual.map(|residual| residual.0),
        change_to_come: saved.change_to_come.map(|share| share.0),
        warned: saved.warned.iter().cloned().chain(flagged).collect(),
    }
}
