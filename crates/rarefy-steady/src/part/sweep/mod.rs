//! The first step of a cycle, a source iteration: (upwind differences + rate)·d = r for the residual r, with d = 0 at
//! inflow.

mod forced;
mod free;
mod line;
mod octants;
mod upwinding;

pub(super) use self::forced::ForcedSweep;
pub(super) use self::free::FreeSweep;
pub(super) use self::upwinding::Upwinding;
