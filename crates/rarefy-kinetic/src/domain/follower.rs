//! A process that holds one block of each domain, and does what the leader asks.

use std::collections::BTreeMap;
use std::sync::Arc;

use rarefy_grid::{Gas, Side};

use super::errand::{self, ErrandRunner};
use super::guest::{Guest, Neighbours};
use super::message::{LEADER, Request, receive, receive_numbers, send, send_numbers};
use super::partition::Partition;
use super::seat::Address;
use super::start::InitialValueProblem;
use super::step::Step;
use super::subdomain::Subdomain;
use crate::link::Link;
use crate::semidiscretization::Semidiscretization;

/// Serves the leader's simulations until it calls [`dismiss`]. Every process but the leader calls this.
///
/// `rebuild` makes a problem from the leader's description, and `invite` makes the
/// guest of a block.
pub fn follow<P: InitialValueProblem, G: Guest>(
    link: &Arc<dyn Link>,
    rebuild: impl Fn(&str) -> Result<P, String>,
    invite: impl Fn(&Semidiscretization) -> G,
    run_errand: ErrandRunner,
) {
    let channel = &**link;
    let mut blocks: BTreeMap<usize, (Subdomain, Partition, G)> = BTreeMap::new();
    loop {
        let (Address { seat, taken }, request) = receive(channel, LEADER);
        blocks.retain(|seat, _| taken.contains(seat));
        match request {
            Request::Quit => return,
            Request::Errand(task) => errand::run(channel, &task, run_errand),
            Request::CallBack => {}
            Request::Start { problem, resources } => {
                blocks.remove(&seat);
                let block = rebuild(&problem).and_then(|problem| {
                    let partition = Partition::new(problem.equation(), link.size());
                    Subdomain::new(&problem, &partition, resources, Some(link))
                        .map(|subdomain| (subdomain, partition, invite(problem.equation())))
                        .map_err(|error| format!("cannot start threads: {error}"))
                });
                send(channel, LEADER, &block.as_ref().err());
                blocks.extend(block.map(|block| (seat, block)));
            }
            request => {
                let (own, partition, guest) =
                    blocks.get_mut(&seat).expect("the leader has started this block");
                serve(channel, own, *partition, guest, request);
            }
        }
    }
}

/// Ends [`follow`] in every other process. The leader calls this last.
pub fn dismiss(link: &dyn Link) {
    (1..link.size()).for_each(|rank| send(link, rank, &(Address::default(), Request::Quit)));
}

/// Answers a request for one block.
fn serve(
    link: &dyn Link,
    own: &mut Subdomain,
    partition: Partition,
    guest: &mut impl Guest,
    request: Request,
) {
    match request {
        Request::Step { method, time, step, in_halves, measures_change, faces } => {
            let (name, method) = (&method.name(), &method.method());
            let step =
                Step { name, method, time, size: step, in_halves, measures_change, first_order: &faces };
            send(link, LEADER, &own.step(step));
        }
        Request::Undo => own.undo(),
        Request::Time(time) => own.set_time(time),
        Request::Read => send(link, LEADER, &own.read()),
        Request::EntropyInflow(uniform) => send(link, LEADER, &own.entropy_inflow(&uniform)),
        Request::Gas(cells) => {
            let numbers = |Gas { rho, u: [x, y, z], temperature }| [rho, x, y, z, temperature];
            send_numbers(link, LEADER, cells.into_iter().flat_map(|cell| numbers(own.gas(cell))));
        }
        Request::FindMoments => _ = own.moments(),
        Request::KeepMoments(stages) => own.keep_moments(stages),
        Request::Quantity { quantity, is_damped, cells } => {
            send_numbers(link, LEADER, cells.into_iter().map(|cell| own.quantity(quantity, is_damped, cell)));
        }
        Request::Fetch { cell, wall } => {
            send_numbers(link, LEADER, own.values(cell, wall.map(Side::from_index)).iter().copied());
        }
        Request::Surface(piece) => send_numbers(link, LEADER, own.rhs.surface_values(piece).iter().copied()),
        Request::Store { cell } => own.store(cell, &receive_numbers(link, LEADER)),
        Request::Visit => {
            let order = receive(link, LEADER);
            let given = receive_numbers(link, LEADER);
            let neighbours = Neighbours { link: Some(link), partition };
            send_numbers(link, LEADER, own.visit(guest, neighbours, &order, &given));
        }
        Request::Start { .. } | Request::Errand(_) | Request::CallBack | Request::Quit => {
            unreachable!("these are for no block")
        }
    }
}
