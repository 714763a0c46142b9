//! A process that holds one block and obeys the leader.

use std::sync::Arc;

use super::order::{Order, numbers_of, receive, receive_numbers, send, send_numbers};
use super::{LEADER, Link, Part, Partition};
use crate::setup::Problem;
use crate::survey::Reading;
use crate::{Case, Options, Result};

/// Serves the leader's simulations until it calls [`dismiss`]. Every process but the leader calls this.
pub fn follow(link: &Arc<dyn Link>) {
    let (mut order, channel) = (receive(&**link, LEADER), &**link);
    while let Order::Start { case, threads, max_lanes } = order {
        let options = Options::new().threads(threads.unwrap_or(0)).max_lanes(max_lanes.unwrap_or(usize::MAX));
        let part = start(link, &case, &options);
        send(channel, LEADER, &part.as_ref().err().map(ToString::to_string));
        order = match part {
            Ok(part) => serve(channel, part),
            Err(_) => receive(channel, LEADER),
        };
    }
}

/// Ends [`follow`] in every other process. The leader calls this last.
pub fn dismiss(link: &dyn Link) {
    (1..link.size()).for_each(|rank| send(link, rank, &Order::Quit));
}

fn start(link: &Arc<dyn Link>, case: &str, options: &Options) -> Result<Part> {
    let problem = Problem::shared(&Case::from_toml(case)?, Some(link.size()))?;
    Part::new(&problem, &Partition::new(&problem, link.size()), options, Some(link))
}

/// Obeys until an order is not for this block, and returns that order.
fn serve(link: &dyn Link, mut part: Part) -> Order {
    let mut readings = vec![Reading::default(); part.region().count()];
    let report =
        |readings: &[Reading]| send_numbers(link, LEADER, readings.iter().flat_map(Reading::numbers));
    loop {
        match receive(link, LEADER) {
            Order::Step { recipe, time, step, faces } => {
                part.step(&recipe.method(), [time, step], &faces, &mut readings);
                report(&readings);
                send(link, LEADER, &part.sweep.take_troubled().collect::<Vec<_>>());
            }
            Order::Undo => part.undo(),
            Order::Read => {
                part.read(&mut readings);
                report(&readings);
            }
            Order::Moments => send_numbers(link, LEADER, part.moments().flat_map(numbers_of)),
            Order::Fetch { cell, wall } => {
                send_numbers(link, LEADER, part.values(cell, wall).iter().copied())
            }
            Order::Store { cell } => part.store(cell, &receive_numbers(link, LEADER)),
            order @ (Order::Start { .. } | Order::Quit) => return order,
        }
    }
}
