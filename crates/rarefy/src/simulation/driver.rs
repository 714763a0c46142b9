//! The two ways to change a solution.

use super::cycling::Cycling;
use super::marching::Marching;
use crate::setup::Problem;
use crate::solution::Solution;
use crate::{Options, Result};

/// Steps in time, or cycles towards the steady state.
pub(super) enum Driver {
    Marching(Box<Marching>),
    Cycling(Box<Cycling>),
}

impl Driver {
    /// The one that the problem asks for, and the solution at its start.
    pub(super) fn start(problem: Problem, options: &Options) -> Result<(Self, Solution)> {
        if let Some(settings) = problem.cycles {
            let (cycling, solution) = Cycling::start(problem, settings, options)?;
            Ok((Self::Cycling(Box::new(cycling)), solution))
        } else {
            let (marching, solution) = Marching::start(problem, options)?;
            Ok((Self::Marching(Box::new(marching)), solution))
        }
    }

    pub(super) fn marching(&self) -> Option<&Marching> {
        match self {
            Self::Marching(marching) => Some(marching),
            Self::Cycling(_) => None,
        }
    }

    pub(super) fn cycling(&self) -> Option<&Cycling> {
        match self {
            Self::Marching(_) => None,
            Self::Cycling(cycling) => Some(cycling),
        }
    }

    /// Takes a step or a cycle. A search that ends without an answer is no error here, since it has a state to show.
    pub(super) fn advance(&mut self, solution: &mut Solution) -> Result<()> {
        match self {
            Self::Marching(marching) => marching.step_towards(solution, solution.problem.time.end)?,
            Self::Cycling(cycling) => cycling.cycle(solution),
        }
        Ok(())
    }

    pub(super) fn is_finished(&self, solution: &Solution) -> bool {
        match self {
            Self::Marching(_) => solution.has_marched_far_enough(),
            Self::Cycling(cycling) => cycling.outcome.is_some(),
        }
    }

    /// Whether the steady state has been reached, if the case asks for it.
    pub(super) fn is_steady(&self, solution: &Solution) -> Option<bool> {
        match self {
            Self::Marching(_) => solution.has_settled(),
            Self::Cycling(cycling) => Some(cycling.has_converged()),
        }
    }

    /// Forgets the states before the present one.
    pub(super) fn restart(&mut self, solution: &mut Solution) {
        match self {
            Self::Marching(marching) => marching.restart(solution),
            Self::Cycling(cycling) => cycling.restart(solution),
        }
    }
}
