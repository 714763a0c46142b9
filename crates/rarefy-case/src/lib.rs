//! Turns a TOML case and its `--set` overrides into typed, validated values.
//!
//! The text becomes a tree whose nodes remember where they were written, overrides edit that tree, and
//! one module per table reads it. Nothing here touches a file or prints.
//!
//! Each key is declared once, beside its table's reader. Writing, overrides and the schema follow from that.

mod accuracy;
mod body;
mod boundary;
mod case;
mod collision;
mod error;
mod expression;
mod force;
mod gas;
mod geometry;
mod initial;
mod interval;
mod keys;
mod levels;
mod method;
mod motion;
mod names;
mod outline;
mod output;
mod overrides;
mod own_model;
mod parameters;
mod schema;
mod sides;
mod space;
mod space_axis;
mod species;
mod spectral;
mod substance;
mod tableau;
mod time;
mod tree;
mod units;
mod velocity;

pub use accuracy::Accuracy;
pub use body::{Body, GasSide, Shape};
pub use boundary::Boundary;
pub use case::{Case, Source};
pub use collision::{Collision, Equilibrium, Model};
pub use error::CaseError;
pub use expression::{Expression, ExpressionError};
pub use gas::StatePair;
pub use geometry::Geometry;
pub use initial::Initial;
pub use method::STEADY_METHOD;
pub use names::closest;
pub use outline::{Outline, OutlineError, Point};
pub use output::{Format, Output};
pub use overrides::{override_number, split_override};
pub use schema::schema;
pub use space::Space;
pub use space_axis::SpaceAxis;
pub use species::Species;
pub use substance::Substance;
pub use time::{Step, Time};
pub use units::Units;
pub use velocity::{Adjustment, MOST_GAUSS_NODES, Unusable, Velocity};
