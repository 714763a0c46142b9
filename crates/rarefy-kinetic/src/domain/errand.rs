//! A task that one follower carries out alone, such as a point of a sweep. Its text is passed on unread.

use super::message::{LEADER, Request, receive, send};
use super::seat::Address;
use crate::link::Link;

/// What a follower does with the text of an errand. It may ask at any time whether it has been called back.
pub type ErrandRunner<'a> = &'a dyn Fn(&str, &dyn Fn() -> bool) -> String;

/// An errand that a follower is on. While there is one, that follower must hold no block.
#[must_use]
pub struct Errand<'a> {
    link: &'a dyn Link,
    rank: usize,
}

impl<'a> Errand<'a> {
    /// Sends the follower `rank` on it.
    pub fn start(link: &'a dyn Link, rank: usize, task: String) -> Self {
        send(link, rank, &(Address::default(), Request::Errand(task)));
        Self { link, rank }
    }

    /// Whether [`Self::answer`] would come at once.
    pub fn is_done(&self) -> bool {
        self.link.has_message(self.rank)
    }

    /// Asks the follower to give up. It still answers.
    pub fn call_back(&self) {
        send(self.link, self.rank, &(Address::default(), Request::CallBack));
    }

    /// Waits for the answer.
    pub fn answer(self) -> String {
        receive(self.link, self.rank)
    }
}

/// The follower's side of it. The only message that can reach it meanwhile is the call back.
pub(super) fn run(link: &dyn Link, task: &str, runner: ErrandRunner) {
    send(link, LEADER, &runner(task, &|| link.has_message(LEADER)));
}
