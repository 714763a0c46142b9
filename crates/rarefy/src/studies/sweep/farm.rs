//! Hands the points of a sweep to threads and ranks, each of which takes the next one when it is free.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use rarefy_kinetic::{Errand, Link, Resources};

use super::budget::Budget;
use super::point::SweepPoint;
use crate::setup::usable_bytes;
use crate::studies::over::Combinations;
use crate::{Case, Error, ErrorKind, Options, Result, Simulation};

/// How long the leader, or a point that waits for memory, sleeps before it looks again.
const PAUSE: Duration = Duration::from_millis(5);

/// What is told of each finished point, and with `None` that time has passed. If it breaks, the sweep stops.
pub(super) type Report<'a> = &'a mut dyn FnMut(Option<(usize, SweepPoint)>) -> ControlFlow<()>;

/// What the threads of this process share.
struct Farm<'a> {
    combinations: &'a Combinations<'a>,
    /// The numbers of the points, and how many of them have been taken.
    waiting: &'a [usize],
    taken: AtomicUsize,
    is_stopped: AtomicBool,
    budget: Budget,
}

/// Solves the `waiting` points. After a stop it still reports those that have finished.
pub(super) fn solve_all(
    combinations: &Combinations,
    waiting: &[usize],
    options: &Options,
    report: Report,
) -> Result<()> {
    let link = options.link().map(|link| &**link).filter(|link| link.size() > 1);
    let room = usable_bytes() / link.map_or(1, |link| link.local_size()) as f64;
    let apart = link.filter(|link| waiting.len() >= link.size() && fit_in(room, combinations, waiting));
    let threads = options.resources().thread_count(link.map_or(1, |link| link.sharing_cores()));
    let workers = if link.is_some() { 1 } else { threads.min(waiting.len()) };
    // Ranks that cannot have a point each share every point instead.
    let is_shared = link.is_some() && apart.is_none();
    let each = if is_shared { options.clone() } else { options.alone().threads(threads / workers.max(1)) };
    let budget = Budget::new(room);
    let farm = &Farm { combinations, waiting, taken: 0.into(), is_stopped: false.into(), budget };

    std::thread::scope(|scope| {
        let (sender, finished) = channel();
        let mut running = Vec::new();
        for _ in 0..workers {
            let (sender, each) = (sender.clone(), &each);
            let worker = std::thread::Builder::new().stack_size(8 << 20);
            running.extend(worker.spawn_scoped(scope, move || farm.work(each, &sender)));
        }
        if running.is_empty() && workers > 0 {
            return Err(Error::new(
                ErrorKind::RunFailed,
                "cannot start a thread for the sweep",
                "raise the limit on threads",
            ));
        }
        let mut ranks = Ranks::new(apart, each.resources(), sender);
        loop {
            let is_done = ranks.serve(farm) && running.iter().all(|worker| worker.is_finished());
            let point = finished.recv_timeout(if is_done { Duration::ZERO } else { PAUSE }).ok();
            if is_done && point.is_none() {
                return Ok(());
            }
            if report(point).is_break() && !farm.is_stopped.swap(true, Relaxed) {
                ranks.call_back();
            }
        }
    })
}

/// Whether the first and the last point, among which is the largest of most sweeps, fit into so many bytes.
fn fit_in(bytes: f64, combinations: &Combinations, waiting: &[usize]) -> bool {
    let plan = |&index: &usize| crate::plan(&combinations.case(index).ok()?).ok();
    waiting
        .first()
        .into_iter()
        .chain(waiting.last())
        .filter_map(plan)
        .all(|plan| plan.memory_bytes as f64 <= bytes)
}

impl Farm<'_> {
    fn take(&self) -> Option<usize> {
        (!self.is_stopped.load(Relaxed))
            .then(|| self.waiting.get(self.taken.fetch_add(1, Relaxed)).copied())?
    }

    /// One thread's part.
    fn work(&self, options: &Options, finished: &Sender<(usize, SweepPoint)>) {
        while let Some(index) = self.take() {
            let mut watch = |simulation: &Simulation| {
                // A run touches most of its memory only in its first step.
                while simulation.is_at_start()
                    && !self.budget.allows(index, simulation.bytes())
                    && !self.is_stopped.load(Relaxed)
                {
                    std::thread::sleep(PAUSE);
                }
                if self.is_stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let point = SweepPoint::solve(self.combinations.case(index), options, &mut watch);
            self.budget.release(index);
            point.into_iter().for_each(|point| _ = finished.send((index, point)));
        }
    }
}

/// The other ranks, each with the point that it is on.
struct Ranks<'a> {
    link: Option<&'a dyn Link>,
    errands: Vec<Option<(usize, Errand<'a>)>>,
    resources: Resources,
    finished: Sender<(usize, SweepPoint)>,
}

impl<'a> Ranks<'a> {
    fn new(link: Option<&'a dyn Link>, resources: Resources, finished: Sender<(usize, SweepPoint)>) -> Self {
        let errands = (1..link.map_or(1, |link| link.size())).map(|_| None).collect();
        Self { link, errands, resources, finished }
    }

    /// Takes the points that are done, and hands out the next. Returns whether all ranks are idle.
    fn serve(&mut self, farm: &Farm) -> bool {
        let Some(link) = self.link else { return true };
        for (rank, slot) in (1..).zip(&mut self.errands) {
            if let Some((index, errand)) = slot.take_if(|(_, errand)| errand.is_done()) {
                let point: Option<SweepPoint> = serde_json::from_str(&errand.answer()).expect(ONE_PROGRAM);
                point.into_iter().for_each(|point| _ = self.finished.send((index, point)));
            }
            while slot.is_none()
                && let Some(index) = farm.take()
            {
                match farm.combinations.case(index) {
                    Ok(case) => {
                        let task = serde_json::to_string(&(case.to_toml(), self.resources))
                            .expect("it is plain data");
                        *slot = Some((index, Errand::start(link, rank, task)));
                    }
                    Err(error) => _ = self.finished.send((index, SweepPoint::refused(&error))),
                }
            }
        }
        self.errands.iter().all(Option::is_none)
    }

    fn call_back(&self) {
        self.errands.iter().flatten().for_each(|(_, errand)| errand.call_back());
    }
}

const ONE_PROGRAM: &str = "all processes run the same program";

/// Solves the point that the leader has sent, unless it calls this rank back.
pub(crate) fn solve_errand(task: &str, is_called_back: &dyn Fn() -> bool) -> String {
    let (text, resources): (String, Resources) = serde_json::from_str(task).expect(ONE_PROGRAM);
    let mut watch =
        |_: &Simulation| if is_called_back() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let point = SweepPoint::solve(Case::from_toml(&text), &Options::within(resources), &mut watch);
    serde_json::to_string(&point).expect("it is plain data")
}
