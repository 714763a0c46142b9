//! The distribution on the whole grid, held by one process or shared among many.
//!
//! One process leads: it plans, judges each step and writes the output, as in a serial run. The others only
//! hold a block and do as it asks. So there is one plan, one folder and one error message, however many there are.

mod follower;
mod guest;
mod message;
mod partition;
mod start;
mod subdomain;

use std::borrow::Cow;
use std::sync::Arc;

use rarefy_grid::{Buffer, Moments, Side, SpaceGrid};
use rarefy_time::{Method, MethodName};

pub use self::follower::{dismiss, follow};
pub use self::guest::{Guest, Neighbours, Operator};
use self::message::{
    LEADER, MethodParameters, Request, moments_of, receive, receive_numbers, send, send_numbers,
};
use self::partition::Partition;
pub use self::start::{InitialValueProblem, StartError};
use self::subdomain::Subdomain;
use crate::diagnostics::{CellState, Diagnostics};
use crate::fallback::Face;
use crate::link::Link;
use crate::resources::Resources;
use crate::rhs::Incidents;

/// One step in time.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// What other processes build the method from.
    pub name: MethodName,
    /// The method.
    pub method: &'a Method,
    /// Where it starts.
    pub time: f64,
    /// Δt.
    pub size: f64,
    /// Whether it is taken as two steps of half the length.
    pub in_halves: bool,
    /// The faces that fall back to first order.
    pub first_order: &'a [Face],
}

/// The leader's view of all blocks. Cells and states are numbered on the whole grid.
pub struct Domain {
    /// The leader's own block.
    own: Subdomain,
    space: SpaceGrid,
    partition: Partition,
    link: Option<Arc<dyn Link>>,
    /// The states of its own block, if that is not the whole grid.
    own_states: Vec<CellState>,
}

impl Domain {
    /// The problem at time 0, shared with the processes of `link` that [`follow`] this one.
    pub fn new(
        problem: &dyn InitialValueProblem,
        resources: Resources,
        link: Option<&Arc<dyn Link>>,
    ) -> Result<Self, StartError> {
        let partition = Partition::new(problem.equation(), link.map_or(1, |link| link.size()));
        let link = link.filter(|_| partition.count() > 1);
        let followers =
            || link.into_iter().flat_map(|link| (1..partition.count()).map(|rank| (&**link, rank)));
        for (link, rank) in followers() {
            send(link, rank, &Request::Start { problem: problem.description(), resources });
        }
        let own = Subdomain::new(problem, &partition, resources, link);
        // Every answer is taken before any error is returned, so that none is left for a later request.
        let complaint =
            |(link, rank)| Some(StartError::Follower(rank, receive::<Option<String>>(link, rank)?));
        let complaints: Vec<StartError> = followers().filter_map(complaint).collect();
        let own = own.map_err(|error| StartError::Threads(error.to_string()))?;
        if let Some(complaint) = complaints.into_iter().next() {
            return Err(complaint);
        }
        let own_states = vec![CellState::default(); if link.is_some() { own.region().count() } else { 0 }];
        Ok(Self { own, space: problem.equation().space.clone(), partition, link: link.cloned(), own_states })
    }

    /// What finds the states and totals of cells.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.own.diagnostics
    }

    /// How often the transport term has been evaluated.
    pub fn evaluations(&self) -> u64 {
        self.own.rhs.evaluations
    }

    /// Goes on counting from an earlier run.
    pub fn set_evaluations(&mut self, evaluations: u64) {
        self.own.rhs.evaluations = evaluations;
    }

    /// The cells of the leader's block.
    pub fn own_cells(&self) -> &[f64] {
        &self.own.f
    }

    /// Replaces the cells of the leader's block.
    pub fn set_own_cells(&mut self, cells: Buffer) {
        self.own.f = cells;
        self.own.rhs.merge(&mut self.own.f);
        self.own.rhs.fill_ghosts(&self.own.f);
    }

    /// ∂f/∂t of a domain with one block. It is not counted as an evaluation.
    pub fn derivative(&mut self, time: f64) -> Buffer {
        self.own.derivative(time)
    }

    /// The number of processes that hold a block.
    pub fn blocks(&self) -> usize {
        self.partition.count()
    }

    /// Takes a step, and reads the result.
    pub fn step(&mut self, step: Step, states: &mut [CellState]) -> Incidents {
        let Step { name, method, time, size, in_halves, first_order } = step;
        let request = || {
            let method = MethodParameters::of(name, method);
            Request::Step { method, time, step: size, in_halves, faces: first_order.into() }
        };
        self.tell_all(request);
        self.gather(states, |own, states| own.step(method, time, size, in_halves, first_order, states));
        let mut incidents = self.own.rhs.take_incidents();
        self.followers().for_each(|(link, rank)| incidents.merge(receive(link, rank)));
        incidents
    }

    /// Has the guest of every block carry out an order, of which `own` is the leader's. The numbers that are `given`
    /// and those of the answer are equally many for each cell.
    pub fn visit(&mut self, own: &mut dyn Guest, order: &str, given: &[f64]) -> Vec<f64> {
        let partition = self.partition;
        let neighbours = Neighbours { link: self.link.as_deref(), partition };
        if self.link.is_none() {
            return self.own.visit(own, neighbours, order, given);
        }
        let whole = partition.whole();
        let width = given.len() / whole.count();
        let share = |rank| {
            partition
                .block(rank)
                .cells()
                .flat_map(|cell| &given[whole.index(cell) * width..][..width])
                .copied()
        };
        for (link, rank) in self.followers() {
            send(link, rank, &Request::Visit { order: order.into() });
            send_numbers(link, rank, share(rank));
        }
        let first = self.own.visit(own, neighbours, order, &share(LEADER).collect::<Vec<_>>());
        let width = first.len() / partition.block(LEADER).count();
        let mut answer = vec![0.0; width * whole.count()];
        let others = self.followers().map(|(link, rank)| (rank, receive_numbers(link, rank)));
        for (rank, numbers) in [(LEADER, first)].into_iter().chain(others) {
            for (index, cell) in partition.block(rank).cells().enumerate() {
                answer[whole.index(cell) * width..][..width]
                    .copy_from_slice(&numbers[index * width..][..width]);
            }
        }
        answer
    }

    /// Puts back the state from before the last step.
    pub fn undo(&mut self) {
        self.tell_all(|| Request::Undo);
        self.own.undo();
    }

    /// Says what time the cells are those of. Under a schedule, this must follow each step that stands.
    pub fn set_time(&mut self, time: f64) {
        self.tell_all(|| Request::Time(time));
        self.own.set_time(time);
    }

    /// Reads all cells. This must follow any change to them that is not a step.
    pub fn read(&mut self, states: &mut [CellState]) {
        self.tell_all(|| Request::Read);
        self.gather(states, Subdomain::read);
    }

    /// The moments of all cells, with the stress and the heat flux of f − M.
    pub fn moments(&self) -> Vec<Moments> {
        self.tell_all(|| Request::Moments);
        let mut moments = vec![Moments::default(); self.partition.whole().count()];
        self.place(LEADER, self.own.moments().into_iter(), &mut moments);
        for (link, rank) in self.followers() {
            self.place(rank, receive_numbers(link, rank).as_chunks().0.iter().map(moments_of), &mut moments);
        }
        moments
    }

    /// The values of a cell, or those on its face at a `wall` or an open side, which give the flux there.
    pub fn values(&self, cell: [usize; 3], wall: Option<Side>) -> Cow<'_, [f64]> {
        let Some((link, rank)) = self.holder(cell) else { return self.own.values(cell, wall) };
        send(link, rank, &Request::Fetch { cell, wall: wall.map(Side::index) });
        receive_numbers(link, rank).into()
    }

    /// The values on a piece of the bodies' surface, which give the flux there.
    pub fn surface_values(&self, piece: usize) -> Cow<'_, [f64]> {
        let Some((link, rank)) = self.holder(self.space.pieces()[piece].cell) else {
            return self.own.rhs.surface_values(piece).into();
        };
        send(link, rank, &Request::Surface(piece));
        receive_numbers(link, rank).into()
    }

    /// Replaces the values of a cell.
    pub fn store(&mut self, cell: [usize; 3], values: &[f64]) {
        let Some((link, rank)) = self.holder(cell) else { return self.own.store(cell, values) };
        send(link, rank, &Request::Store { cell });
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

    fn tell_all(&self, request: impl Fn() -> Request) {
        self.followers().for_each(|(link, rank)| send(link, rank, &request()));
    }

    /// Has `work` read the leader's block, and collects the states of the others.
    fn gather(&mut self, states: &mut [CellState], work: impl FnOnce(&mut Subdomain, &mut [CellState])) {
        if self.link.is_none() {
            return work(&mut self.own, states);
        }
        work(&mut self.own, &mut self.own_states);
        self.place(LEADER, self.own_states.iter().copied(), states);
        for (link, rank) in self.followers() {
            let state = |numbers| CellState::of_numbers(numbers, &self.own.diagnostics);
            self.place(rank, receive_numbers(link, rank).as_chunks().0.iter().map(state), states);
        }
    }

    /// Puts the values of one block where they belong among those of the whole grid.
    fn place<T>(&self, rank: usize, values: impl Iterator<Item = T>, all: &mut [T]) {
        for (cell, value) in self.partition.block(rank).cells().zip(values) {
            all[self.partition.whole().index(cell)] = value;
        }
    }
}
