//! A case as users and programs give it: its text, its files, its units and a model of their own.

pub(crate) mod builtin;
mod description;
pub(crate) mod own_model;
pub(crate) mod shapes;
mod state;
pub(crate) mod units;

pub use builtin::{BuiltinCase, builtin_cases};
pub use description::Case;
pub(crate) use description::Sampled;
pub use own_model::{Cell, CollisionModel};
pub use state::State;
