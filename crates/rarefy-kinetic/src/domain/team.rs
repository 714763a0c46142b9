//! What the processes of a domain do together, within one order to their guests.

use std::array::from_fn;

use super::message::{LEADER, receive_numbers, send_numbers};
use super::partition::Partition;
use crate::link::{Link, Transfer};

/// The processes that hold a block, and the threads of this one. All must make the same calls in the same order.
#[derive(Clone, Copy)]
pub struct Team<'a> {
    link: Option<&'a dyn Link>,
    count: usize,
    /// The threads of the pool that the order runs in. With one, there is no pool.
    pub threads: usize,
}

impl<'a> Team<'a> {
    pub(super) fn new(link: Option<&'a dyn Link>, partition: &Partition, threads: usize) -> Self {
        Self { link, count: partition.count(), threads }
    }

    /// A process that works by itself.
    pub fn alone(threads: usize) -> Self {
        Self { link: None, count: 1, threads }
    }

    /// The number of this process. The leader has 0.
    pub fn rank(&self) -> usize {
        self.link.map_or(LEADER, |link| link.rank())
    }

    /// The number of processes.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Gives the leader the numbers of every process, in their order. The others get none.
    pub fn gather(&self, own: Vec<f64>) -> Vec<Vec<f64>> {
        let Some(link) = self.link else { return vec![own] };
        if link.rank() != LEADER {
            send_numbers(link, LEADER, own);
            return Vec::new();
        }
        [own].into_iter().chain((1..self.count).map(|rank| receive_numbers(link, rank))).collect()
    }

    /// Gives each process the share that the leader makes for its rank.
    pub fn scatter(&self, mut share: impl FnMut(usize) -> Vec<f64>) -> Vec<f64> {
        match self.link {
            Some(link) if link.rank() != LEADER => return receive_numbers(link, LEADER),
            Some(link) => (1..self.count).for_each(|rank| send_numbers(link, rank, share(rank))),
            None => {}
        }
        share(LEADER)
    }

    /// Combines the numbers of all processes one by one. Each gets the very same bits.
    fn reduce(&self, own: Vec<f64>, combine: fn(f64, f64) -> f64) -> Vec<f64> {
        let pairs =
            |all: Vec<f64>, next: Vec<f64>| all.into_iter().zip(next).map(|(a, b)| combine(a, b)).collect();
        let all = self.gather(own).into_iter().reduce(pairs).unwrap_or_default();
        self.scatter(|_| all.clone())
    }

    /// The sums of the numbers of all processes.
    pub fn sum_each(&self, own: Vec<f64>) -> Vec<f64> {
        self.reduce(own, |a, b| a + b)
    }

    /// The same for a fixed count of numbers.
    pub fn sum<const N: usize>(&self, own: [f64; N]) -> [f64; N] {
        let sums = self.sum_each(own.into());
        from_fn(|index| sums[index])
    }

    /// The largest number of any process.
    pub fn max(&self, own: f64) -> f64 {
        self.reduce(vec![own], f64::max)[0]
    }

    /// Sends each other process its own message, and returns theirs by rank.
    pub fn trade(&self, message: impl Fn(usize) -> Vec<f64>) -> Vec<Vec<f64>> {
        let with = |peer: usize| match self.link {
            // The lower rank speaks first, so that no two wait for each other.
            Some(link) if link.rank() < peer => {
                send_numbers(link, peer, message(peer));
                receive_numbers(link, peer)
            }
            Some(link) if link.rank() > peer => {
                let theirs = receive_numbers(link, peer);
                send_numbers(link, peer, message(peer));
                theirs
            }
            _ => Vec::new(),
        };
        (0..self.count).map(with).collect()
    }

    /// Sends some processes a message each, and returns theirs, which must be as long.
    pub fn exchange(&self, messages: &[(usize, Vec<f64>)]) -> Vec<Vec<f64>> {
        let mut answers: Vec<Vec<f64>> =
            messages.iter().map(|(_, numbers)| vec![0.0; numbers.len()]).collect();
        if let Some(link) = self.link {
            let mut transfers = Vec::new();
            for ((peer, outgoing), incoming) in messages.iter().zip(&mut answers) {
                transfers.push(Transfer { peer: *peer, side: 0, peer_side: 0, outgoing, incoming });
            }
            link.exchange(&mut transfers, &mut || ());
        }
        answers
    }
}
