//! A process that holds one block and does what the leader asks.

use std::sync::Arc;

use rarefy_grid::Side;

use super::guest::{Guest, Neighbours};
use super::message::{LEADER, Request, numbers_of, receive, receive_numbers, send, send_numbers};
use super::partition::Partition;
use super::start::InitialValueProblem;
use super::subdomain::Subdomain;
use crate::diagnostics::CellState;
use crate::link::Link;
use crate::semidiscretization::Semidiscretization;

/// Serves the leader's simulations until it calls [`dismiss`]. Every process but the leader calls this.
///
/// `rebuild` makes a problem from its [description](InitialValueProblem::description), and `invite` makes the
/// guest of a block.
pub fn follow<P: InitialValueProblem, G: Guest>(
    link: &Arc<dyn Link>,
    rebuild: impl Fn(&str) -> Result<P, String>,
    invite: impl Fn(&Semidiscretization) -> G,
) {
    let channel = &**link;
    let mut request = receive(channel, LEADER);
    while let Request::Start { problem, resources } = request {
        let subdomain = rebuild(&problem).and_then(|problem| {
            let partition = Partition::new(problem.equation(), link.size());
            Subdomain::new(&problem, &partition, resources, Some(link))
                .map(|subdomain| (subdomain, partition, invite(problem.equation())))
                .map_err(|error| format!("cannot start threads: {error}"))
        });
        send(channel, LEADER, &subdomain.as_ref().err());
        request = match subdomain {
            Ok((subdomain, partition, mut guest)) => serve(channel, subdomain, partition, &mut guest),
            Err(_) => receive(channel, LEADER),
        };
    }
}

/// Ends [`follow`] in every other process. The leader calls this last.
pub fn dismiss(link: &dyn Link) {
    (1..link.size()).for_each(|rank| send(link, rank, &Request::Quit));
}

/// Answers requests until one is not for this block, and returns that one.
fn serve(link: &dyn Link, mut own: Subdomain, partition: Partition, guest: &mut dyn Guest) -> Request {
    let mut states = vec![CellState::default(); own.region().count()];
    let report =
        |states: &[CellState]| send_numbers(link, LEADER, states.iter().flat_map(CellState::numbers));
    loop {
        match receive(link, LEADER) {
            Request::Step { method, time, step, in_halves, faces } => {
                own.step(&method.method(), time, step, in_halves, &faces, &mut states);
                report(&states);
                send(link, LEADER, &own.rhs.take_incidents());
            }
            Request::Undo => own.undo(),
            Request::Time(time) => own.set_time(time),
            Request::Read => {
                own.read(&mut states);
                report(&states);
            }
            Request::Moments => send_numbers(link, LEADER, own.moments().into_iter().flat_map(numbers_of)),
            Request::Fetch { cell, wall } => {
                send_numbers(link, LEADER, own.values(cell, wall.map(Side::from_index)).iter().copied());
            }
            Request::Surface(piece) => {
                send_numbers(link, LEADER, own.rhs.surface_values(piece).iter().copied())
            }
            Request::Store { cell } => own.store(cell, &receive_numbers(link, LEADER)),
            Request::Visit { order } => {
                let given = receive_numbers(link, LEADER);
                let neighbours = Neighbours { link: Some(link), partition };
                send_numbers(link, LEADER, own.visit(guest, neighbours, &order, &given));
            }
            request @ (Request::Start { .. } | Request::Quit) => return request,
        }
    }
}
