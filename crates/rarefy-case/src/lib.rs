//! Turns a TOML case and its `--set` overrides into typed, validated values.
//!
//! The text becomes a tree whose nodes remember where they were written, overrides edit that tree, and
//! one module per table reads it. Nothing here touches a file or prints.

mod boundary;
mod case;
mod collision;
mod error;
mod expression;
mod initial;
mod names;
mod output;
mod overrides;
mod read;
mod schema;
mod space;
mod time;
mod tree;
mod velocity;
mod write;

pub use boundary::Boundary;
pub use case::{Case, Source};
pub use collision::{Collision, Equilibrium, Model};
pub use error::CaseError;
pub use expression::{Expression, ExpressionError};
pub use initial::{Initial, Thermal};
pub use output::{Format, Output};
pub use overrides::split_override;
pub use schema::schema;
pub use space::{Scheme, Space, SpaceAxis};
pub use time::{Family, Method, Step, Time};
pub use velocity::{Velocity, VelocityAxis};
