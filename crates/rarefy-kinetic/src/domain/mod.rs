//! The distribution on the whole grid, held by one process or shared among many.
//!
//! One process leads: it plans, judges each step and writes the output, as in a serial run. The others only
//! hold a block and do as it asks. So there is one plan, one folder and one error message, however many there are.
//! After a step, each block sends the leader only its part of a [`Survey`].

mod errand;
mod follower;
mod guest;
mod message;
mod partition;
mod seat;
mod start;
mod step;
mod subdomain;
mod team;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rarefy_grid::{Buffer, Gas, Side, SpaceGrid};

pub use self::errand::{Errand, ErrandRunner};
pub use self::follower::{dismiss, follow};
pub use self::guest::{BlockRhs, Guest, Neighbours};
use self::message::{LEADER, MethodParameters, Request, receive, receive_numbers, send, send_numbers};
use self::partition::Partition;
use self::seat::Seat;
pub use self::start::{InitialValueProblem, StartError};
pub use self::step::Step;
use self::subdomain::Subdomain;
pub use self::team::Team;
use crate::diagnostics::Diagnostics;
use crate::entropy_inflow::EntropyInflow;
use crate::link::Link;
use crate::moments::Quantity;
use crate::resources::Resources;
use crate::rhs::Incidents;
use crate::survey::{PartialSurvey, Survey};

/// The leader's view of all blocks. Cells and states are numbered on the whole grid.
pub struct Domain {
    /// The leader's own block.
    own: Subdomain,
    space: SpaceGrid,
    partition: Partition,
    link: Option<Arc<dyn Link>>,
    seat: Seat,
}

impl Domain {
    /// The problem at time 0, shared with the processes of `link` that [`follow`] this one.
    ///
    /// `describe` gives all that they need to build the same problem. That is passed on unread.
    pub fn new(
        problem: &dyn InitialValueProblem,
        describe: impl FnOnce() -> String,
        resources: Resources,
        link: Option<&Arc<dyn Link>>,
    ) -> Result<Self, StartError> {
        let partition = Partition::new(problem.equation(), link.map_or(1, |link| link.size()));
        let link = link.filter(|_| partition.count() > 1);
        let followers =
            || link.into_iter().flat_map(|link| (1..partition.count()).map(|rank| (&**link, rank)));
        let seat = Seat::take(link);
        if link.is_some() {
            let start = Request::Start { problem: describe(), resources };
            followers().for_each(|(link, rank)| seat.request(link, rank, &start));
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
        Ok(Self { own, space: problem.equation().space.clone(), partition, link: link.cloned(), seat })
    }

    /// What finds the states of cells.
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

    /// Replaces the cells of the leader's block. They must then be [read](Self::read).
    pub fn set_own_cells(&mut self, cells: Buffer) {
        self.own.f = cells;
    }

    /// ∂f/∂t of a domain with one block. It is not counted as an evaluation.
    pub fn derivative(&mut self, time: f64) -> Buffer {
        self.own.derivative(time)
    }

    /// The number of processes that hold a block.
    pub fn blocks(&self) -> usize {
        self.partition.count()
    }

    /// The number of threads that work on the leader's block.
    pub fn threads(&self) -> usize {
        self.own.rhs.threads()
    }

    /// Takes a step, and surveys the result. A cell that ends as no gas counts as troubled.
    pub fn step(&mut self, step: Step) -> (Survey, Incidents) {
        let Step { name, method, time, size, in_halves, measures_change, first_order } = step;
        self.tell_all(|| {
            let method = MethodParameters::of(name, method);
            Request::Step { method, time, step: size, in_halves, measures_change, faces: first_order.into() }
        });
        let (mut survey, mut incidents) = self.own.step(step);
        for (link, rank) in self.followers() {
            let (part, theirs): (PartialSurvey, Incidents) = receive(link, rank);
            survey.merge(&part);
            incidents.merge(theirs);
        }
        incidents.troubled.sort_unstable();
        incidents.troubled.dedup();
        (self.finish(&survey), incidents)
    }

    /// Has the guest of every block carry out an order, of which `own` is the leader's. The numbers that are `given`
    /// and those of the answer are equally many for each cell.
    pub fn visit<G: Guest>(&mut self, own: &mut G, order: &G::Order, given: &[f64]) -> Vec<f64> {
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
            self.seat.request(link, rank, &Request::Visit);
            send(link, rank, order);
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

    /// Surveys all cells. This must follow any change to them that is not a step.
    pub fn read(&mut self) -> Survey {
        self.tell_all(|| Request::Read);
        let mut survey = self.own.read();
        self.followers().for_each(|(link, rank)| survey.merge(&receive(link, rank)));
        self.finish(&survey)
    }

    /// What the boundaries now bring in of the entropy relative to a `uniform` gas.
    pub fn entropy_inflow(&mut self, uniform: Gas) -> EntropyInflow {
        self.tell_all(|| Request::EntropyInflow(uniform));
        let mut inflow = self.own.entropy_inflow(&uniform);
        self.followers().for_each(|(link, rank)| inflow.merge(&receive(link, rank)));
        inflow
    }

    /// Sets `gas` to that of the cells with these numbers.
    pub fn gas_in(&self, cells: impl Iterator<Item = usize>, gas: &mut Vec<Gas>) {
        let of_numbers = |[rho, x, y, z, temperature]: [f64; 5]| Gas { rho, u: [x, y, z], temperature };
        self.look_up(cells, |cell| self.own.gas(cell), Request::Gas, of_numbers, gas);
    }

    /// Has all blocks find their moments at once, ahead of calls of [`Self::quantity`].
    pub fn find_moments(&self) {
        self.tell_all(|| Request::FindMoments);
    }

    /// Keeps the present moments as those after one or two `stages` of inner steps.
    pub fn keep_moments(&mut self, stages: usize) {
        self.tell_all(|| Request::KeepMoments(stages));
        self.own.keep_moments(stages);
    }

    /// A quantity in the cells with these numbers. The stress and the heat flux are those of f − M, or if they are
    /// `damped`, extrapolated from the moments that were kept.
    pub fn quantity(
        &self,
        quantity: Quantity,
        is_damped: bool,
        cells: impl Iterator<Item = usize>,
    ) -> Vec<f64> {
        let mut values = Vec::new();
        let own = |cell| self.own.quantity(quantity, is_damped, cell);
        let request = |cells| Request::Quantity { quantity, is_damped, cells };
        self.look_up(cells, own, request, |[value]| value, &mut values);
        values
    }

    /// Sets `values` to those of these cells, from the blocks that hold them. Blocks number their own cells.
    fn look_up<T: Clone + Default, const N: usize>(
        &self,
        cells: impl Iterator<Item = usize>,
        own: impl Fn(usize) -> T,
        request: impl Fn(Vec<usize>) -> Request,
        of_numbers: impl Fn([f64; N]) -> T,
        values: &mut Vec<T>,
    ) {
        values.clear();
        let Some(link) = self.link.as_deref() else { return values.extend(cells.map(own)) };
        let mut wanted: BTreeMap<usize, (Vec<usize>, Vec<usize>)> = BTreeMap::new();
        for cell in cells.map(|number| self.partition.whole().cell(number)) {
            let rank = self.partition.owner(cell);
            let in_block = self.partition.block(rank).index(cell);
            if rank != LEADER {
                wanted.entry(rank).or_default().extend([(values.len(), in_block)]);
            }
            values.push(if rank == LEADER { own(in_block) } else { T::default() });
        }
        for (&rank, (_, in_block)) in &mut wanted {
            self.seat.request(link, rank, &request(std::mem::take(in_block)));
        }
        for (rank, (places, _)) in wanted {
            for (place, &numbers) in places.into_iter().zip(receive_numbers(link, rank).as_chunks().0) {
                values[place] = of_numbers(numbers);
            }
        }
    }

    /// The values of a cell, or those on its face at a `wall` or an open side, which give the flux there.
    pub fn values(&self, cell: [usize; 3], wall: Option<Side>) -> Cow<'_, [f64]> {
        let Some((link, rank)) = self.holder(cell) else { return self.own.values(cell, wall) };
        self.seat.request(link, rank, &Request::Fetch { cell, wall: wall.map(Side::index) });
        receive_numbers(link, rank).into()
    }

    /// The values on a piece of the bodies' surface, which give the flux there.
    pub fn surface_values(&self, piece: usize) -> Cow<'_, [f64]> {
        let Some((link, rank)) = self.holder(self.space.pieces()[piece].cell) else {
            return self.own.rhs.surface_values(piece).into();
        };
        self.seat.request(link, rank, &Request::Surface(piece));
        receive_numbers(link, rank).into()
    }

    /// Replaces the values of a cell.
    pub fn store(&mut self, cell: [usize; 3], values: &[f64]) {
        let Some((link, rank)) = self.holder(cell) else { return self.own.store(cell, values) };
        self.seat.request(link, rank, &Request::Store { cell });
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
        self.followers().for_each(|(link, rank)| self.seat.request(link, rank, &request()));
    }

    fn finish(&self, survey: &PartialSurvey) -> Survey {
        survey.finish(self.space.cell_volume(), self.space.is_axisymmetric())
    }
}
