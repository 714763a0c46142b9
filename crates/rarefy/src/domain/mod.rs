//! The distribution on the whole grid, held by one process or shared among many.
//!
//! One process leads: it plans, judges each step and writes the output, as in a serial run. The others only
//! hold a block and obey. So there is one plan, one folder and one error message, however many there are.

mod follower;
mod link;
mod order;
mod part;
mod partition;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::Arc;

use rarefy_grid::Moments;

pub use self::follower::{dismiss, follow};
pub use self::link::{Link, Transfer};
use self::order::{Order, moments_of, receive, receive_numbers, send, send_numbers};
use self::part::Part;
use self::partition::Partition;
use crate::plan::Choice;
use crate::setup::{Problem, Side};
use crate::survey::Reading;
use crate::{Error, Options, Result};

const LEADER: usize = 0;

/// An axis, and the cell on the upper side of a face across it.
pub(crate) type Face = (usize, [usize; 3]);

/// The leader's view of all blocks. Cells and readings are numbered on the whole grid.
pub(crate) struct Domain {
    /// The leader's own block.
    pub(crate) part: Part,
    partition: Partition,
    link: Option<Arc<dyn Link>>,
    /// The readings of its own block, if that is not the whole grid.
    own_readings: Vec<Reading>,
}

impl Domain {
    pub(crate) fn new(problem: &Problem, options: &Options) -> Result<Self> {
        let partition = Partition::new(problem, options.processes());
        let link = options.link().filter(|_| partition.count() > 1).cloned();
        let part = match &link {
            Some(link) => start_all(link, problem, &partition, options)?,
            None => Part::new(problem, &partition, options, None)?,
        };
        let own_readings = vec![Reading::default(); if link.is_some() { part.region().count() } else { 0 }];
        Ok(Self { part, partition, link, own_readings })
    }

    /// The number of processes that hold a block.
    pub(crate) fn blocks(&self) -> usize {
        self.partition.count()
    }

    /// Takes a step with first order on `faces`, reads the result, and returns the cells that had no
    /// equilibrium in some stage.
    pub(crate) fn step(
        &mut self,
        choice: &Choice,
        [time, step]: [f64; 2],
        faces: &[Face],
        readings: &mut [Reading],
    ) -> Vec<[usize; 3]> {
        self.tell_all(|| Order::Step { recipe: choice.recipe(), time, step, faces: faces.into() });
        self.gather(readings, |part, own| part.step(&choice.method, [time, step], faces, own));
        let mut troubled: Vec<_> = self.part.sweep.take_troubled().collect();
        troubled.extend(self.followers().flat_map(|(link, rank)| receive::<Vec<[usize; 3]>>(link, rank)));
        troubled
    }

    /// Puts back the state from before the last step.
    pub(crate) fn undo(&mut self) {
        self.tell_all(|| Order::Undo);
        self.part.undo();
    }

    /// Reads all cells. This must follow any change to them that is not a step.
    pub(crate) fn read(&mut self, readings: &mut [Reading]) {
        self.tell_all(|| Order::Read);
        self.gather(readings, Part::read);
    }

    pub(crate) fn moments(&self) -> Vec<Moments> {
        self.tell_all(|| Order::Moments);
        let mut moments = vec![Moments::default(); self.partition.whole().count()];
        self.place(LEADER, self.part.moments(), &mut moments);
        for (link, rank) in self.followers() {
            self.place(rank, receive_numbers(link, rank).as_chunks().0.iter().map(moments_of), &mut moments);
        }
        moments
    }

    /// The values of a cell, or those on the `wall` in line with it; none if that side is no wall.
    pub(crate) fn values(&self, cell: [usize; 3], wall: Option<Side>) -> Cow<'_, [f64]> {
        let Some((link, rank)) = self.holder(cell) else { return self.part.values(cell, wall).into() };
        send(link, rank, &Order::Fetch { cell, wall });
        receive_numbers(link, rank).into()
    }

    pub(crate) fn store(&mut self, cell: [usize; 3], values: &[f64]) {
        let Some((link, rank)) = self.holder(cell) else { return self.part.store(cell, values) };
        send(link, rank, &Order::Store { cell });
        send_numbers(link, rank, values.iter().copied());
    }

    /// The follower that holds a cell, unless the leader does.
    fn holder(&self, cell: [usize; 3]) -> Option<(&dyn Link, usize)> {
        self.link
            .as_deref()
            .map(|link| (link, self.partition.owner(cell)))
            .filter(|&(_, rank)| rank != LEADER)
    }

    fn followers(&self) -> impl Iterator<Item = (&dyn Link, usize)> {
        self.link.iter().flat_map(|link| (1..self.blocks()).map(move |rank| (&**link, rank)))
    }

    fn tell_all(&self, order: impl Fn() -> Order) {
        self.followers().for_each(|(link, rank)| send(link, rank, &order()));
    }

    /// Has `work` read the leader's block, and collects the readings of the others.
    fn gather(&mut self, readings: &mut [Reading], work: impl FnOnce(&mut Part, &mut [Reading])) {
        if self.link.is_none() {
            return work(&mut self.part, readings);
        }
        work(&mut self.part, &mut self.own_readings);
        self.place(LEADER, self.own_readings.iter().copied(), readings);
        for (link, rank) in self.followers() {
            let reading = |numbers| Reading::of_numbers(numbers, &self.part.grid);
            self.place(rank, receive_numbers(link, rank).as_chunks().0.iter().map(reading), readings);
        }
    }

    /// Puts the values of one block where they belong among those of the whole grid.
    fn place<T>(&self, rank: usize, values: impl Iterator<Item = T>, all: &mut [T]) {
        for (cell, value) in self.partition.block(rank).cells().zip(values) {
            all[self.partition.whole().index(cell)] = value;
        }
    }
}

/// Sets up every block, and returns the leader's or the first error of any.
fn start_all(
    link: &Arc<dyn Link>,
    problem: &Problem,
    partition: &Partition,
    options: &Options,
) -> Result<Part> {
    let (threads, max_lanes) = options.limits();
    let order = Order::Start { case: problem.case.to_toml(), threads, max_lanes };
    (1..partition.count()).for_each(|rank| send(&**link, rank, &order));
    let part = Part::new(problem, partition, options, Some(link));
    let complaint = |rank| Some(format!("on rank {rank}: {}", receive::<Option<String>>(&**link, rank)?));
    let complaints: Vec<String> = (1..partition.count()).filter_map(complaint).collect();
    let part = part?;
    complaints.first().map_or(Ok(part), |complaint| Err(Error::bad_input(complaint, "")))
}
